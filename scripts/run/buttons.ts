import type { FrameSource } from "../sources/frame.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import { type Button, QUIT_BUTTON } from "../viewer/panel.ts";

interface State {
  kind: FrameSource["kind"];
  settings: MeasureSettings;
  hasRecorder: boolean;
  recording: boolean;
  paused: boolean;
}

/** The buttons, and with them the keys, that make sense now. */
export function buttonsFor({ kind, settings, hasRecorder, recording, paused }: State): Button[] {
  const spots = settings.method !== "aruco";
  const offers: [boolean, action: string, label: string, key: string][] = [
    [kind === "recording", "rewind", "Start", "Home"],
    [kind === "recording", "step-back", "Back", "ArrowLeft"],
    [kind !== "camera", "pause", paused ? "Play" : "Pause", "Space"],
    [kind !== "camera", "step", "Step", "ArrowRight"],
    [hasRecorder || kind === "camera", "record", recording ? "Pause recording" : "Record", "r"],
    [settings.perspective !== "off", "take-plane", "Take plane", "c"],
    [true, "new-search", "New search", "Enter"],
    [spots, "next-vertex", "Next vertex", "n"],
  ];
  const buttons = offers.filter(([offered]) => offered);
  return [...buttons.map(([, action, label, key]) => ({ action, label, key })), QUIT_BUTTON];
}
