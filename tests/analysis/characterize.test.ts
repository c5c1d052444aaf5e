// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { toAngleSeries } from "../../scripts/analysis/angle-series.ts";
import { interpolate, toSignal } from "../../scripts/math/signal.ts";
import { fixturePath } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import {
  burst,
  cosine,
  firstOrder,
  near,
  sample,
  secondOrder,
  seriesOf,
  stairs,
} from "./signals.ts";

const SCIPY = JSON.parse(Deno.readTextFileSync(fixturePath("analysis", "test-responses.json")));

/** Fails unless the truth is within 3.5 uncertainties of a figure, whose uncertainty is of use. */
function covers(figure, truth, mostUncertainty, what) {
  near(figure?.value, truth, 3.5 * figure?.uncertainty, what);
  assert.ok(figure.uncertainty <= mostUncertainty, `${what} is uncertain by ${figure.uncertainty}`);
}

function characterized(motion, drive, durationS, { analysis = { lagS: 0 }, ...options } = {}) {
  const log = drive && sample(drive, durationS, { rateHz: 100, noise: 0.05, seed: 99 });
  const series = seriesOf(motion, durationS, { noise: 0.03, jitter: 0.3, ...options });
  return analyzeAngles(series, { sensor: log && { label: "p", ...log }, ...analysis })
    .characterization;
}

for (const test of ["sweep", "stepped-sines"]) {
  Deno.test(`${test}: SciPy's frequency response, with noise, gaps and uneven frames`, () => {
    const { frame_ms, bend, log } = SCIPY[test];
    const truth = (key, hz) =>
      interpolate(toSignal(SCIPY.hz, SCIPY[key], 9), Float64Array.of(hz))[0];
    for (const sign of [1, -1]) {
      const random = seededRandom(5 + sign);
      const series = toAngleSeries(frame_ms.map((ms, i) => ({
        timeS: ms / 1000,
        bendDeg: random.next() < 0.05 || (ms > 26_000 && ms < 26_600)
          ? null
          : sign * (30 + bend[i]) + random.normal(0, 0.05),
      })));
      const sensor = {
        label: "p",
        timeS: log.map((_, i) => i / 50),
        values: log.map((p) => 25 + p + random.normal(0, 0.05)),
      };
      const found = analyzeAngles(series, { sensor, lagS: 0 }).characterization;
      assert.equal(found.test, test);
      assert.ok(found.frequencyResponse.length >= (test === "sweep" ? 14 : 6));
      for (const { frequencyHz: hz, gain, phaseDeg, coherence } of found.frequencyResponse) {
        covers(gain, truth("gain", hz), 0.04 * gain.value, `gain at ${hz} Hz`);
        near(gain.value / truth("gain", hz), 1, 0.02);
        near(phaseDeg.value, truth("phase_deg", hz), 1.5);
        covers(phaseDeg, truth("phase_deg", hz), 2.5, `phase at ${hz} Hz`);
        assert.ok(coherence > 0.98 && coherence < 1);
      }
      covers(found.bandwidthHz, SCIPY.bandwidth_hz, test === "sweep" ? 0.03 : 0.1, "bandwidth");
      const [guessed] = analyzeAngles(series, { sensor }).characterization.frequencyResponse;
      assert.equal(guessed.phaseDeg, null);
      assert.equal(analyzeAngles(series).characterization.test, test);
    }
  });
}

Deno.test("a ringing step: SciPy's delay, rise, overshoot and settling time", () => {
  for (const seed of [1, 2, 3]) {
    const { test, steps } = characterized(
      stairs([0, -50, 0], 4, secondOrder(2, 0.4)),
      stairs([0, 40, 0], 4),
      12,
      { seed, hidden: [[6.5, 7]] },
    );
    assert.deepEqual([test, steps.length], ["step-and-hold", 2]);
    for (const step of steps) {
      for (const [key, truth] of Object.entries(SCIPY.step)) {
        covers(step[key], truth, 0.15 * truth, key);
      }
      assert.equal(step.timeConstantS, null);
    }
  }
});

Deno.test("a step that creeps: its time constant and creep, however slow the actuator", () => {
  for (const scale of [1, 20]) {
    const response = (t) => t > 0 ? 40 * firstOrder(0.25)(t) + Math.log10(Math.max(1, t / 2)) : 0;
    const { steps: [step], levels } = characterized(
      (t) => response(t / scale - 2),
      undefined,
      30 * scale,
      { rateHz: 30 / Math.sqrt(scale) },
    );
    assert.equal(levels.length, 2);
    near(step.timeConstantS.value, 0.25 * scale, 0.005 * scale);
    covers(step.creepDegPerDecade, 1, 0.01, "creep");
    assert.equal(step.delayS, null);
  }
});

