// What a command may put on the viewer. The viewer knows nothing of what is being measured.

import type { warpPicture } from "../core/draw.ts";
import type { Shape } from "../core/shape.ts";
import type { Picture } from "../core/types.ts";

/** One way to look at a frame. */
export interface View {
  /** The caption of its switch, such as "Camera". */
  name: string;
  /** Drawn over the picture, in its pixels after any warp. */
  shapes: Shape[];
  /** Shown instead of the frame's own picture. */
  picture?: Picture;
  /** Applied to the picture, away from the measuring thread. */
  warp?: Parameters<typeof warpPicture>[1];
  /** Why this view cannot be had now. The first view is then shown, with these words. */
  unavailable?: string;
}

/** A value with its caption, already formatted. */
export interface Figure {
  label: string;
  /** Such as "132.41". Null shows a dash: there is no reading. */
  text: string | null;
  unit?: string;
}

export interface Note {
  heading: string;
  /** Each is an item of a list. */
  lines: string[];
}

/** All that is said about one frame. */
export interface Panel {
  /** The first is the frame as it was captured; the page offers a switch if there are more. */
  views: View[];
  /** The one value in large type. The terminal shows it too. */
  readout: Figure;
  /** Lesser values, listed under the readout. */
  figures?: Figure[];
  /** What would help now, under the status. */
  advice?: string[];
  /** What changes slowly, listed last. */
  notes?: Note[];
  /** The state in words, such as which marker is missing. The terminal shows it too. */
  status: { text: string; tone: "good" | "warning" };
  /** What a program gets in their place, as the route promises, and what its plot makes of a value. */
  released?: { panel: Pick<Panel, "readout" | "figures">; plotValue(value: number): number };
  /** A bar that fills from 0 to 1, such as a calibration's coverage. */
  progress?: { label: string; fraction: number };
}

/** Something that the user can do, by a button or by its key in the page or the terminal. */
export interface Button {
  /** What `onAction` is called with. */
  action: string;
  label: string;
  /** A lower-case character, or `Backspace`, `Enter`, `Space`, `ArrowLeft`, `Home` and the like. */
  key: string;
}

/** What stays the same from frame to frame until a command changes it. */
export interface Controls {
  /** In the order shown. The page keeps V for itself, to switch views. */
  buttons: Button[];
  /** The recording light. Without it there is none. */
  recording?: "recording" | "paused";
  /** Shows a seek bar over this many frames, set to the index of the frame on show. */
  frameCount?: number;
  /** Frames that the camera gave and that were left out, shown beside the frame rate. */
  droppedFrames?: number;
  /** Turns the page into the workbench, and is that one's own state. */
  bench?: unknown;
}

/** The axis of the scrolling plot. */
export interface PlotAxis {
  label: string;
  unit: string;
}

/** The button that every command has. */
export const QUIT_BUTTON: Button = { action: "quit", label: "Quit", key: "Backspace" };
