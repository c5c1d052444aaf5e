/** Where a recording was paused, a watcher waits no longer than this. */
const LONGEST_WAIT_MS = 2000;
/** Further behind than this, play goes on from where it is rather than racing to catch up. */
const LONGEST_LAG_MS = 250;
/** Timers overflow at 2^31 ms. */
const LONGEST_TIMER_MS = 2 ** 30;

/** Holds frames back to the speed at which they were filmed. Every wait can be cut short. */
export class Pacer {
  #last?: { timeS: number; dueMs: number };
  #wake?: () => void;

  /** Waits until a frame of this time is due, counting from the one before. */
  async waitForTime(timeS: number): Promise<void> {
    const nowMs = performance.now();
    const last = this.#last ?? { timeS, dueMs: nowMs };
    const intervalMs = Math.min(Math.max(0, (timeS - last.timeS) * 1000), LONGEST_WAIT_MS);
    const dueMs = Math.max(last.dueMs + intervalMs, nowMs - LONGEST_LAG_MS);
    this.#last = { timeS, dueMs };
    if (dueMs > nowMs) await this.wait(dueMs - nowMs);
  }

  /** Waits so long, or with no argument until `wake`. */
  wait(durationMs = Infinity): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(durationMs, LONGEST_TIMER_MS));
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Ends the wait, and starts the count afresh. */
  wake(): void {
    this.#last = undefined;
    this.#wake?.();
  }
}
