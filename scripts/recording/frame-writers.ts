// Shares a recording's frames among threads. Originals always go first.

import PQueue from "npm:p-queue@10.0.0";
import { buffersOf } from "../core/copy-picture.ts";
import { type FrameJob, frameThread } from "./frame-worker.ts";

export const THREAD_COUNT = navigator.hardwareConcurrency > 2 ? 3 : 2;

export class FrameWriters {
  readonly #queue = new PQueue({ concurrency: THREAD_COUNT });
  /** The thread that finished last is taken first, as it still has its picture. */
  readonly #idle: ReturnType<typeof frameThread>[] = [];

  /** Resolves when the file is whole. The job's pixels are handed over. */
  write(job: FrameJob): Promise<void> {
    const transfer = "original" in job ? buffersOf(job.original) : [];
    return this.#queue.add(() => {
      const thread = this.#idle.pop() ?? frameThread();
      return thread.call(job, { transfer }).finally(() => this.#idle.push(thread));
    }, { priority: "original" in job ? 1 : 0 });
  }

  /** Every write must have ended. */
  close(): void {
    for (const thread of this.#idle) thread.close();
  }
}
