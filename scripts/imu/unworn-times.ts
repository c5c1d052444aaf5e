// When the glasses were off. Only gaze.csv says so, but it holds for the eye states too.

import { TimedRecords } from "./timed-records.ts";
import { SAME_MOMENT_NS } from "./timestamps.ts";

export class UnwornTimes {
  readonly #times = new TimedRecords(0);

  add(timeNs: number): void {
    this.#times.push(timeNs, []);
  }

  /** Call after the last {@linkcode add}. */
  finish(): void {
    this.#times.sort();
  }

  has(timeNs: number): boolean {
    const index = this.#times.lastUpTo(timeNs + SAME_MOMENT_NS);
    return index >= 0 && this.#times.timeNs(index) >= timeNs - SAME_MOMENT_NS;
  }
}
