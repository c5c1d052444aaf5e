import {
  type BatchOptions,
  MAX_BATCH_JOBS,
  measureBatch,
} from "../../scripts/batch/measure-batch.ts";
import { flag } from "./flags.ts";
import { interruptible } from "./interruption.ts";
import { endProgress, showProgress } from "./progress.ts";

export const JOBS_FLAG = flag.number("N", "How many to measure at once (default: one per core)", {
  short: "j",
  min: 1,
  max: MAX_BATCH_JOBS,
  integer: true,
});

/** Measures a batch with progress on the terminal. Ctrl-C ends the command with `farewell`. */
export function measureWithProgress(paths: string[], options: BatchOptions, farewell = "") {
  const onProgress: BatchOptions["onProgress"] = ({ done, total, fraction }) =>
    showProgress("Measuring", fraction, 1, `${done} of ${total} done`);
  const work = (signal: AbortSignal) => measureBatch(paths, { ...options, signal, onProgress });
  return interruptible(farewell, work).finally(endProgress);
}
