/** Seconds on a clock that never jumps, and that all of this process's threads share. */
export function hostTimeS(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}

/** What a camera's frame has beside the rest. */
export interface Clocked {
  /** The host's time at the source's time 0, judged by the promptest recent frame. */
  originS: number;
}

/** Longer than a busy machine stays behind, and too short for a camera's clock to drift. */
const REMEMBERED_S = 30;

/** What to add to a camera's timestamp to get the host's time at which the frame was ready. */
export class ClockOffset {
  /** The least of this period, and of the one before. */
  #leastS = [Infinity, Infinity];
  #periodEndS = -Infinity;

  /** Takes the timestamp of a frame that was read at `nowS`. It may have waited, but was not early. */
  add(timeS: number, nowS: number): void {
    if (nowS >= this.#periodEndS) {
      this.#leastS = [Infinity, this.#leastS[0]];
      this.#periodEndS = nowS + REMEMBERED_S;
    }
    this.#leastS[0] = Math.min(this.#leastS[0], nowS - timeS);
  }

  get seconds(): number {
    return Math.min(...this.#leastS);
  }
}
