import type { BatchItem } from "../../scripts/batch/batch-item.ts";
import {
  type BatchOptions,
  MAX_BATCH_JOBS,
  measureBatch,
} from "../../scripts/batch/measure-batch.ts";
import { flag } from "./flags.ts";
import { onInterrupt } from "./interruption.ts";
import { Progress } from "./progress.ts";

export const JOBS_FLAG = flag.number(
  "N",
  "How many to measure at once (default: one for each core)",
  {
    short: "j",
    min: 1,
    max: MAX_BATCH_JOBS,
    integer: true,
  },
);

/** Measures a batch with progress on the terminal. Gives undefined if the user interrupts it. */
export async function measureWithProgress(
  paths: string[],
  options: BatchOptions,
): Promise<BatchItem[] | undefined> {
  const stop = new AbortController();
  using _interrupt = onInterrupt(() => stop.abort());
  using progress = new Progress("Measuring", 1);
  try {
    return await measureBatch(paths, {
      ...options,
      signal: stop.signal,
      onProgress: ({ done, total, fraction }) =>
        progress.update(fraction, `${done} of ${total} done`),
    });
  } catch (error) {
    if (!stop.signal.aborted) throw error;
  }
}
