import { WorkerThread } from "../run/worker.ts";
import type { BatchItem } from "./batch-item.ts";
import { TABLE_WORKER_URL } from "./table-worker.ts";
import { failedItem, runTask, type TableThread, type Task } from "./task.ts";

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
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const halt = () => void Atomics.store(stop, 0, 1);

  const work = async (thread: TableThread) => {
    for (let task; !Atomics.load(stop, 0) && (task = waiting.shift());) {
      const { input, sizeBytes } = task;
      let countedBytes = 0;
      const onProgress = (fraction: number) => {
        doneBytes += Math.round(fraction * sizeBytes) - countedBytes;
        countedBytes = Math.round(fraction * sizeBytes);
        onFraction(totalBytes > 0 ? doneBytes / totalBytes : 1);
      };
      const item = await runTask(task, thread, { stop, onProgress })
        .catch((error) => failedItem(input, error));
      // Ctrl-C also reaches ffmpeg, which is no fault of the input.
      if (!item || (item.outcome === "failed" && Atomics.load(stop, 0))) return;
      onItem(task, item);
      onProgress(1);
    }
  };

  signal?.throwIfAborted();
  signal?.addEventListener("abort", halt);
  const outcomes = await Promise.allSettled(
    Array.from({ length: Math.min(jobs, tasks.length) }, async () => {
      const thread: TableThread = new WorkerThread(TABLE_WORKER_URL);
      try {
        await work(thread);
      } catch (error) {
        halt();
        throw error;
      } finally {
        thread.close();
      }
    }),
  );
  signal?.removeEventListener("abort", halt);
  signal?.throwIfAborted();
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}
