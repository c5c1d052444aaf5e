import type { MeasureSettings } from "../settings/released.ts";
import type { TrialFindings } from "../report/trial-findings.ts";

/** What became of one input of a batch. */
export interface BatchItem {
  /** The video, recording or folder of pictures. */
  input: string;
  /** `skipped` if an earlier run had measured the same input with the same settings. */
  outcome: "measured" | "skipped" | "failed";
  /** The path of its angle table, unless it failed. */
  table?: string;
  /** The settings with which it was measured, unless it failed. */
  settings?: MeasureSettings;
  /** Its error budget and what was learnt, unless it failed. */
  findings?: TrialFindings;
  /** Why it failed. */
  error?: string;
  /** What was remarked on while it was measured, in this run or the earlier one. */
  notices: string[];
}

/** How far a batch has come. */
export interface BatchProgress {
  /** Inputs that are measured, skipped or failed. */
  done: number;
  /** All inputs. */
  total: number;
  /** The share of this run's measuring that is done, from 0 to 1, judged by the inputs' sizes. */
  fraction: number;
}
