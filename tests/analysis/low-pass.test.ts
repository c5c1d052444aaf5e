// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { lowPass } from "../../scripts/analysis/low-pass.ts";
import { estimateNoise } from "../../scripts/analysis/noise.ts";
import { toSignal } from "../../scripts/math/signal.ts";
import scipy from "../fixtures/analysis/scipy.json" with { type: "json" };
import { firstOrder, near, sample } from "./signals.ts";

const rmsError = (values, timeS, truth) =>
  Math.sqrt(timeS.reduce((sum, t, i) => sum + (values[i] - truth(t)) ** 2, 0) / timeS.length);

Deno.test("on uneven timestamps, values and slopes are those of SciPy's smoothing spline", () => {
  const { timeS, values, spline3Hz, slope3Hz } = scipy.uneven;
  const filtered = lowPass(timeS, values, { cutoffHz: 3 });
  spline3Hz.forEach((expected, i) => near(filtered.values[i], expected, 1e-5));
  slope3Hz.forEach((expected, i) => near(filtered.velocity[i], expected, 1e-4));
});

Deno.test("on even timestamps it agrees with SciPy's Butterworth run both ways", () => {
  const { values, filtfilt2Hz } = scipy.even;
  const filtered = lowPass(values.map((_, i) => i / 30), values, { cutoffHz: 2 });
  for (let i = 30; i < 210; i++) near(filtered.values[i], filtfilt2Hz[i], 0.07);
});

Deno.test("a sine keeps its phase and has the documented gain, at any rate and jitter", () => {
  for (const [rateHz, jitter, cutoffHz] of [[30, 0, 2], [60, 0.45, 2], [2000, 0.45, 0.3]]) {
    for (const ratio of [0.3, 1, 2]) {
      const w = 2 * Math.PI * ratio * cutoffHz, gain = 1 / (1 + ratio ** 4);
      const { timeS, values } = sample((t) => Math.sin(w * t), 12 / cutoffHz, { rateHz, jitter });
      const filtered = lowPass(timeS, values, { cutoffHz });
      for (let i = timeS.length >> 2; i < 0.75 * timeS.length; i += 7) {
        near(filtered.values[i], gain * Math.sin(w * timeS[i]), 0.005);
        near(filtered.velocity[i] / w, gain * Math.cos(w * timeS[i]), 0.01);
      }
    }
  }
});

Deno.test("nothing crosses a long gap, and missing readings stay missing", () => {
  const { timeS, values } = sample((t) => t < 2.5 ? 10 : 70, 5);
  const readings = values.map((value, i) => (i > 60 && i < 90) || i === 20 ? null : value);
  const filtered = lowPass(timeS, readings, { cutoffHz: 0.5 });
  readings.forEach((reading, i) => {
    if (reading === null) {
      return assert.deepEqual([filtered.values[i], filtered.velocity[i]], [NaN, NaN]);
    }
    near(filtered.values[i], reading, 1e-9);
    near(filtered.velocity[i], 0, 1e-9);
  });
  const paused = lowPass([0, 0.1, 0.2, 9, 9.1, 9.2], [1, 1, 1, 5, 5, 5], { cutoffHz: 0.1 });
  assert.deepEqual([...paused.values], [1, 1, 1, 5, 5, 5]);
});

Deno.test("the chosen cutoff removes noise from slow motion", () => {
  const truth = (t) => 30 * Math.sin(t);
  const { timeS, values } = sample(truth, 30, { noise: 0.5, jitter: 0.3 });
  const filtered = lowPass(timeS, values);
  assert.ok(rmsError(filtered.values, timeS, truth) < 0.2);
  assert.ok(rmsError(filtered.velocity, timeS, (t) => 30 * Math.cos(t)) < 1);
  assert.deepEqual(lowPass(timeS, values, { cutoffHz: filtered.cutoffHz }), filtered);
});

Deno.test("the chosen cutoff spares one quick step in a long still recording", () => {
  const truth = (t) => 60 * firstOrder(0.1)(t - 300);
  const { timeS, values } = sample(truth, 600, { noise: 0.1 });
  lowPass(timeS, values).values.forEach((value, i) => near(value, truth(timeS[i]), 0.6));
});

Deno.test("the noise is estimated beneath large motion", () => {
  for (const hz of [0, 0.5, 2]) {
    const motion = (t) => 40 * Math.sin(2 * Math.PI * hz * t);
    const { timeS, values } = sample(motion, 60, { noise: 0.2, jitter: 0.3 });
    near(estimateNoise(toSignal(timeS, values)), 0.2, 0.03);
  }
});

Deno.test("repeated timestamps and tiny inputs give numbers", () => {
  const timeS = [0, 0.1, 0.1, 0.2, 0.2 + 1e-9, 0.3, 0.4];
  const filtered = lowPass(timeS, timeS.map((t) => 5 * t), { cutoffHz: 1 });
  timeS.forEach((t, i) => near(filtered.values[i], 5 * t, 1e-6));
  filtered.velocity.forEach((velocity) => near(velocity, 5, 1e-6));
  assert.deepEqual([...lowPass([3], [7]).values], [7]);
  assert.equal(lowPass([], []).values.length, 0);
});

Deno.test("senseless input is refused", () => {
  assert.throws(() => lowPass([0, 2, 1], [1, 2, 3]), /in order/);
  assert.throws(() => lowPass([0, 1], [1]), /2 times for 1 values/);
  assert.throws(() => lowPass([0, 1], [1, 2], { cutoffHz: 0 }), /cutoffHz/);
});
