/** It is no package's bar, since its line is shared with notices, rows and the viewer's reading. */
import { showStatus } from "./terminal.ts";

const QUIET_START_MS = 300;
const REDRAW_MS = 100;
const LONGEST_LABEL = 40;

/** The pace of each task is taken from its first call on, since starting up says nothing of it. */
const starts = new Map<string, { done: number; atMs: number }>();
let drawnMs = -Infinity;

/** Shows progress if standard error is a terminal. Cheap enough to call for every frame or row. */
export function showProgress(label: string, done: number, total?: number, detail = ""): void {
  const nowMs = performance.now(), first = starts.getOrInsert(label, { done, atMs: nowMs });
  if (nowMs < first.atMs + QUIET_START_MS || nowMs < drawnMs + REDRAW_MS) return;
  drawnMs = nowMs;
  let amount = `${done}`;
  if (total && done > first.done && done <= total) {
    const leftS = Math.ceil((nowMs - first.atMs) / 1000 * (total - done) / (done - first.done));
    const left = leftS < 120 ? `${leftS} s` : `${Math.round(leftS / 60)} min`;
    amount = `${Math.floor(100 * done / total)}%, ${left} left`;
  }
  // A long path would push the figures off the line.
  const name = label.length > LONGEST_LABEL ? `…${label.slice(1 - LONGEST_LABEL)}` : label;
  showStatus(`${name}: ${amount}  ${detail}`);
}

export function endProgress(): void {
  starts.clear();
  showStatus("");
}
