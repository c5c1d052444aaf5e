// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { angleColumns, tableRow } from "../../scripts/angles/angle-table.ts";
import { resolveSettings } from "../support/settings.ts";

const FIRST = "frame,time_s,status,angle_deg,bend_deg,sigma_deg,plane,tip_rotation_deg";
const CHAIN = resolveSettings({ rig: { ids: [0, 1, 2, 3], referenceSizeMm: [100, 100] } });

Deno.test("the columns follow from the settings", () => {
  const three = `${FIRST},x1_px,y1_px,x2_px,y2_px,x3_px,y3_px`;
  assert.equal(angleColumns(resolveSettings()).join(), `${three},uncertainty_deg`);
  assert.equal(
    angleColumns(resolveSettings({ method: "dots", rig: { ids: [0, 1, 2, 3] } })).join(),
    `${three},uncertainty_deg`,
  );
  assert.equal(
    angleColumns(CHAIN).join(),
    `${three},x4_px,y4_px,x1_mm,y1_mm,x2_mm,y2_mm,x3_mm,y3_mm,x4_mm,y4_mm,curvature_per_mm,` +
      "joint1_deg,joint2_deg,uncertainty_deg",
  );
});

Deno.test("each reading lands in its column, rounded", () => {
  const pointsPx = [[1, 2], [3, 4], [5, 6], [7, 8.123456]];
  const chain = {
    status: "ok",
    angleDeg: 150,
    bendDeg: -0.00001,
    jointsDeg: [10, 20],
    curvaturePerMm: 0.0123456789,
    pointsPx,
    pointsMm: pointsPx.map(([x, y]) => [10 * x, 10 * y]),
  };
  const row = tableRow({ frame: 1, timeS: 1 / 30, chains: [chain] }, CHAIN);
  const { time_s, bend_deg, y4_px, x2_mm, curvature_per_mm, joint2_deg } = row;
  assert.deepEqual(
    [time_s, bend_deg, y4_px, x2_mm, curvature_per_mm, joint2_deg],
    [0.033333, 0, 8.1235, 30, 0.01234568, 20],
  );
});

Deno.test("a frame without a reading has no numbers but its index and time", () => {
  const gap = { frame: 7, timeS: 2, chains: [{ status: "missing-tip", plane: "none" }] };
  const filled = Object.entries(tableRow(gap, CHAIN)).filter(([, cell]) => cell !== null);
  assert.deepEqual(filled.map(([name]) => name), ["frame", "time_s", "status", "plane"]);
});
