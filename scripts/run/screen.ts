import type { Frame, FrameSource } from "../sources/frame.ts";
import type { Button, Controls, Panel, PlotAxis } from "../viewer/panel.ts";
import type { Viewer } from "../viewer/viewer.ts";

/** What a command shows on the viewer. The loop adds the buttons that move through a file. */
export interface Screen<Result> {
  title: string;
  panel(frame: Frame, result: Result): Panel;
  plot?: PlotAxis & { value(result: Result): number | null };
  /** Called before a frame of this time goes on show. */
  onShow?(viewer: Viewer, timeS: number): void;
  /** Asked again after each key. */
  controls(): Controls;
  /** True if the button was the screen's own. Any other goes to the step, as an `Action`. */
  press?(action: string): boolean;
}

export const NEW_SEARCH_BUTTON: Button = {
  action: "new-search",
  label: "New search",
  key: "Enter",
};

/** The buttons that move through a source of this kind. */
export function transportButtons(kind: FrameSource["kind"], paused: boolean): Button[] {
  if (kind === "camera") return [];
  const forward = [
    { action: "pause", label: paused ? "Play" : "Pause", key: "Space" },
    { action: "step", label: "Step", key: "ArrowRight" },
  ];
  return kind !== "recording" ? forward : [
    { action: "rewind", label: "Start", key: "Home" },
    { action: "step-back", label: "Back", key: "ArrowLeft" },
    ...forward,
  ];
}
