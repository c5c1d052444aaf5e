import { showStatus } from "./terminal.ts";

const QUIET_START_MS = 300;
const REDRAW_MS = 100;
const LONGEST_LABEL = 40;

/**
 * Progress on the status line. Shows nothing unless standard error is a terminal. It is no package's
 * bar, since that line is shared with notices, rows and the viewer's reading.
 */
export class Progress implements Disposable {
  readonly #label: string;
  readonly #total?: number;
  /** The pace is taken from the first update on, since starting up says nothing of it. */
  #first?: { done: number; atMs: number };
  #nextDrawMs = performance.now() + QUIET_START_MS;

  constructor(label: string, total?: number) {
    // A long path would push the figures off the line.
    this.#label = label.length > LONGEST_LABEL ? `…${label.slice(1 - LONGEST_LABEL)}` : label;
    this.#total = total;
  }

  /** Cheap enough to call for every frame or row. */
  update(done: number, detail = "", total = this.#total): void {
    const nowMs = performance.now();
    const first = this.#first ??= { done, atMs: nowMs };
    if (nowMs < this.#nextDrawMs) return;
    this.#nextDrawMs = nowMs + REDRAW_MS;
    let amount = `${done}`;
    if (total && done > first.done && done <= total) {
      const leftS = Math.ceil((nowMs - first.atMs) / 1000 * (total - done) / (done - first.done));
      const left = leftS < 120 ? `${leftS} s` : `${Math.round(leftS / 60)} min`;
      amount = `${Math.floor(100 * done / total)}%, ${left} left`;
    }
    showStatus(`${this.#label}: ${amount}  ${detail}`);
  }

  close(): void {
    showStatus("");
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
