// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { analysisJson } from "../../scripts/analysis/summary.ts";
import { seededRandom } from "../support/random.ts";
import { burst, cosine, firstOrder, sample, seriesOf, stairs } from "./signals.ts";

const NOISE_DEG = 0.03;
const rad = (deg) => deg * Math.PI / 180;

/** Errors of a rig, each the function of the bend that one standard deviation of its cause gives. */
const RIGS = {
  "heights, tilt and lens": [
    (bend) => 0.4 * Math.cos(rad(bend)),
    (bend) => 0.3 * Math.sin(rad(bend)),
    (bend) => 0.3 * Math.sin(rad(2 * bend)),
    (bend) => 0.2 * Math.cos(rad(2 * bend + 40)),
  ],
  "a wrong aspect alone, which changes sign at straight": [(bend) => 0.5 * Math.sin(rad(bend))],
};

function measured(motion, durationS, causes, seed) {
  const random = seededRandom(1000 + seed), sizes = causes.map(() => random.normal());
  const series = seriesOf(motion, durationS, { noise: NOISE_DEG, jitter: 0.2, seed });
  const errors = (bend) => causes.map((cause) => cause(bend));
  return {
    ...series,
    sigmaDeg: series.bendDeg.map(() => NOISE_DEG),
    uncertaintyDeg: series.bendDeg.map((bend) => Math.hypot(NOISE_DEG, ...errors(bend))),
    bendDeg: series.bendDeg.map((bend) =>
      errors(bend).reduce((sum, error, k) => sum + sizes[k] * error, bend)
    ),
  };
}

for (const [name, causes] of Object.entries(RIGS)) {
  Deno.test(`Monte Carlo: each figure's error is of the size stated, with ${name}`, () => {
    const drive = burst(cosine(2), 2, 3, 1), scores = {};
    const score = (what, value, uncertainty, truth) =>
      (scores[what] ??= []).push((value - truth) / uncertainty);
    const settings = [0, 20, 40, 60, 40, 20, 0], anglesDeg = [-20, 0, 20, 40, 23, 2, -20];
    for (let seed = 0; seed < 25; seed++) {
      const log = (motion, durationS) => ({
        label: "p",
        sharedClock: true,
        ...sample(motion, durationS, { noise: 0.01, seed: seed + 500 }),
      });
      const cycling = measured((t) => 60 * drive(t - 0.1) - 20, 8, causes, seed);
      const { cycles: [, cycle], statistics } = analysisJson(
        analyzeAngles(cycling, { sensor: log((t) => 50 * drive(t), 8) }),
      );
      score("peak", cycle.peak_deg, cycle.peak_uncertainty_deg, 40);
      score("range", cycle.range_deg, cycle.range_uncertainty_deg, 60);
      score(
        "loop",
        cycle.hysteresis_deg,
        cycle.hysteresis_uncertainty_deg,
        60 * Math.sin(Math.PI * 0.1),
      );
      score("mean peak", statistics.peak_deg.mean, statistics.peak_deg.uncertainty, 40);
      const { peak_deg } =
        analysisJson(analyzeAngles(cycling, { zero: true, angle: "arc" })).statistics;
      score("arc from rest", peak_deg.mean, peak_deg.uncertainty, 120);
      const stepping = measured(stairs(anglesDeg, 2, firstOrder(0.1)), 14, causes, seed);
      const { levels, curve } = analysisJson(
        analyzeAngles(stepping, { sensor: log(stairs(settings, 2), 14) }),
      );
      score("level", levels[2].angle_deg, levels[2].angle_uncertainty_deg, 20);
      score("hysteresis", curve.hysteresis_deg, curve.hysteresis_uncertainty_deg, 3);
      assert.ok(curve.hysteresis_uncertainty_deg < levels[3].angle_uncertainty_deg / 8);
    }
    const ratios = Object.entries(scores).map((
      [what, all],
    ) => [what, Math.hypot(...all) / Math.sqrt(all.length)]);
    for (const [what, ratio] of ratios) assert.ok(ratio > 0.6 && ratio < 1.4, `${what}: ${ratio}`);
  });
}
