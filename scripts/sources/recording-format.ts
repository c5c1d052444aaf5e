// The names in a recording's folder and table, whose format docs/reference/recordings.md gives.

import type { Action } from "./frame.ts";

export const MANIFEST_FILE = "recording.json";
export const ANGLES_FILE = "angles.csv";
export const SENSOR_FILE = "sensor.csv";
export const SENSOR_TIME_COLUMN = "time_s";

/** The files that only a recorder may write, where there is a manifest. */
export const OWN_FILES: readonly string[] = [MANIFEST_FILE, ANGLES_FILE, SENSOR_FILE];

/** The most frames in a table that is replayed: over 9 hours at 30 fps. */
export const MAX_RECORDING_FRAMES = 1_000_000;

/** How a recording's frames are stored. */
export type FrameFormat = "png" | "jpeg";

/** The classic tool's columns. Its real files head the seventh `mid`. */
export const CLASSIC_COLUMNS: readonly string[] =
  "x1,y1,x2,y2,x3,y3,vertex,angle,orig_path,marked_path".split(",");

/** The comment that stands for each key, after the row of the frame on which it was pressed. */
export const ACTION_COMMENTS: Record<Action, string> = {
  "take-plane": "c pressed",
  "new-search": "enter pressed",
  "next-vertex": "n pressed",
  "set-zero": "z pressed",
};

/** A frame's ID is its Unix time in these ticks, which makes 17 digits. */
export const TICKS_PER_SECOND = 10_000_000;

export function frameFileName(
  recording: string,
  role: "orig" | "marked",
  id: bigint,
  format: FrameFormat,
): string {
  return `${recording}_${role}_${id}.${format === "png" ? "png" : "jpg"}`;
}

/** The ID in the name of an original frame, if it is one. */
export function originalId(fileName: string): string | undefined {
  return /_orig_(\d+)\.(?:png|jpe?g)$/i.exec(fileName)?.[1];
}
