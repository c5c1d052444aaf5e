// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { toAngleSeries } from "../../scripts/analysis/angle-series.ts";
import { seededRandom } from "../support/random.ts";

const bendAt = (timeS) => 30 - 30 * Math.cos(3 * timeS);

/** Each of the frames at `fps` shows the moment that `shownS` gives. */
function analyze(fps, shownS, bend = bendAt) {
  const [random, readings] = [seededRandom(fps), new Map()];
  return analyzeAngles(toAngleSeries(Array.from({ length: 8 * fps }, (_, frame) => {
    const atS = shownS(frame);
    if (!readings.has(atS)) readings.set(atS, bend(atS) + 0.02 * random.normal());
    const bendDeg = readings.get(atS) + 0.005 * random.normal();
    return { timeS: frame / fps, bendDeg, sigmaDeg: 0.02 };
  })));
}

const hasNotice = ({ notices }) => notices.some((text) => text.includes("repeats frames"));

Deno.test("repeated frames make no steps in the velocity", () => {
  const random = seededRandom(1);
  let frozen = 0;
  const raised = (from, to) => [to, (frame) => Math.floor(frame * from / to + 1e-9) / from];
  const cases = {
    "30 to 60": raised(30, 60),
    "15 to 60": raised(15, 60),
    "25 to 30": raised(25, 30),
    "24 to 60": raised(24, 60),
    "a recorder that freezes": [30, (frame) => frozen = random.integer(0, 5) ? frame / 30 : frozen],
  };
  for (const [name, [fps, shownS]] of Object.entries(cases)) {
    const analysis = analyze(fps, shownS);
    assert.ok(hasNotice(analysis), name);
    const errors = [...analysis.velocityDegPerS]
      .map((velocity, frame) => Math.abs(velocity - 90 * Math.sin(3 * frame / fps))).slice(8, -8);
    assert.ok(Math.max(...errors) < 9, `${name}: off by ${Math.max(...errors)} of 90 deg/s`);
  }
});

Deno.test("rests, sudden steps and turns are not taken for repeats", () => {
  const motions = [
    bendAt,
    () => 20,
    (timeS) => 5 * Math.floor(2 * timeS),
    (timeS) => 30 * Math.cos(6 * Math.PI * (timeS + 1 / 60)),
  ];
  for (const bend of motions) assert.ok(!hasNotice(analyze(30, (n) => n / 30, bend)), `${bend}`);
});
