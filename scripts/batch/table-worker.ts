// The thread that measures one input after another into angle tables.

import { GoniotagError } from "../errors.ts";
import { formatRow } from "../outputs/write-table.ts";
import { answerCalls } from "../run/worker.ts";
import { angleColumns, angleRow } from "../angles/angle-table.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";
import type { Findings } from "../core/goniometer.ts";
import { type TrialFindings, trialFindings } from "../report/trial-findings.ts";

/** One input to measure. */
export interface TableJob {
  input: string;
  options: MeasureOptions;
  /** Shared with the caller, who sets it to 1 to stop the work between two frames. */
  stop: Int32Array;
}

/** What was measured. With `fault`, the input broke off after these frames. */
export interface MeasuredTable {
  text: string;
  settings: MeasureSettings;
  /** Missing after a fault. */
  findings?: TrialFindings;
  notices: string[];
  frames: number;
  fault?: string;
}

/** Where to start the thread from. */
export const TABLE_WORKER_URL: string = import.meta.url;

const REPORT_EVERY_FRAMES = 10;
/** A damaged file may have something to say about every frame. */
const NOTICES_KEPT = 20;

answerCalls<TableJob, MeasuredTable, number>(TABLE_WORKER_URL, async (job, reportFraction) => {
  // Loaded here, since the caller's thread imports this module only for its address.
  const { measureWithRemarks } = await import("../run/measure-with-remarks.ts");
  const notices: string[] = [];
  const onNotice = (text: string) => void (notices.length < NOTICES_KEPT && notices.push(text));
  const onFrame = (done: number, total?: number) => {
    if (Atomics.load(job.stop, 0)) throw new Error("The batch was stopped.");
    if (total && done % REPORT_EVERY_FRAMES === 0) reportFraction(Math.min(1, done / total));
  };
  let table: MeasuredTable | undefined;
  const onFindings = (found: Findings) => table!.findings = trialFindings(found, table!.settings);
  try {
    const rows = measureWithRemarks(job.input, { ...job.options, onNotice, onFrame, onFindings });
    for await (const { measurement, settings } of rows) {
      table ??= { text: formatRow(angleColumns(settings)), settings, notices, frames: 0 };
      table.text += formatRow(Object.values(angleRow(measurement, settings)));
      table.frames++;
    }
  } catch (error) {
    if (!table || !(error instanceof GoniotagError)) throw error;
    table.fault = error.message;
  }
  return table!;
});
