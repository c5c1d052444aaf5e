// @ts-nocheck: tests carry no type annotations.
// Motions whose figures are known exactly, and series sampled from them.
import assert from "node:assert/strict";
import { toAngleSeries } from "../../scripts/analysis/angle-series.ts";
import { seededRandom } from "../support/random.ts";

const clamp = (value) => Math.min(1, Math.max(0, value));

/** From 0 up to 1 and back in each period. Rises from 10% to 90% in 0.2952 of it. */
export const cosine = (periodS) => (t) => 0.5 - 0.5 * Math.cos(2 * Math.PI * t / periodS);

/** `count` repeats of a motion after `waitS`, and 0 before and after. */
export const burst = (motion, periodS, count, waitS) => (t) =>
  t < waitS || t > waitS + count * periodS ? 0 : motion(t - waitS);

/** Straight ramps with holds between them. */
export const trapezoid = (periodS, upS, downS) => (t) =>
  clamp(t % periodS / upS) - clamp((t % periodS - periodS / 2) / downS);

/** The step response of a first-order system. Rises from 10% to 90% in tau ln 9. */
export const firstOrder = (tauS) => (t) => t > 0 ? 1 - Math.exp(-t / tauS) : 0;

/** The step response of a second-order system. Overshoots by exp(-πζ / √(1 - ζ²)). */
export const secondOrder = (hz, zeta) => (t) => {
  const w = 2 * Math.PI * hz, root = Math.sqrt(1 - zeta ** 2);
  return t > 0 ? 1 - Math.exp(-zeta * w * t) * Math.sin(w * root * t + Math.acos(zeta)) / root : 0;
};

/** A system switched on for half of each period, `count` times. */
export const switched = (step, periodS, count, waitS) => (t) => {
  let sum = 0;
  for (let k = 0; k < 2 * count; k++) sum += (-1) ** k * step(t - waitS - k * periodS / 2);
  return sum;
};

/** Times and values of a motion, with seeded noise and timestamps uneven by a share of a frame. */
export function sample(motion, durationS, { rateHz = 30, noise = 0, jitter = 0, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const timeS = Array.from(
    { length: Math.round(durationS * rateHz) + 1 },
    (_, i) => (i + (i && random.uniform(-jitter, jitter))) / rateHz,
  );
  return { timeS, values: timeS.map((t) => motion(t) + random.normal(0, noise)) };
}

/** The same as a series of bends, without readings in the `hidden` spans. */
export function seriesOf(motion, durationS, { hidden = [], ...options } = {}) {
  const { timeS, values } = sample(motion, durationS, options);
  const isHidden = (t) => hidden.some(([fromS, toS]) => t >= fromS && t <= toS);
  return toAngleSeries(
    timeS.map((t, i) => ({ timeS: t, bendDeg: isHidden(t) ? null : values[i] })),
  );
}

/** A series as an angle table with the fixed columns alone. */
export function tableOf({ timeS, bendDeg }) {
  const rows = Array.from(timeS, (t, frame) => {
    const bend = bendDeg[frame];
    const reading = Number.isNaN(bend)
      ? "missing-tip,,,"
      : `ok,${(180 - Math.abs(bend)).toFixed(4)},${bend.toFixed(4)},0.05`;
    return `${frame},${t.toFixed(6)},${reading},reference\n`;
  });
  return `frame,time_s,status,angle_deg,bend_deg,sigma_deg,plane\n${rows.join("")}`;
}

/** Fails unless a number is within `tolerance` of another. */
export function near(actual, expected, tolerance, what = "value") {
  const isNear = typeof actual === "number" && Math.abs(actual - expected) <= tolerance;
  assert.ok(isNear, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

/** The response to a drive that takes each of the `levels` for `holdS`. */
export const stairs = (levels, holdS, step = (t) => Number(t >= 0)) => (t) =>
  levels.reduce(
    (sum, level, i) => sum + (i ? (level - levels[i - 1]) * step(t - i * holdS) : level),
    0,
  );
