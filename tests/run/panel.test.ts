// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { resolveSettings } from "../support/settings.ts";
import { fromReleased, toReleased } from "../../scripts/angles/released.ts";
import { findingsNotes } from "../../scripts/run/findings-notes.ts";
import { measurementPanel } from "../../scripts/run/measurement-panel.ts";

const READING = {
  status: "ok",
  angleDeg: 150,
  bendDeg: -30,
  uncertaintyDeg: 0.25,
  plane: "reference",
  pointsPx: [[10, 10], [50, 10], [90, 40]],
  toPlane: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  markers: [],
  references: [],
};
const FINGERS = { name: "Thumb", ids: [1, 2, 3], furtherChains: [{ ids: [4, 5, 6] }] };

function panelOf(options, released) {
  const measurement = fromReleased(released);
  const frame = { picture: { width: 200, height: 100 } };
  return measurementPanel({ frame, settings: resolveSettings(options), measurement });
}

const listed = (figures) => figures.map(({ label, text }) => `${label} ${text}`);

Deno.test("each chain's reading and status stand under its name", () => {
  const lost = { status: "missing-tip", reason: "id 6 is missing", bendDeg: null, pointsPx: null };
  const { figures, status } = panelOf({ rig: FINGERS }, { ...READING, furtherChains: [lost] });
  assert.deepEqual(listed(figures), ["Thumb: bend -30.00 ± 0.25", "Chain 2: bend missing-tip"]);
  assert.deepEqual(status, { text: "Chain 2: id 6 is missing", tone: "warning" });
});

Deno.test("the rectified view moves every chain alike", () => {
  const { views } = panelOf({ rig: FINGERS }, { ...READING, furtherChains: [READING] });
  const dots = views[1].shapes.filter(({ kind }) => kind === "dot").map(({ at }) => at);
  assert.deepEqual(dots.slice(6), dots.slice(0, 6));
  assert.notDeepEqual(dots[0], READING.pointsPx[0]);
});

Deno.test("a bare point is drawn as a dot in both views, and is no marker of the library's", () => {
  const markers = [{ id: -1, center: [150, 80], sigmaPx: 0.1 }];
  const dotCounts = (measurement) =>
    panelOf({}, measurement).views.map(({ shapes }) =>
      shapes.filter(({ kind }) => kind === "dot").length
    );
  assert.deepEqual([dotCounts(READING), dotCounts({ ...READING, markers })], [[6, 6], [7, 7]]);
  assert.deepEqual(toReleased(fromReleased({ ...READING, markers })).markers, []);
});

Deno.test("a long chain lists its curvature and each joint", () => {
  const rig = { ids: [0, 1, 2, 3], markerSizeMm: 20 };
  const { figures } = panelOf({ rig }, {
    ...READING,
    curvaturePerMm: 0.012,
    jointsDeg: [-10, -20],
  });
  assert.deepEqual(
    listed(figures),
    [
      "Uncertainty 0.250",
      "Curvature 12.00",
      "Joint 1 -10.00",
      "Joint 2 -20.00",
      "Interior angle 150.00",
    ],
  );
});

Deno.test("a hinge shows its rotation, and spatial motion its twist and direction", () => {
  assert.deepEqual(listed([panelOf({ rig: { ids: [1, 2] } }, READING).readout]), [
    "Rotation -30.00",
  ]);
  const { figures } = panelOf({ motion: "spatial" }, { ...READING, twistDeg: 5, directionDeg: 80 });
  assert.deepEqual(listed(figures).slice(1, 3), ["Twist 5.0", "Direction 80.0"]);
});

Deno.test("findings are asked for once a second, or more rarely if they are slow", () => {
  for (const [costMs, expectedCount] of [[2, 10], [50, 2]]) {
    let nowMs = 0, count = 0;
    const findings = () => {
      [nowMs, count] = [nowMs + costMs, count + 1];
      return { budgetsDeg: [[["picture", 0.02]], [["lens", 0.3], ["heights", 0.8]]], rig: null };
    };
    const notes = findingsNotes(findings, resolveSettings({ rig: FINGERS }), () => nowMs);
    for (; nowMs < 9990; nowMs += 20) notes();
    assert.equal(count, expectedCount);
    const [{ heading, lines }] = notes();
    assert.match(
      [heading, ...lines].join(),
      /Chain 2.*0\.80° from the markers.*0\.30° from the lens/,
    );
  }
});
