// What goes into the conversion of a Neon export, and what its steps share.

import type { Optics } from "../core/types.ts";
import type { ExportFiles } from "./export-files.ts";
import type { Head } from "./head.ts";
import type { OutputFolder } from "../outputs/output-folder.ts";
import type { Traces } from "./trace.ts";

/** How to convert a Neon export. */
export interface NeonExportOptions {
  /** The IMU's samples are not joined across a longer step than this. Default: 0.1. */
  maxGapS?: number;
  /** The scene camera's calibration file, in place of the export's own. */
  optics?: string;
  /** The file of a marker scene. With it, each gaze sample is put on an area of interest. */
  scene?: string;
  /** The file of the areas of interest, unless `scene` is a camera configuration that has them. */
  areas?: string;
  /** The scene video. Default: Neon Player's `scene.mp4`, or the only video in the export. */
  video?: string;
  /** How long the IMU may carry the scene's pose while no marker is in view. Default: 0.5. */
  maxCarryS?: number;
  /** Told of gaps, flagged stretches and whatever else the user should know. */
  onNotice?: (message: string) => void;
  /** Told how many rows of a table, or how many `frames` of the video, are done. */
  onProgress?: (step: string, done: number, total?: number) => void;
  /** Stops the work, leaving no file behind. */
  signal?: AbortSignal;
}

/** A conversion under way. */
export interface Conversion {
  files: ExportFiles;
  options: NeonExportOptions;
  head: Head;
  folder: OutputFolder;
  traces: Traces;
  /** When the glasses were off: only gaze.csv says so, but it holds for the eyes too. */
  unwornNs: number[];
  /** Reads the optics when they are first needed, so that a faulty file matters only then. */
  optics(): Promise<Optics | undefined>;
  onNotice(message: string): void;
  /** Throws once the work has been stopped. */
  onProgress(step: string, done: number, total?: number): void;
}
