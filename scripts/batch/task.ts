// One input of a batch: where its table goes, whether it is done already, and doing it.

import { createHash } from "node:crypto";
import { dirname, join, parse, relative, sep } from "node:path";
import { UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { angleColumns } from "../angles/angle-table.ts";
import { tableKind } from "../outputs/kinds.ts";
import { writeOutput } from "../outputs/outputs.ts";
import type { WorkerThread } from "../run/worker.ts";
import type { MeasureOptions } from "../angles/settings.ts";
import type { BatchItem } from "./batch-item.ts";
import {
  type Origin,
  originOf,
  type Receipt,
  RECEIPT_FILE,
  sha256Of,
  validReceipt,
} from "./receipt.ts";
import type { MeasuredTable, TableJob } from "./table-worker.ts";

/** Leaves room within a file name's 255 bytes, even at four bytes a character. */
const LONGEST_STEM = 50;

/** A thread that runs the table worker. */
export type TableThread = WorkerThread<TableJob, MeasuredTable, number>;

/** An input with its place in the output folder. */
export interface Task {
  input: string;
  /** The path of its files, without an extension. */
  stem: string;
  origin: Origin;
  sizeBytes: number;
}

/**
 * Names the table after the input and a digest of where it lies. The name depends on nothing else,
 * so runs that know nothing of each other agree on it, and `day1/a.mp4` never meets `day2/a.mp4`.
 */
export async function planTask(
  input: string,
  outputDir: string,
  options: MeasureOptions,
): Promise<Task> {
  const [path, folder] = [await Deno.realPath(input), await Deno.realPath(outputDir)];
  if (path === folder) {
    throw new UsageError(`${input} is also the output folder. Choose another for the tables.`);
  }
  const place = relative(folder, path).replaceAll(sep, "/");
  const digest = createHash("sha256").update(place).digest("hex").slice(0, 10);
  const { name, base, ext } = parse(path);
  const title = (await Deno.stat(path)).isDirectory ? base : name;
  const stem = `${[...title.replace(/^\.+/, "")].slice(0, LONGEST_STEM).join("")}-${digest}`;
  // A recording may be named by its CSV, and then depends on the frames beside that.
  const whole = ext.toLowerCase() === ".csv" ? dirname(path) : path;
  return { input, stem: join(outputDir, stem), ...await originOf(whole, place, options) };
}

/** The item from an earlier run, if that is as good as a new one. */
export async function earlierItem({ input, stem, origin }: Task): Promise<BatchItem | undefined> {
  const table = `${stem}.csv`;
  const receipt = await validReceipt(`${stem}.json`, origin, table);
  if (!receipt) return undefined;
  const { settings, findings, notices } = receipt;
  return { input, outcome: "skipped", table, settings, findings, notices };
}

/** Measures the input. If `stop` is set meanwhile, nothing is kept and there is no item. */
export async function runTask(
  { input, stem, origin }: Task,
  thread: TableThread,
  { stop, onProgress }: { stop: Int32Array; onProgress(fraction: number): void },
): Promise<BatchItem | undefined> {
  const [table, incomplete] = [`${stem}.csv`, `${stem}.incomplete`];
  const job = { input, options: origin.options, stop };
  const { text, settings, findings, notices, frames, fault } = await thread.call(job, {
    onProgress,
  });
  if (Atomics.load(stop, 0)) return undefined;
  const receipt: Receipt = {
    ...origin,
    settings,
    findings: findings!,
    notices: [...notices],
    tableSha256: sha256Of(text),
  };
  const options = { inputs: [input], onNotice: (notice: string) => void notices.push(notice) };
  writeOutput(fault ? incomplete : table, tableKind(angleColumns(settings)), text, options);
  if (fault) {
    const error = `${fault} The rows of its first ${frames} frames are in ${incomplete}.`;
    return { input, outcome: "failed", error, notices };
  }
  writeOutput(`${stem}.json`, RECEIPT_FILE, JSON.stringify(receipt) + "\n", options);
  await Deno.remove(incomplete).catch(() => {});
  return { input, outcome: "measured", table, settings, findings, notices };
}

/** The item of an input that could not be measured. */
export function failedItem(input: string, error: unknown): BatchItem {
  return { input, outcome: "failed", error: fileError(error, input).message, notices: [] };
}
