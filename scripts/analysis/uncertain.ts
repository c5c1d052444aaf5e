import { meanOf, spreadOf } from "../math/statistics.ts";

/** A figure with its standard uncertainty, in the same unit. */
export interface Uncertain {
  /** The best estimate. */
  value: number;
  /** One standard deviation of its error. */
  uncertainty: number;
}

/** The standard deviation of a value that may lie anywhere within a span of 1. */
export const UNIFORM_SD = 1 / Math.sqrt(12);

/** A figure, and the part of its uncertainty that a mean over repeats would reduce. */
export interface Figure extends Uncertain {
  noise: number;
}

/** A figure with its noise and the errors that repeats share; null if any could not be found. */
export function figure(value: number, noise: number, ...shared: number[]): Figure | null {
  const uncertainty = Math.hypot(noise, ...shared);
  return Number.isFinite(value + uncertainty) ? { value, uncertainty, noise } : null;
}

/** The part of a figure's uncertainty that no mean reduces. */
export function sharedPart({ uncertainty, noise = 0 }: Uncertain & { noise?: number }): number {
  return Math.sqrt(Math.max(0, uncertainty ** 2 - noise ** 2));
}

/** One figure less another, whose errors are apart from its own. */
export function difference(a?: Figure | null, b?: Figure | null): Figure | null {
  if (!a || !b) return null;
  return figure(a.value - b.value, Math.hypot(a.noise, b.noise), sharedPart(a), sharedPart(b));
}

/** A figure times an exact factor. */
export function scaled(one: Figure | null, factor: number): Figure | null {
  return one && figure(factor * one.value, Math.abs(factor) * one.noise, factor * sharedPart(one));
}

/** The mean of the repeats that are known. Their scatter stands for their noise, if it is larger. */
export function meanFigure(
  repeats: readonly (Uncertain & { noise?: number } | null)[],
): Figure | null {
  const known = repeats.filter((one) => one !== null);
  const { mean, sd, count } = spreadOf(known.map(({ value }) => value));
  const noise = Math.max(sd ?? 0, Math.sqrt(meanOf(known.map(({ noise = 0 }) => noise ** 2))));
  return figure(mean ?? NaN, noise / Math.sqrt(count), meanOf(known.map(sharedPart)));
}

/** The largest of `count` normal errors is about this many standard deviations. */
export function largestSigmas(count: number): number {
  return Math.sqrt(2 * Math.log(count));
}

/** Two noisy readings of one value stay within so many standard deviations: 99.5% do. */
export const NOISE_SPAN_SIGMAS = 4;

/** A difference of more standard deviations than this is not chance. */
export const CHANCE_SIGMAS = 3;
