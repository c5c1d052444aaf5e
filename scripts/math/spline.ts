// The cubic smoothing spline by Reinsch's method. On even timestamps it passes what a second-order
// Butterworth filter passes when run forward and back, and uneven ones need no resampling.
import type { Signal } from "./signal.ts";

/** A curve through time: its values and second derivatives at the knots. */
export interface Spline extends Signal {
  secondDerivatives: Float64Array;
}

/** Knots nearer than this share of the usual interval, or of the cutoff's period, are merged. */
const CLOSEST = { ofInterval: 0.1, ofPeriod: 0.001 };

/** The spline whose gain is one half at the cutoff. At Infinity it passes through the readings. */
export function fitSpline(signal: Signal, cutoffHz: number): Spline {
  const lambda = (2 * Math.PI * cutoffHz) ** -4;
  const closestS = Math.max(CLOSEST.ofInterval * signal.intervalS, CLOSEST.ofPeriod / cutoffHz);
  const knots = mergeClose(signal, Math.min(closestS, signal.maxGapS / 4));
  const { timeS, values } = knots, secondDerivatives = new Float64Array(timeS.length);
  const scratch = Array.from({ length: 4 }, () => new Float64Array(timeS.length));
  for (let start = 0, end = 1; start < timeS.length; end++) {
    if (end < timeS.length && timeS[end] - timeS[end - 1] <= knots.maxGapS) continue;
    const [t, y, c] = [timeS, values, secondDerivatives].map((all) => all.subarray(start, end));
    if (t.length > 2) smoothRun(t, y, c, lambda, scratch);
    start = end;
  }
  return { ...knots, secondDerivatives };
}

/** Averages readings that are almost at one time, which would spoil the equations' precision. */
function mergeClose(signal: Signal, closestS: number): Signal {
  const { timeS: from, values: readings } = signal;
  const timeS = new Float64Array(from.length), values = new Float64Array(from.length);
  let count = 0;
  for (let start = 0, end = 0; start < from.length; start = end) {
    let offsetS = 0, sum = 0;
    do {
      offsetS += from[end] - from[start];
      sum += readings[end++];
    } while (end < from.length && from[end] - from[start] < closestS);
    timeS[count] = from[start] + offsetS / (end - start);
    values[count++] = sum / (end - start);
  }
  return { ...signal, timeS: timeS.subarray(0, count), values: values.subarray(0, count) };
}

/** Solves (R + lambda Q'W⁻¹Q) c = Q'y, pentadiagonal, by LDLᵀ, and replaces y by the smooth values. */
function smoothRun(
  t: Float64Array,
  y: Float64Array,
  c: Float64Array,
  lambda: number,
  [lambdaByWeight, pivot, firstBand, secondBand]: Float64Array[],
): void {
  const last = t.length - 1;
  // Each reading weighs as much as the time that it stands for.
  for (let i = 1; i < last; i++) lambdaByWeight[i] = 2 * lambda / (t[i + 1] - t[i - 1]);
  lambdaByWeight[0] = lambda / (t[1] - t[0]);
  lambdaByWeight[last] = lambda / (t[last] - t[last - 1]);
  pivot[0] = firstBand[0] = secondBand[0] = 0;
  for (let i = 1; i < last; i++) {
    const before = 1 / (t[i] - t[i - 1]), after = 1 / (t[i + 1] - t[i]);
    const beyond = i + 1 < last ? 1 / (t[i + 2] - t[i + 1]) : 0;
    const own = (t[i + 1] - t[i - 1]) / 3 + lambdaByWeight[i - 1] * before * before +
      lambdaByWeight[i] * (before + after) ** 2 + lambdaByWeight[i + 1] * after * after;
    const next = (t[i + 1] - t[i]) / 6 -
      after * (lambdaByWeight[i] * (before + after) + lambdaByWeight[i + 1] * (after + beyond));
    const two = Math.max(0, i - 2);
    pivot[i] = own - firstBand[i - 1] ** 2 * pivot[i - 1] - secondBand[two] ** 2 * pivot[two];
    firstBand[i] = (next - firstBand[i - 1] * secondBand[i - 1] * pivot[i - 1]) / pivot[i];
    secondBand[i] = lambdaByWeight[i + 1] * after * beyond / pivot[i];
    c[i] = (y[i + 1] - y[i]) * after - (y[i] - y[i - 1]) * before -
      firstBand[i - 1] * c[i - 1] - secondBand[two] * c[two];
  }
  for (let i = last - 1; i > 0; i--) {
    c[i] = c[i] / pivot[i] - firstBand[i] * c[i + 1] - secondBand[i] * c[Math.min(last, i + 2)];
  }
  for (let i = 0, before = 0; i <= last; i++) {
    const after = i < last ? (c[i + 1] - c[i]) / (t[i + 1] - t[i]) : 0;
    y[i] -= lambdaByWeight[i] * (after - before);
    before = after;
  }
}

/** The spline and its slope at the times of the readings that it was fitted to. */
export function evaluateSpline(spline: Spline, timesS: Float64Array) {
  const { timeS: t, values: y, secondDerivatives: c, maxGapS } = spline;
  const joins = (k: number) => k >= 0 && k + 1 < t.length && t[k + 1] - t[k] <= maxGapS;
  const values = new Float64Array(timesS.length), slopes = new Float64Array(timesS.length);
  for (let i = 0, nearest = 0; i < timesS.length; i++) {
    const atS = timesS[i];
    while (nearest + 1 < t.length && t[nearest + 1] - atS < atS - t[nearest]) nearest++;
    const k = joins(nearest - 1) && (atS < t[nearest] || !joins(nearest)) ? nearest - 1 : nearest;
    if (!joins(k)) {
      values[i] = y[k];
      slopes[i] = NaN;
      continue;
    }
    const h = t[k + 1] - t[k], b = (atS - t[k]) / h, a = 1 - b;
    values[i] = a * y[k] + b * y[k + 1] +
      ((a * a * a - a) * c[k] + (b * b * b - b) * c[k + 1]) * h * h / 6;
    slopes[i] = (y[k + 1] - y[k]) / h +
      ((1 - 3 * a * a) * c[k] + (3 * b * b - 1) * c[k + 1]) * h / 6;
  }
  return { values, slopes };
}
