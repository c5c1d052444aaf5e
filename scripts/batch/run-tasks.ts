import { angleColumns } from "../angles/angle-table.ts";
import { fileError } from "../formats/file-error.ts";
import { tableKind } from "../outputs/kinds.ts";
import { writeOutput } from "../outputs/outputs.ts";
import { toMeasureSettings } from "../settings/released.ts";
import type { BatchItem } from "./batch-item.ts";
import { uneditedKind, writeReceipt } from "./receipt.ts";
import { type MeasuredTable, tableThread } from "./table-worker.ts";
import type { Task } from "./task.ts";

interface PoolOptions {
  jobs: number;
  signal?: AbortSignal;
  onItem(task: Task, item: BatchItem): void;
  onFraction(fraction: number): void;
}

/** Runs the tasks on up to `jobs` threads. However it ends, every thread has ended first. */
export async function runTasks(tasks: Task[], { jobs, signal, onItem, onFraction }: PoolOptions) {
  // The largest go first, so that no long one is left to run alone at the end.
  const waiting = tasks.toSorted((a, b) => b.sizeBytes - a.sizeBytes);
  const totalBytes = tasks.reduce((sum, task) => sum + task.sizeBytes, 0);
  let doneBytes = 0;
  const stop = new Int32Array(new SharedArrayBuffer(4)), failures: unknown[] = [];
  const halt = () => void Atomics.store(stop, 0, 1), isHalted = () => Atomics.load(stop, 0) === 1;

  async function work() {
    using parts = new DisposableStack();
    const thread = parts.adopt(tableThread(), (thread) => thread.close());
    for (let task: Task | undefined; !isHalted() && (task = waiting.shift());) {
      const { input, sizeBytes, origin: { options } } = task;
      let countedBytes = 0;
      const onProgress = (fraction: number) => {
        doneBytes += Math.round(fraction * sizeBytes) - countedBytes;
        countedBytes = Math.round(fraction * sizeBytes);
        onFraction(totalBytes > 0 ? doneBytes / totalBytes : 1);
      };
      const item = await thread.call({ input, options, stop }, { onProgress })
        .then((table) => isHalted() ? undefined : store(task!, table))
        .catch((error) => failedItem(input, error));
      // Ctrl-C also reaches ffmpeg, which is no fault of the input.
      if (!item || (item.outcome === "failed" && isHalted())) return;
      onItem(task, item);
      onProgress(1);
    }
  }

  signal?.throwIfAborted();
  signal?.addEventListener("abort", halt);
  const onFailure = (error: unknown) => (failures.push(error), halt());
  await Promise.all(Array.from({ length: jobs }, () => work().catch(onFailure)));
  signal?.removeEventListener("abort", halt);
  signal?.throwIfAborted();
  if (failures.length > 0) throw failures[0];
}

/** Writes the table and its receipt, or else the rows before a fault under another name. */
async function store(task: Task, measured: MeasuredTable): Promise<BatchItem> {
  const { input, stem } = task, { text, settings, findings, notices, frames, fault } = measured;
  const [usual, incomplete] = [`${stem}.csv`, `${stem}.incomplete`];
  const results = { settings: toMeasureSettings(settings), findings, notices: [...notices] };
  const options = { inputs: [input], onNotice: (notice: string) => void notices.push(notice) };
  if (fault) {
    const kept = writeOutput(incomplete, tableKind(angleColumns(settings)), text, options);
    const error = `${fault} The rows of its first ${frames} frames are in ${kept}.`;
    return { input, outcome: "failed", error, notices };
  }
  const table = writeOutput(usual, uneditedKind(usual, text), text, options);
  // Otherwise the earlier table is still there, and its receipt must stay with it.
  if (table === usual) writeReceipt(task, results, text, options);
  await Deno.remove(incomplete).catch(() => {});
  return { input, outcome: "measured", table, ...results, notices };
}

export function failedItem(input: string, error: unknown): BatchItem {
  return { input, outcome: "failed", error: fileError(error, input).message, notices: [] };
}