Deno.test("a repeated staircase: levels, dead band, sensitivity and hysteresis", () => {
  const once = [10, 20, 30, 40, 50, 40, 30, 20, 10, 0], settings = [0, ...once, ...once, ...once];
  const anglesDeg = settings.map((p, i) =>
    -Math.max(0, 1.5 * (p - 14) + (p < settings[i - 1] && p > 10 ? 3 : 0))
  );
  const motion = stairs(anglesDeg, 3, (t) => firstOrder(0.15)(t - 0.1));
  for (const analysis of [{ lagS: 0 }, {}]) {
    const { test, levels, curve } = characterized(motion, stairs(settings, 3), 93, {
      analysis,
      hidden: [[13.5, 15.2]],
    });
    assert.deepEqual([test, levels.length], ["staircase", 31]);
    levels.forEach(({ angleDeg, sensor }, i) => {
      near(sensor.value, settings[i], 0.03);
      if (i === 4) assert.equal(angleDeg, null);
      else covers(angleDeg, anglesDeg[i], 0.015, `level ${i}`);
    });
    covers(curve.hysteresisDeg, 3, 0.02, "hysteresis");
    near(curve.deadBand.value, 14, 0.05);
    covers(curve.sensitivity, -1.5, 0.001, "sensitivity");
    assert.deepEqual(curve.points.map(({ count }) => count), [1, 3, 3, 3, 2, 3, 3, 3, 3, 3, 3]);
  }
  const alone = characterized(motion, undefined, 33).levels;
  assert.deepEqual(alone.map(({ angleDeg }) => Math.round(angleDeg.value) + 0), [
    0,
    -9,
    -24,
    -39,
    -54,
    -42,
    -27,
    -12,
    0,
  ]);
});

Deno.test("random staircases give every level, and smooth cycles and ramps give none", () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = seededRandom(seed), holdS = random.uniform(2, 5), anglesDeg = [0];
    while (anglesDeg.length < 8) {
      anglesDeg.push(anglesDeg.at(-1) + random.pick([1, 1, -1]) * random.uniform(4, 20));
    }
    const step = random.pick([
      firstOrder(holdS / 15),
      secondOrder(8 / holdS, 0.3),
      firstOrder(0.001),
    ]);
    const options = { seed, noise: random.uniform(0.01, 0.15) };
    const { levels } = characterized(stairs(anglesDeg, holdS, step), undefined, 8 * holdS, options);
    assert.equal(levels.length, 8, `seed ${seed}`);
    levels.forEach(({ angleDeg }, i) => near(angleDeg.value, anglesDeg[i], 0.15, `seed ${seed}`));
    const smooth = random.pick([
      burst(cosine(holdS), holdS, 5, 2),
      cosine(holdS * 4),
      (t) => t / 30,
      (t) => Math.abs(t % 10 - 5) / 5,
    ]);
    assert.equal(
      characterized((t) => 60 * smooth(t), undefined, 30, options).test,
      null,
      `seed ${seed}`,
    );
  }
});

Deno.test("the bandwidth is against the gain at rest, also if the sines start near it", () => {
  // Ten cycles of each tone, through a first-order system whose bandwidth is 1 Hz.
  const tones = (isResponse) => (t) => {
    for (const hz of [0.5, 1, 1.5, 2, 3]) {
      if (t > 10 / hz) t -= 10 / hz;
      else if (isResponse) {
        return 20 * Math.sin(2 * Math.PI * hz * t - Math.atan(hz)) / Math.hypot(1, hz);
      } else return 10 * Math.sin(2 * Math.PI * hz * t);
    }
  };
  const { bandwidthHz } = characterized(tones(true), tones(false), 44);
  covers(bandwidthHz, 1, 0.1, "bandwidth");
  near(bandwidthHz.value, 1, 0.02);
});

Deno.test("a move that the recording cuts, or a stray pulse, costs no other level", () => {
  const anglesDeg = [0, 10, 20, 30, 40, 30, 20, 10, 0, 25],
    motion = stairs(anglesDeg, 3, firstOrder(0.2));
  const levelsOf = (...trial) =>
    characterized(...trial).levels.map(({ angleDeg }) => Math.round(angleDeg.value) + 0);
  for (const endS of [27.1, 27.3, 27.5]) {
    assert.deepEqual(levelsOf(motion, undefined, endS), anglesDeg.slice(0, -1));
  }
  assert.deepEqual(levelsOf((t) => motion(t + 3.1), undefined, 26), anglesDeg.slice(1));
  const knocked = (t) => motion(t) + 8 * burst(cosine(0.4), 0.4, 1, 8)(t);
  assert.deepEqual(levelsOf(knocked, undefined, 30), anglesDeg);
  // Pulses whose rests creep are cycles, and no staircase.
  const pulses = (t) => 60 * burst(cosine(1), 1, 1, 2)(t % 4) + 1.5 * Math.floor((t + 1.5) / 4);
  assert.equal(characterized(pulses, undefined, 21).test, null);
});
