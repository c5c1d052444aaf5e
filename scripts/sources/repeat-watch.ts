// Watches a video's pixels for repeated frames, by a sparse sample of them.

import { RepeatFinder } from "./repeat-finder.ts";

/** Enough for some twenty to fall on the edges of a moving marker. */
const SAMPLE_COUNT = 16_000;
/** Noise and compression change a pixel by less. */
const NOISE_LEVELS = 12;
/** The change when ten samples lie on edges that move by a third of a pixel. */
const LEAST_MOTION = 150;
/** After so many steps without repeats, watching one stretch of frames in eight is enough. */
const CLEAN_STEPS = 150;
const [STRETCH_FRAMES, STRETCHES] = [32, 8];

/** The Euclidean distance, which grows with the motion itself, over the samples that changed. */
function change(a: Uint8Array, b: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) {
    const step = a[at] - b[at];
    if (Math.abs(step) > NOISE_LEVELS) sum += step * step;
  }
  return Math.sqrt(sum);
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
  let frame = 0;
  return (luma, timeS) => {
    const isDue = frame++ % (STRETCH_FRAMES * STRETCHES) < STRETCH_FRAMES;
    if (finder.isSure || (finder.stepCount > CLEAN_STEPS && !isDue)) return false;
    const samples = new Uint8Array(count);
    for (let at = 0; at < count; at++) samples[at] = luma[places[at]];
    finder.add(samples, timeS);
    return finder.isSure;
  };
}
