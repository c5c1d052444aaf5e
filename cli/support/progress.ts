import { showStatus } from "./terminal.ts";

const QUIET_START_MS = 300;
const REDRAW_MS = 100;

/** Progress on the status line. Shows nothing unless standard error is a terminal. */
export class Progress implements Disposable {
  readonly #label: string;
  readonly #total?: number;
  readonly #startedMs = performance.now();
  #nextDrawMs = this.#startedMs + QUIET_START_MS;

  constructor(label: string, total?: number) {
    this.#label = label;
    this.#total = total;
  }

  /** Cheap enough to call for every frame or row. */
  update(done: number, detail = "", total = this.#total): void {
    const nowMs = performance.now();
    if (nowMs < this.#nextDrawMs) return;
    this.#nextDrawMs = nowMs + REDRAW_MS;
    let amount = `${done}`;
    if (total && done > 0 && done <= total) {
      const leftS = Math.ceil((nowMs - this.#startedMs) / 1000 * (total - done) / done);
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
