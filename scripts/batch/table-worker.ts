// The thread that measures one input after another into angle tables.

import { GoniotagError } from "../errors.ts";
import { TableWriter } from "../outputs/write-table.ts";
import { answerCalls } from "../run/worker.ts";
import { angleColumns, angleRow } from "../angles/angle-table.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";

/** One input to measure. */
export interface TableJob {
  input: string;
  table: string;
  options: MeasureOptions;
  /** Shared with the caller, who sets it to 1 to stop the work between two frames. */
  stop: Int32Array;
}

/** What was written. With `fault`, the input broke off after these frames. */
export interface WrittenTable {
  settings: MeasureSettings;
  notices: string[];
  frames: number;
  fault?: string;
}

/** Where to start the thread from. */
export const TABLE_WORKER_URL: string = import.meta.url;

const REPORT_EVERY_FRAMES = 10;
/** A damaged file may have something to say about every frame. */
const NOTICES_KEPT = 20;

answerCalls<TableJob, WrittenTable, number>(TABLE_WORKER_URL, async (job, reportFraction) => {
  // Loaded here, since the caller's thread imports this module only for its address.
  const { measureWithRemarks } = await import("../report/measure-with-remarks.ts");
  const notices: string[] = [];
  const onNotice = (text: string) => void (notices.length < NOTICES_KEPT && notices.push(text));
  using outputs = new DisposableStack();
  let writer: TableWriter | undefined;
  let written: WrittenTable | undefined;
  try {
    for await (const measured of measureWithRemarks(job.input, { ...job.options, onNotice })) {
      const { measurement, settings, source } = measured;
      writer ??= outputs.use(TableWriter.create(job.table, angleColumns(settings)));
      writer.write(angleRow(measurement, settings));
      written ??= { settings, notices, frames: 0 };
      if (++written.frames % REPORT_EVERY_FRAMES === 0 && source.frameCount) {
        reportFraction(Math.min(1, written.frames / source.frameCount));
      }
      if (Atomics.load(job.stop, 0)) break;
    }
  } catch (error) {
    if (!written || !(error instanceof GoniotagError)) throw error;
    written.fault = error.message;
  }
  return written!;
});
