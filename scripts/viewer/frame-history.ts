/** How much time the scrolling plot shows. */
export const PLOT_SPAN_S = 20;

/** Holds the plot's span at 1,000 frames a second. */
const CAPACITY = 20_480;
const RATE_WINDOW_MS = 2000;
/** A pause this long, and this many times the shortest, is a camera's dropped frames. */
const GAP = { leastS: 0.25, leastIntervals: 5 };

/** The latest frames' values and arrival times, in constant memory. */
export class FrameHistory {
  #index = new Float64Array(CAPACITY);
  #timeS = new Float64Array(CAPACITY);
  #value = new Float64Array(CAPACITY);
  #arrivedMs = new Float64Array(CAPACITY);
  #first = 0;
  #end = 0;

  /** Adds a frame, and forgets those at or after it: a replay may step back or loop. */
  add(index: number, timeS: number, value: number | null, nowMs: number): void {
    while (this.#end > this.#first && this.#index[(this.#end - 1) % CAPACITY] >= index) this.#end--;
    const slot = this.#end++ % CAPACITY;
    this.#first = Math.max(this.#first, this.#end - CAPACITY);
    this.#index[slot] = index;
    this.#timeS[slot] = timeS;
    this.#value[slot] = value ?? NaN;
    this.#arrivedMs[slot] = nowMs;
  }

  /** Time and value in turn, over the plot's span. NaN marks a gap, and frames that were skipped. */
  trace(): Float64Array<ArrayBuffer> {
    const fromS = this.#timeS[(this.#end - 1) % CAPACITY] - PLOT_SPAN_S;
    const start = this.#firstWhere((slot) => this.#timeS[slot] >= fromS);
    const stepAt = (values: Float64Array, at: number) =>
      at > start ? values[at % CAPACITY] - values[(at - 1) % CAPACITY] : 0;
    let shortestS = Infinity;
    for (let at = start; at < this.#end; at++) {
      shortestS = Math.min(shortestS, stepAt(this.#timeS, at) || Infinity);
    }
    const gapS = Math.max(GAP.leastS, GAP.leastIntervals * shortestS);
    const trace: number[] = [];
    for (let at = start; at < this.#end; at++) {
      const slot = at % CAPACITY;
      const skipped = stepAt(this.#index, at) > 1 || stepAt(this.#timeS, at) > gapS;
      if (skipped) trace.push(this.#timeS[slot], NaN);
      trace.push(this.#timeS[slot], this.#value[slot]);
    }
    return new Float64Array(trace);
  }

  /** Frames a second by the clock on the wall, lately. Null while they are not flowing. */
  rateHz(nowMs: number): number | null {
    const start = this.#firstWhere((slot) => this.#arrivedMs[slot] >= nowMs - RATE_WINDOW_MS);
    const last = this.#end - 1;
    if (last <= start) return null;
    const spanMs = this.#arrivedMs[last % CAPACITY] - this.#arrivedMs[start % CAPACITY];
    return spanMs > 0 ? (last - start) * 1000 / spanMs : null;
  }

  /** Where the latest unbroken run of frames that pass `test` starts. */
  #firstWhere(test: (slot: number) => boolean): number {
    let start = this.#end;
    while (start > this.#first && test((start - 1) % CAPACITY)) start--;
    return start;
  }
}
