import { gapAfter, type Signal } from "./signal.ts";
import { median } from "../common/statistics.ts";

const SAMPLED_WINDOWS = 5000;
/** The median of the absolute value of a standard normal variable. */
const NORMAL_MEDIAN = 0.6745;

/**
 * The standard deviation of the noise, from differences that cancel smooth motion. Low orders
 * suffer from quick motion and high orders from corners, so the lesser of two estimates is taken.
 */
export function estimateNoise(signal: Signal): number {
  return Math.min(noiseFromDifferences(signal, 2), noiseFromDifferences(signal, 6)) || 0;
}

function noiseFromDifferences({ timeS, values, intervalS }: Signal, order: number): number {
  const sizes: number[] = [];
  const stride = Math.ceil(values.length / SAMPLED_WINDOWS);
  for (let start = 0; start + order < values.length; start += stride) {
    let difference = 0, gain = 0;
    for (let i = start; i <= start + order; i++) {
      let weight = 1;
      for (let j = start; j <= start + order; j++) {
        if (j !== i) weight *= intervalS / (timeS[i] - timeS[j]);
      }
      difference += weight * (values[i] - values[start]);
      gain += weight * weight;
    }
    sizes.push(Math.abs(difference) / Math.sqrt(gain));
  }
  return median(sizes) / NORMAL_MEDIAN;
}

/** The indices of lone readings that leap more than `least` away from steady neighbours and back. */
export function findSpikes(signal: Signal, least: number): number[] {
  const { values } = signal, spikes: number[] = [];
  for (let i = 2; i + 2 < values.length; i++) {
    const out = values[i] - values[i - 1], back = values[i] - values[i + 1];
    const leap = Math.min(Math.abs(out), Math.abs(back));
    if (leap <= least || out * back < 0 || gapAfter(signal, i - 1) || gapAfter(signal, i)) continue;
    const around = Math.max(
      Math.abs(values[i - 1] - values[i - 2]),
      Math.abs(values[i + 2] - values[i + 1]),
    );
    if (leap > 4 * around) spikes.push(i);
  }
  return spikes;
}
