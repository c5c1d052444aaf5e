import { UsageError } from "../errors.ts";
import { spanOf } from "../math/statistics.ts";
import { estimateNoise } from "./noise.ts";
import { type Signal, toSignal } from "../math/signal.ts";
import { largestSigmas } from "./uncertain.ts";
import { evaluateSpline, fitSpline } from "../math/spline.ts";

/** How to filter. */
export interface LowPassOptions {
  /** Where the gain is one half. Chosen from the data by default; Infinity turns the filter off. */
  cutoffHz?: number;
  /** Readings further apart are filtered separately. By default about five readings' time. */
  maxGapS?: number;
}

/** A filtered signal, with a value for each input row and NaN where that had none. */
export interface FilteredSignal {
  /** The filtered values. */
  values: Float64Array;
  /** Their rate of change, per second. */
  velocity: Float64Array;
  /** The cutoff used; Infinity where the signal was left as it was. */
  cutoffHz: number;
}

/** The readings of a motion, before and after filtering, and the size of their noise. */
export interface Trace {
  raw: Signal;
  smooth: Signal;
  noise: number;
  /** How much of the noise is left after filtering. */
  smoothNoise: number;
  /** How many of its values there are to a true reading, where repeated frames were filled in. */
  spacing?: number;
}

/** The filter may always shift a reading by this share of the whole range. */
const HARMLESS_SHARE = 0.002;
/** The lowest cutoff that is chosen, as a share of the rate of readings. */
const LOWEST_CUTOFF = 0.01;
/** Raising the lowest cutoff that fits by half cuts what it takes off a peak to a fifth. */
const CUTOFF_MARGIN = 1.5;
/** The equivalent noise bandwidth against the cutoff: the integral of 1 / (1 + x⁴)². */
const NOISE_BANDWIDTH = 0.833;
/** The search ends at this ratio of cutoffs, which is well within that margin. */
const CUTOFF_RESOLUTION = 1.2;
/** Fewer readings cannot tell noise from motion, and are left as they are. */
const LEAST_READINGS = 10;

/**
 * Low-pass filters a signal without delaying it, and gives its rate of change. The timestamps may
 * be uneven, missing values stay missing, and long gaps are never bridged.
 *
 * @example
 * ```ts
 * const timeS = Array.from({ length: 300 }, (_, frame) => frame / 30);
 * const angleDeg = timeS.map((t) => 30 * Math.sin(t) + Math.random() - 0.5);
 * const { values, velocity } = lowPass(timeS, angleDeg, { cutoffHz: 2 });
 * ```
 */
export function lowPass(
  timeS: ArrayLike<number>,
  values: ArrayLike<number | null>,
  options: LowPassOptions = {},
): FilteredSignal {
  checkFilterInput(timeS, values, options);
  const signal = toSignal(timeS, values, options.maxGapS);
  const { smooth, slopes, cutoffHz } = filterSignal(signal, options.cutoffHz);
  return { values: toRows(smooth.values, values), velocity: toRows(slopes, values), cutoffHz };
}

/** Refuses times that run backwards, columns of different lengths and senseless options. */
export function checkFilterInput(
  timeS: ArrayLike<number>,
  values: ArrayLike<unknown>,
  { cutoffHz, maxGapS }: LowPassOptions = {},
): void {
  for (const [name, value] of Object.entries({ cutoffHz, maxGapS })) {
    if (value !== undefined && !(value > 0)) {
      throw new UsageError(`${name} is ${value}. Give a number above 0, or leave it out.`);
    }
  }
  if (timeS.length !== values.length) {
    throw new UsageError(`There are ${timeS.length} times for ${values.length} values.`);
  }
  for (let i = 0; i < timeS.length; i++) {
    if (Number.isFinite(timeS[i]) && !(timeS[i] < timeS[i - 1])) continue;
    throw new UsageError(`Time ${i} is ${timeS[i]}. Give times that are numbers, in order.`);
  }
}

/** A signal filtered at a cutoff, which is chosen to suit the noise if there is none. */
export function filterSignal(raw: Signal, cutoffHz?: number, noise = estimateNoise(raw)) {
  cutoffHz ??= chooseCutoffHz(raw, noise);
  const { values, slopes } = evaluateSpline(fitSpline(raw, cutoffHz), raw.timeS);
  const smooth: Signal = cutoffHz === Infinity ? raw : { ...raw, values };
  const smoothNoise = noise * noiseGain(cutoffHz, raw.intervalS);
  return { raw, smooth, noise, smoothNoise, slopes, cutoffHz };
}

/** The share of white noise that passes the filter. */
function noiseGain(cutoffHz: number, intervalS: number): number {
  return Math.sqrt(Math.min(1, 2 * NOISE_BANDWIDTH * cutoffHz * intervalS));
}

/** Spreads one value for each reading over the rows, with NaN where `rows` has no reading. */
export function toRows(values: Float64Array, rows: ArrayLike<number | null>): Float64Array {
  const spread = new Float64Array(rows.length);
  for (let row = 0, next = 0; row < rows.length; row++) {
    spread[row] = Number.isFinite(rows[row]) ? values[next++] : NaN;
  }
  return spread;
}

/** The lowest cutoff that removes nothing but noise anywhere in the signal, with a margin. */
function chooseCutoffHz(signal: Signal, noise: number): number {
  const range = spanOf(signal.values), count = signal.values.length;
  const noiseBound = noise * (largestSigmas(2 * count) + 0.5);
  const fits = (cutoffHz: number) => {
    const spline = fitSpline(signal, cutoffHz), isAtReadings = spline.values.length === count;
    const { values } = isAtReadings ? spline : evaluateSpline(spline, signal.timeS);
    for (let i = 0; i < count; i++) values[i] -= signal.values[i];
    return isNoise(values, noiseBound, HARMLESS_SHARE * range);
  };
  const highestHz = 0.5 / signal.intervalS;
  let lowHz = LOWEST_CUTOFF / signal.intervalS, highHz = highestHz;
  if (count < LEAST_READINGS || !fits(highHz)) return Infinity;
  while (highHz > CUTOFF_RESOLUTION * lowHz) {
    const middleHz = Math.sqrt(lowHz * highHz);
    if (fits(middleHz)) highHz = middleHz;
    else lowHz = middleHz;
  }
  // Two digits, so that the printed cutoff reproduces the result exactly.
  return Number(Math.min(highestHz, CUTOFF_MARGIN * highHz).toPrecision(2));
}

/** Whether the means of 1, 2, 4, ... successive residuals all stay as small as noise would. */
function isNoise(means: Float64Array, noiseBound: number, harmless: number): boolean {
  for (let width = 1, count = means.length; count > 0; width *= 2, count >>= 1) {
    const bound = Math.max(harmless, noiseBound / Math.sqrt(width));
    for (let i = 0; i < count; i++) if (Math.abs(means[i]) > bound) return false;
    for (let i = 0; 2 * i + 1 < count; i++) means[i] = (means[2 * i] + means[2 * i + 1]) / 2;
  }
  return true;
}
