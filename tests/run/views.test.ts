// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { measureFrames } from "../../scripts/run/measure.ts";
import { measurementPanel } from "../../scripts/run/measurement-panel.ts";
import { measurementShapes } from "../../scripts/angles/overlay.ts";
import { fromReleased } from "../../scripts/angles/released.ts";
import { fromMeasureSettings } from "../../scripts/settings/released.ts";
import { detectMarkers } from "../../scripts/core/detector.ts";
import { warpPicture } from "../../scripts/core/draw.ts";
import { CLIP } from "../cli/running.ts";

async function firstFrame(options) {
  for await (const measured of measureFrames(CLIP, options)) {
    return {
      frame: structuredClone(measured.frame),
      measurement: fromReleased(measured.measurement),
      settings: fromMeasureSettings(measured.settings),
    };
  }
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

Deno.test("in the rectified view the reference is square, and the overlay fits", async () => {
  const measured = await firstFrame();
  const { warp, shapes } = measurementPanel(measured).views[1];
  const markers = detectMarkers(warpPicture(measured.frame.picture, warp), {});
  const corners = markers.filter(({ id }) => id === 42).map(({ center }) => center);
  const spans = corners.flatMap((a, i) => corners.slice(i + 1).map((b) => distance(a, b)))
    .sort((a, b) => a - b);
  assert.equal(spans.length, 6);
  spans.forEach((span, i) =>
    assert.ok(Math.abs(span / spans[0] - (i < 4 ? 1 : Math.SQRT2)) < 0.005)
  );
  const dots = shapes.filter(({ kind }) => kind === "dot");
  assert.ok(dots.length >= 3);
  for (const { at } of dots) assert.ok(markers.some(({ center }) => distance(center, at) < 0.5));
});

Deno.test("without a reading there is no number, and the reason is in words", async () => {
  const measured = await firstFrame({ rig: { ids: [8, 7, 8] }, perspective: "manual" });
  const { readout, status, views } = measurementPanel(measured);
  assert.deepEqual([readout.text, status.tone], [null, "warning"]);
  assert.match(status.text, /id 7/);
  assert.match(views[1].unavailable, /Press C/);
  const texts = measurementShapes(measured.measurement, measured.frame.picture).flatMap((
    { text },
  ) => text ?? []).join();
  assert.match(texts, /No reading: .*id 7/);
  assert.doesNotMatch(texts, /°/);
});
