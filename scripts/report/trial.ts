import type { Analysis } from "../analysis/analyze.ts";
import type { MeasureSettings } from "../settings/released.ts";
import type { TrialFindings } from "./trial-findings.ts";

/** One frame with its overlay, as a JPEG. */
export interface KeyFrame {
  /** The picture. */
  jpeg: Uint8Array;
  /** The frame's row in the analysis. */
  row: number;
}

/** One input of a report. */
export interface Trial {
  /** What the page calls it: its path, as given. */
  name: string;
  /** For a batch's table, the footage that it was measured from. */
  source?: string;
  /** Its results. */
  analysis: Analysis;
  /** How it was measured, where that is known. */
  settings?: MeasureSettings;
  /** Its error budget and what was learnt, where it was measured from footage. */
  findings?: TrialFindings;
  /** A frame to show, where there are pictures. */
  keyFrame?: KeyFrame;
  /** Frames of several poses overlaid and labelled, as SVG that Goniotag made. */
  posesSvg?: string;
}

/** An input that could not be analysed. */
export interface FailedTrial {
  /** Its path, as given. */
  name: string;
  /** Why, and what to do about it. */
  error: string;
}

/** A message that starts with its input's name, unless it has that already. */
export function withName(name: string, message: string): string {
  return message.includes(name) ? message : `${name}: ${message}`;
}
