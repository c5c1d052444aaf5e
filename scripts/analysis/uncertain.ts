/** A figure with its standard uncertainty, in the same unit. */
export interface Uncertain {
  /** The best estimate. */
  value: number;
  /** One standard deviation of its error. */
  uncertainty: number;
}

/** The standard deviation of a value that may lie anywhere within a span of 1. */
export const UNIFORM_SD = 1 / Math.sqrt(12);

/** The figure, or null if it or its uncertainty could not be found. */
export function uncertain(value: number, uncertainty: number): Uncertain | null {
  return Number.isFinite(value + uncertainty) ? { value, uncertainty } : null;
}

/** The largest of `count` normal errors is about this many standard deviations. */
export function largestSigmas(count: number): number {
  return Math.sqrt(2 * Math.log(count));
}

/** Two noisy readings of one value stay within so many standard deviations: 99.5% do. */
export const NOISE_SPAN_SIGMAS = 4;

/** A difference of more standard deviations than this is not chance. */
export const CHANCE_SIGMAS = 3;
