// The thread that measures one input after another into angle tables.

import { GoniotagError } from "../errors.ts";
import { formatRow } from "../outputs/write-table.ts";
import { threadFor } from "../worker.ts";
import { angleColumns, tableRow } from "../angles/angle-table.ts";
import type { MeasureOptions } from "../settings/released.ts";
import type { Settings } from "../settings/settings.ts";
import type { FrameMeasurement } from "../angles/measurement.ts";
import { type TrialFindings, trialFindings } from "../report/trial-findings.ts";

/** One input to measure. */
interface TableJob {
  input: string;
  options: MeasureOptions;
  /** Shared with the caller, who sets it to 1 to stop the work between two frames. */
  stop: Int32Array;
}

/** What was measured. With `fault`, the input broke off after these frames. */
export interface MeasuredTable {
  text: string;
  settings: Settings;
  /** Missing after a fault. */
  findings?: TrialFindings;
  notices: string[];
  frames: number;
  fault?: string;
}

const REPORT_EVERY_FRAMES = 10;
/** A damaged file may have something to say about every frame. */
const NOTICES_KEPT = 20;

async function measureTable(job: TableJob, reportFraction: (done: number) => void) {
  // Loaded here, since the caller's thread imports this module only to start this one.
  const { measureWithRemarks } = await import("../run/measure-with-remarks.ts");
  const notices: string[] = [];
  const onNotice = (text: string) => void (notices.length < NOTICES_KEPT && notices.push(text));
  const onFrame = (done: number, total?: number) => {
    if (Atomics.load(job.stop, 0)) throw new Error("The batch was stopped.");
    if (total && done % REPORT_EVERY_FRAMES === 0) reportFraction(Math.min(1, done / total));
  };
  let table: MeasuredTable | undefined;
  const addRow = (measurement: FrameMeasurement, settings: Settings) => {
    table ??= { text: formatRow(angleColumns(settings)), settings, notices, frames: 0 };
    table.text += formatRow(Object.values(tableRow(measurement, settings)));
    table.frames++;
  };
  try {
    const options = { ...job.options, onNotice, onFrame };
    const { settings, findings } = await measureWithRemarks(job.input, options, addRow);
    return { ...table!, findings: trialFindings(findings, settings) };
  } catch (error) {
    if (!table || !(error instanceof GoniotagError)) throw error;
    return { ...table, fault: error.message };
  }
}

export const tableThread = threadFor(import.meta.url, measureTable);
