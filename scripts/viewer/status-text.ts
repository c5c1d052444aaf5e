import type { Display } from "./display.ts";
import type { Figure } from "./panel.ts";

/** What is on show, as one line for a terminal. */
export function statusText({ panel, controls, history }: Display): string {
  const rateHz = history.rateHz(performance.now());
  const parts = [
    controls.recording && (controls.recording === "recording" ? "● REC" : "○ not recording"),
    panel && figureText(panel.readout),
    panel?.status.text,
    rateHz !== null && `${rateHz.toFixed(0)} fps`,
    controls.droppedFrames && `${controls.droppedFrames} dropped`,
  ];
  return parts.filter(Boolean).join("  |  ");
}

function figureText({ label, text, unit = "" }: Figure): string {
  if (text === null) return `${label} ${"–".padStart(6)} `;
  return `${label} ${text.padStart(6)}${/^\p{L}/u.test(unit) ? " " : ""}${unit}`;
}
