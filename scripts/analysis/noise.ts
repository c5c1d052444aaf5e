import { median } from "../math/statistics.ts";
import { gapAfter, type Signal } from "../math/signal.ts";

/** Enough for a median within 2%, however long the signal. */
const SAMPLED_WINDOWS = 5000;
/** The median of the absolute value of a standard normal variable. */
const NORMAL_MEDIAN = 0.6745;
/** A spike leaps by so many standard deviations of the noise, which noise itself never does. */
export const SPIKE_SIGMAS = 10;
/** And by so many times the moves beside it, which a sharp but true peak does not. */
const SPIKE_RATIO = 4;
/** The highest order is rough, so it counts only if it finds so many times less noise. */
const HIGH_ORDER_GAIN = 3;

/**
 * The standard deviation of the noise, from differences that cancel smooth motion. Low orders
 * suffer from quick motion and high orders from corners, so the least estimate is taken.
 */
export function estimateNoise(signal: Signal): number {
  const [second, sixth, high] = [2, 6, 14].map((order) => noiseFromDifferences(signal, order));
  const noise = Math.min(second, sixth) || 0;
  // Only this cancels a cycle of four or five frames. It is too rough to be used for less.
  return high < noise / HIGH_ORDER_GAIN ? high : noise;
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

/**
 * The signal without the lone readings that leap more than `least` away from steady neighbours,
 * and when those were. The mean of its neighbours stands in for each.
 */
export function withoutSpikes(signal: Signal, least: number) {
  const { values, timeS } = signal, last = values.length - 1, spikesS: number[] = [];
  let mended = values;
  for (let i = 0; last >= 4 && i <= last; i++) {
    // The first and last reading have neighbours on one side only.
    const before = i > 0 ? i - 1 : 1, after = i < last ? i + 1 : last - 1;
    const out = values[i] - values[before], back = values[i] - values[after];
    const leap = Math.min(Math.abs(out), Math.abs(back));
    if (leap <= least || out * back < 0) continue;
    if (gapAfter(signal, Math.min(i, before)) || gapAfter(signal, Math.min(i, after))) continue;
    const around = Math.max(
      ...[before, after].map((next) => Math.abs(values[2 * next - i] - values[next]) || 0),
    );
    if (leap <= SPIKE_RATIO * around) continue;
    if (mended === values) mended = values.slice();
    mended[i] = (values[before] + values[after]) / 2;
    spikesS.push(timeS[i]);
  }
  return { signal: { ...signal, values: mended }, spikesS };
}
