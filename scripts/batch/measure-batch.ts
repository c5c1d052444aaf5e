import { UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { type MeasureOptions, measureOptionsOf, withOptions } from "../settings/released.ts";
import { parseSettings } from "../settings/schema.ts";
import { DEFAULT_SETTINGS } from "../settings/settings.ts";
import { option } from "../option-name.ts";
import type { TimingOptions } from "../sources/clock.ts";
import type { BatchItem, BatchProgress } from "./batch-item.ts";
import { findInputs } from "./find-inputs.ts";
import { earlierItem } from "./receipt.ts";
import { failedItem, runTasks } from "./run-tasks.ts";
import { planTask, type Task } from "./task.ts";

/** The most inputs that a batch measures at once. */
export const MAX_BATCH_JOBS = 256;

/** How to measure a batch. A recording's stored settings lie under those given here. */
export interface BatchOptions extends MeasureOptions, TimingOptions {
  /** The folder for the tables. It is created if need be. */
  outputDir: string;
  /** How many inputs to measure at once; by default one for each core. */
  jobs?: number;
  /** Measures again what an earlier run has done. */
  force?: boolean;
  /** Stops the batch, which then rejects. Finished tables stay, and unfinished ones are removed. */
  signal?: AbortSignal;
  /** Hears how far the batch has come, many times a second. */
  onProgress?: (progress: BatchProgress) => void;
  /** Hears of each input as soon as it is measured, skipped or failed. */
  onItem?: (item: BatchItem) => void;
}

/**
 * Measures videos, recordings and folders of them in parallel, each into its own angle table. The
 * items are in the order given. A bad input fails alone, and what is done already is skipped.
 *
 * ```ts
 * const outputDir = await Deno.makeTempDir();
 * const items = await measureBatch(["tests/fixtures/actuator.mp4", "missing.mp4"], { outputDir });
 * for (const { outcome, table, error } of items) console.log(outcome, table ?? error);
 * await Deno.remove(outputDir, { recursive: true });
 * ```
 */
export async function measureBatch(
  paths: readonly string[],
  options: BatchOptions,
): Promise<BatchItem[]> {
  const { outputDir, force, signal, onItem, onProgress } = options;
  const { jobs = Math.min(navigator.hardwareConcurrency, MAX_BATCH_JOBS) } = options;
  if (!Number.isInteger(jobs) || jobs < 1 || jobs > MAX_BATCH_JOBS) {
    throw new UsageError(`"jobs" must be a whole number from 1 to ${MAX_BATCH_JOBS}, not ${jobs}.`);
  }
  if (options.furtherCameras?.length) {
    throw new UsageError("A further camera belongs to one input. Measure that by itself.");
  }
  const measureOptions = measureOptionsOf(options);
  // Wrong settings are refused once, and not for every input.
  parseSettings(withOptions(DEFAULT_SETTINGS, measureOptions));
  await Deno.mkdir(outputDir, { recursive: true }).catch((error) => {
    throw fileError(error, outputDir, "write");
  });

  const inputs = await findInputs(paths);
  if (options.timestamps !== undefined && inputs.length > 1) {
    throw new UsageError(`${option("timestamps")} holds one input's times. Measure each alone.`);
  }
  // One input may be named twice, or by two paths, and is then measured once.
  const keys: string[] = [];
  const items = new Map<string, BatchItem>();
  const tasks = new Map<string, Task>();
  const finish = (key: string, item: BatchItem) => {
    items.set(key, item);
    onItem?.(item);
  };
  for (const input of inputs) {
    signal?.throwIfAborted();
    const task = await planTask(input, outputDir, measureOptions).catch((error: Error) => error);
    const key = task instanceof Error ? input : task.stem;
    keys.push(key);
    if (items.has(key) || tasks.has(key)) continue;
    const item = task instanceof Error
      ? failedItem(input, task)
      : !force && await earlierItem(task);
    if (item) finish(key, item);
    else tasks.set(key, task as Task);
  }

  const total = items.size + tasks.size;
  await runTasks([...tasks.values()], {
    jobs,
    signal,
    onItem: (task, item) => finish(task.stem, item),
    onFraction: (fraction) => onProgress?.({ done: items.size, total, fraction }),
  });
  return inputs.map((input, index) => ({ ...items.get(keys[index])!, input }));
}
