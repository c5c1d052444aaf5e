// Watches a video's pixels for repeated frames, at a cost that does not grow with their number.

import { RepeatFinder } from "./repeat-finder.ts";

/** Enough for some twenty to fall on the edges of a moving marker. */
const SAMPLE_COUNT = 16_000;
/** Noise and compression change a pixel by less. */
const NOISE_LEVELS = 16;
/** The sum of the changes beyond that, when a few edges move by a third of a pixel. */
const LEAST_MOTION = 100;

function change(a: Uint8Array, b: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) {
    const excess = Math.abs(a[at] - b[at]) - NOISE_LEVELS;
    if (excess > 0) sum += excess;
  }
  return sum;
}

/** Gives a function that takes each frame's luma, and says true once: when repeats are certain. */
export function repeatWatch(
  { width, height }: { width: number; height: number },
): (luma: Uint8Array, timeS: number) => boolean {
  const finder = new RepeatFinder(change, LEAST_MOTION);
  const count = Math.min(SAMPLE_COUNT, width * height);
  // Steps of the golden ratio keep the samples out of line with any upright edge.
  const places = Uint32Array.from(
    { length: count },
    (_, n) => Math.floor(n * height / count) * width + Math.floor(n * 0.618034 % 1 * width),
  );
  return (luma, timeS) => {
    if (finder.isSure) return false;
    const samples = new Uint8Array(count);
    for (let at = 0; at < count; at++) samples[at] = luma[places[at]];
    finder.add(samples, timeS);
    return finder.isSure;
  };
}
