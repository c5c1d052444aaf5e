// The reading on one line of the terminal, rewritten in place.

import type { Display } from "./display.ts";
import type { Figure } from "./panel.ts";

const REDRAW_MS = 100;
const ERASE_LINE = "\r\x1b[K";

/** The line for what is on show, at most `columns` wide. */
export function statusText(display: Display, columns: number): string {
  const { panel, controls } = display;
  const rateHz = display.history.rateHz(performance.now());
  const parts = [
    controls.recording && (controls.recording === "recording" ? "● REC" : "○ not recording"),
    panel && figureText(panel.readout),
    panel?.status.text,
    rateHz !== null && `${rateHz.toFixed(0)} fps`,
    controls.droppedFrames && `${controls.droppedFrames} dropped`,
  ];
  // File names and the like must not be able to send the terminal commands.
  const line = parts.filter(Boolean).join("  |  ").replace(/\p{Cc}/gu, " ");
  return [...line].slice(0, columns).join("");
}

function figureText({ label, text, unit = "" }: Figure): string {
  if (text === null) return `${label} ${"–".padStart(6)} `;
  return `${label} ${text.padStart(6)}${/^\p{L}/u.test(unit) ? " " : ""}${unit}`;
}

/** Keeps the line on standard error up to date, ten times a second. */
export class StatusLine {
  #shown = "";
  #timer: ReturnType<typeof setInterval>;

  constructor(display: Display) {
    this.#timer = setInterval(() => this.#write(statusText(display, columns() - 1)), REDRAW_MS);
    Deno.unrefTimer(Number(this.#timer));
  }

  /** Makes room for other output. The line comes back by itself. */
  erase(): void {
    this.#write("");
  }

  /** Erases the line for good. */
  close(): void {
    clearInterval(this.#timer);
    this.erase();
  }

  #write(line: string): void {
    if (line === this.#shown) return;
    this.#shown = line;
    try {
      Deno.stderr.writeSync(new TextEncoder().encode(ERASE_LINE + line));
    } catch {
      // A closed terminal must not end a recording.
    }
  }
}

function columns(): number {
  try {
    return Deno.consoleSize().columns || 80;
  } catch {
    return 80;
  }
}
