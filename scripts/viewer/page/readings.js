// Writes the state's words and numbers into the page.

import { create, element, setList, setOptionalText, setText } from "./surface.js";

/** @typedef {import("../page-update.ts").PageState} PageState */

/** More characters than this do not fit in the largest type. */
const SHORT_READOUT = 6;

/** @param {PageState} state */
export function showReadings(state) {
  document.title = [state.title, state.subject, "Goniotag"].filter(Boolean).join(" · ");
  setText("title", state.title);
  setText("subject", state.subject);
  setText("rate", state.rateHz === null ? "no new frames" : `${state.rateHz.toFixed(1)} fps`);
  setOptionalText("dropped", state.droppedFrames ? `${state.droppedFrames} dropped` : "");
  const light = { recording: "Recording", paused: "Not recording" };
  setOptionalText("recording", state.recording && light[state.recording]);
  element("recording").dataset.state = state.recording ?? "";
  setList("notices", state.notices.toReversed(), (text) => create("li", text));
  element("chart").hidden = !state.plot && !state.bench;
  element("chart").toggleAttribute("data-sensor", !!state.sensor);
  if (state.plot) setText("plot-label", caption(state.plot));
  if (state.plot && state.sensor) {
    setText("sensor-label", caption(state.sensor));
    setText("loop-label", `${state.plot.label} against ${state.sensor.label}`);
  }
  if (state.frame) showFrame(state.frame, state.frameCount);
}

/**
 * Marks all that is on the page as past, so that nobody takes it for a live reading.
 * @param {string} farewell
 */
export function showEnd(farewell) {
  document.body.classList.add("ended");
  setOptionalText("farewell", farewell);
  setText("rate", "stopped");
  element("recording").hidden = true;
  for (const control of document.querySelectorAll("button, input")) {
    control.toggleAttribute("disabled", true);
  }
}

/**
 * @param {NonNullable<PageState["frame"]>} shown
 * @param {number | undefined} frameCount
 */
function showFrame(shown, frameCount) {
  const { readout, status, figures = [], notes = [], progress, index, timeS } = shown;
  const unit = readout.text === null ? "" : readout.unit ?? "";
  setText("readout-label", readout.label);
  setText("readout-text", readout.text ?? "–");
  setText("readout-unit", unit);
  element("readout").toggleAttribute("data-absent", readout.text === null);
  element("readout").toggleAttribute("data-long", (readout.text ?? "").length > SHORT_READOUT);
  element("readout-unit").toggleAttribute("data-word", isWord(unit));
  setText("status", status.text);
  element("status").dataset.tone = status.tone;
  setOptionalText("advice", shown.advice?.join("\n"));

  setList("figures", figures, ({ label, text, unit = "" }) => [
    create("dt", label),
    create("dd", text === null ? "–" : `${text}${isWord(unit) ? " " : ""}${unit}`),
  ]);

  setList("notes", notes, ({ heading, lines }) => [
    create("h2", heading),
    create("ul", ...lines.map((line) => create("li", line))),
  ]);

  element("progress").hidden = !progress;
  if (progress) {
    setText("progress-label", progress.label);
    setText("progress-text", `${Math.round(progress.fraction * 100)}%`);
    element("progress-bar").setAttribute("value", String(progress.fraction));
  }

  // Padded with spaces as wide as digits, so that the seek bar keeps its length.
  const digits = String(frameCount ?? 0).length;
  const frame = String(index).padStart(digits, "\u2007");
  setText("position", `${timeS.toFixed(2).padStart(digits + 2, "\u2007")} s  ·  frame ${frame}`);
}

/** @param {import("../panel.ts").PlotAxis} axis */
function caption({ label, unit }) {
  return unit ? `${label} (${unit})` : label;
}

/** @param {string} unit */
function isWord(unit) {
  return unit !== "" && !"°%".includes(unit);
}
