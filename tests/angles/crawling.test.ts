// @ts-nocheck: tests carry no type annotations.
// Rigs without a reference whose markers all move, before a backdrop that shows whether the camera does.
import assert from "node:assert/strict";
import { Goniometer } from "../../scripts/angles/goniometer.ts";
import { rms } from "../optics/assertions.ts";
import { poseAt } from "../support/render.ts";
import { chainParts, compose, shoot, sweep, TABLE } from "../support/rig-clips.ts";
import { resolveSettings } from "../support/settings.ts";

const BENDS_DEG = sweep(10, 80, 36);
const BLOTCHES = {
  pose: poseAt([0, 0, 5]),
  pattern: {
    bounds: [-300, -250, 300, 250],
    shade: (x, y) => 0.6 + 0.3 * Math.sign(Math.sin(x / 7 + Math.sin(y / 31)) * Math.sin(y / 9)),
  },
};

/** The RMS error of a crawl, over which the rig and the camera rock by so many degrees. */
function crawl({ rigDeg = 0, cameraDeg = 0, backdrop = [BLOTCHES] }) {
  using goniometer = new Goniometer(resolveSettings({ adjust: "whole" }));
  BENDS_DEG.forEach((bendDeg, index) => {
    const rocked = (deg) => [deg * Math.sin(index / 3), deg * Math.cos(index / 4), 0];
    const carried = poseAt([3 * index - 60, -index, 0], rocked(rigDeg));
    const parts = chainParts(bendDeg, { sizes: [0.65, 0.65, 0.65] })
      .map(({ pattern, pose }) => ({ pattern, pose: compose(carried, pose) }));
    const table = compose(poseAt([0, 0, 0], rocked(cameraDeg)), TABLE);
    const picture = shoot([...backdrop, ...parts], { table, seed: index, noise: 3, samples: 8 });
    goniometer.measure({ index, timeS: index / 10, picture });
  });
  const readings = [...goniometer.finish()].map(({ chains }) => chains[0]);
  const errorsDeg = readings.map(({ bendDeg }, i) => Math.abs(bendDeg) - BENDS_DEG[i]);
  assert.ok(readings.every(({ uncertaintyDeg }, i) => Math.abs(errorsDeg[i]) < uncertaintyDeg));
  return rms(errorsDeg);
}

Deno.test("a backdrop that stays lets a crawling rig keep one plane, and so read more surely", () => {
  const [before, bare] = [crawl({}), crawl({ backdrop: [] })];
  assert.ok(before < 0.7 * bare, `${before}° against ${bare}°`);
});

Deno.test("a rig or a camera that rocks is not held to one plane", () => {
  for (const rocking of [{ rigDeg: 0.7 }, { rigDeg: 4 }, { cameraDeg: 2 }]) {
    const errorDeg = crawl(rocking);
    assert.ok(errorDeg < 0.08, `${errorDeg}° with ${JSON.stringify(rocking)}`);
  }
});
