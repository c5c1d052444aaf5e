// The correlation of two signals at every offset, by FFT. Gaps count for nothing.
import FFT from "npm:fft.js@4.0.4";
import { spreadOf } from "./statistics.ts";
import { interpolate, type Signal } from "./signal.ts";

/** How alike two signals are when the second is delayed by each of some evenly spaced lags. */
export interface Correlation {
  firstLagS: number;
  stepS: number;
  /** Pearson's r over the overlap; NaN where too little overlaps to judge. */
  r: Float64Array;
  /** The share of its motion that one signal has within the overlap: the larger of the two. */
  overlap: Float64Array;
}

/** The longest FFT, which bounds the time and the memory. The lag is refined afterwards. */
const MOST_STEPS = 2 ** 19;
/** The overlap must hold these shares of the motion of either signal, and of the shorter's time. */
const LEAST_MOTION_SHARE = 0.3;
const LEAST_TIME_SHARE = 0.25;
/** A smaller share of a signal's variance is the FFT's rounding error. */
const ROUNDING_SHARE = 1e-6;

/** Correlates two signals, each of at least two readings. */
export function correlate(first: Signal, second: Signal): Correlation {
  const spanS = ({ timeS }: Signal) => timeS.at(-1)! - timeS[0];
  const stepS = Math.max(first.intervalS / 2, (spanS(first) + spanS(second)) / (MOST_STEPS - 8));
  const [a, b] = [first, second].map((signal) => onGrid(signal, stepS));
  const lagCount = a.length + b.length - 1;
  const fft = new FFT(2 ** Math.ceil(Math.log2(lagCount + 2)));
  // Of each signal: whether it is there, its values and their squares.
  const [ofA, ofB] = [a, b.toReversed()].map((grid) =>
    [0, 1, 2].map((power) => {
      const padded = new Float64Array(fft.size), spectrum = new Float64Array(2 * fft.size);
      grid.forEach((value, i) => padded[i] = Number.isNaN(value) ? 0 : value ** power);
      fft.realTransform(spectrum, padded);
      fft.completeSpectrum(spectrum);
      return spectrum;
    })
  );
  const sums = (powerA: number, powerB: number) => convolve(fft, ofA[powerA], ofB[powerB]);
  const [count, products] = [sums(0, 0), sums(1, 1)];
  const [sumA, squaresA, sumB, squaresB] = [sums(1, 0), sums(2, 0), sums(0, 1), sums(0, 2)];
  // The grids are standardised, so each one's count is also its sum of squares.
  const [countA, countB] = [ofA[0][0], ofB[0][0]];
  const r = new Float64Array(lagCount).fill(NaN), overlap = new Float64Array(lagCount);
  for (let k = 0; k < lagCount; k++) {
    const motionA = squaresA[k] - sumA[k] ** 2 / count[k];
    const motionB = squaresB[k] - sumB[k] ** 2 / count[k];
    overlap[k] = Math.min(1, Math.max(motionA / countA, motionB / countB));
    const isEnough = overlap[k] >= LEAST_MOTION_SHARE &&
      count[k] >= LEAST_TIME_SHARE * Math.min(countA, countB);
    if (isEnough && Math.min(motionA / countA, motionB / countB) > ROUNDING_SHARE) {
      r[k] = (products[k] - sumA[k] * sumB[k] / count[k]) / Math.sqrt(motionA * motionB);
    }
  }
  const firstLagS = first.timeS[0] - second.timeS[0] - (b.length - 1) * stepS;
  return { firstLagS, stepS, r, overlap };
}

/** The signal's mean in each step, with mean 0 and variance 1 overall, and NaN in its gaps. */
function onGrid(signal: Signal, stepS: number): Float64Array {
  const { timeS, values } = signal;
  const length = Math.round((timeS.at(-1)! - timeS[0]) / stepS) + 1;
  const grid = interpolate(signal, Float64Array.from({ length }, (_, i) => timeS[0] + i * stepS));
  if (stepS > 2 * signal.intervalS) {
    const sums = new Float64Array(length), counts = new Float64Array(length);
    timeS.forEach((atS, i) => {
      const step = Math.round((atS - timeS[0]) / stepS);
      sums[step] += values[i];
      counts[step]++;
    });
    counts.forEach((count, step) => grid[step] = count > 0 ? sums[step] / count : grid[step]);
  }
  const { mean, sd } = spreadOf(grid);
  return grid.map((value) => (value - mean!) / sd!);
}

function convolve(fft: FFT, a: Float64Array, b: Float64Array): Float64Array {
  const product = new Float64Array(a.length), complex = new Float64Array(a.length);
  for (let i = 0; i < a.length; i += 2) {
    product[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
    product[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
  }
  fft.inverseTransform(complex, product);
  return fft.fromComplexArray(complex, new Float64Array(fft.size));
}
