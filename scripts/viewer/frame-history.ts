/** How much time the scrolling plot shows. */
export const PLOT_SPAN_S = 20;

/** Holds the plot's span at 1,000 frames a second. */
const CAPACITY = 20_480;
const RATE_WINDOW_MS = 2000;
/** A pause this long, and this many times the shortest, is a camera's dropped frames. */
const DROPOUT = { leastS: 0.25, leastIntervals: 5 };

/** The latest frames' values and arrival times, in bounded memory. */
export class FrameHistory {
  #frames: { index: number; timeS: number; value: number; arrivedMs: number }[] = [];

  /** Adds a frame, and forgets those at or after it: a replay may step back or loop. */
  add(index: number, timeS: number, value: number | null, arrivedMs: number): void {
    const frames = this.#frames;
    frames.length = frames.findLastIndex((frame) => frame.index < index) + 1;
    frames.push({ index, timeS, value: value ?? NaN, arrivedMs });
    if (frames.length > 1.25 * CAPACITY) frames.splice(0, frames.length - CAPACITY);
  }

  /** Time and value in turn, over the plot's span. NaN is a gap or, at the next frame's time, a seek. */
  trace(): Float64Array<ArrayBuffer> {
    const shown = this.#since("timeS", (this.#frames.at(-1)?.timeS ?? 0) - PLOT_SPAN_S);
    const stepsS = shown.map(({ timeS }, i) => timeS - shown[i - 1]?.timeS);
    const shortestS = stepsS.reduce((least, stepS) => Math.min(least, stepS || Infinity), Infinity);
    const gapS = Math.max(DROPOUT.leastS, DROPOUT.leastIntervals * shortestS), trace: number[] = [];
    shown.forEach(({ index, timeS, value }, i) => {
      if (index - shown[i - 1]?.index > 1) trace.push(timeS, NaN);
      else if (stepsS[i] > gapS) trace.push(timeS - stepsS[i] / 2, NaN);
      trace.push(timeS, value);
    });
    return new Float64Array(trace);
  }

  /** Frames a second by the clock on the wall, lately. Null while they are not flowing. */
  rateHz(nowMs: number): number | null {
    const lately = this.#since("arrivedMs", nowMs - RATE_WINDOW_MS);
    const spanMs = lately[lately.length - 1]?.arrivedMs - lately[0]?.arrivedMs;
    return spanMs > 0 ? (lately.length - 1) * 1000 / spanMs : null;
  }

  #since(clock: "timeS" | "arrivedMs", from: number) {
    return this.#frames.slice(this.#frames.findLastIndex((frame) => frame[clock] < from) + 1);
  }
}
