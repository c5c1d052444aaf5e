// Decides which of a camera's frames to leave out, so that they never queue up.
//
// While the consumer is busy, frames wait in the driver and the pipe. A frame's age is how much later
// it is read than the promptest frame so far was, by the camera's own timestamps.

/** A consumer that stumbles may fall this far behind and catch up, without losing a frame. */
const ALLOWED_AGE_S = 0.5;
/** One that stays behind for this long is slow, and gets only the newest frames. */
const CATCH_UP_S = 2;
/** It counts as quick again after keeping up for this long. */
const PROBATION_S = 1;
/** Skipping never goes on for longer than this, whatever the timestamps say. */
const LONGEST_SKIP_S = 0.5;
const KNOWN_INTERVALS = 9;

export class FrameSkipper {
  /** Frames left out here, and those that the driver lost for want of buffers meanwhile. */
  droppedFrames = 0;
  #intervalsS: number[];
  #offsetS: number;
  #last?: { timeS: number; ageS: number };
  #behindSinceS?: number;
  #slowUntilS = -Infinity;
  #skipping?: { sinceS: number; ageS: number };
  #hasTaken = false;

  /** `first` is a frame that was read as soon as it came. */
  constructor(fps: number, first: { timeS: number; nowS: number }) {
    this.#intervalsS = [1 / fps];
    this.#offsetS = first.nowS - first.timeS;
  }

  /** Whether to take the frame stamped `timeS`, which is offered at `nowS` on another clock. */
  takes(timeS: number, nowS: number): boolean {
    this.#offsetS = Math.min(this.#offsetS, nowS - timeS);
    const ageS = nowS - timeS - this.#offsetS;
    const intervalS = this.#noteInterval(timeS, ageS);
    // At this age a newer frame is sure to be waiting.
    const isBehind = ageS > 1.25 * intervalS;
    this.#behindSinceS = isBehind ? this.#behindSinceS ?? nowS : undefined;
    const mustSkip = isBehind && (
      this.#skipping !== undefined || nowS < this.#slowUntilS || ageS > ALLOWED_AGE_S ||
      nowS - (this.#behindSinceS ?? nowS) > CATCH_UP_S
    );
    if (mustSkip) {
      const skipping = this.#skipping ??= { sinceS: nowS, ageS };
      if (nowS - skipping.sinceS < LONGEST_SKIP_S) {
        // What came before the first frame was asked for is no loss.
        if (this.#hasTaken) this.droppedFrames++;
        if (this.#hasTaken) this.#slowUntilS = nowS + PROBATION_S;
        return false;
      }
      // Skipping gained nothing, so the frames are fresh and the camera's clock has slipped.
      if (ageS > skipping.ageS - intervalS) this.#offsetS += ageS;
    }
    this.#skipping = undefined;
    return this.#hasTaken = true;
  }

  /** The usual interval. In dim light a webcam slows down by itself, which loses no frame. */
  #noteInterval(timeS: number, ageS: number): number {
    const last = this.#last;
    this.#last = { timeS, ageS };
    const usualS = this.#intervalsS.toSorted((a, b) => a - b)[this.#intervalsS.length >> 1];
    if (!last || timeS <= last.timeS) return usualS;
    const missed = Math.round((timeS - last.timeS) / usualS) - 1;
    if (missed > 0 && last.ageS > 2 * usualS) this.droppedFrames += this.#hasTaken ? missed : 0;
    else this.#intervalsS = [...this.#intervalsS.slice(1 - KNOWN_INTERVALS), timeS - last.timeS];
    return usualS;
  }
}
