// Shares a recording's frames among threads. Originals always go first.

import { WorkerThread } from "../run/worker.ts";
import { buffersOf } from "../core/copy-picture.ts";
import { FRAME_WORKER_URL, type FrameJob } from "./frame-worker.ts";

const MOST_THREADS = 3;

interface Task {
  job: FrameJob;
  settle: PromiseWithResolvers<void>;
}

export class FrameWriters {
  readonly #threads = Array.from(
    { length: Math.max(2, Math.min(MOST_THREADS, navigator.hardwareConcurrency)) },
    () => new WorkerThread<FrameJob, void>(FRAME_WORKER_URL),
  );
  /** The thread that finished last comes first, as it still has its picture. */
  readonly #idle = [...this.#threads];
  readonly #originals: Task[] = [];
  readonly #marked: Task[] = [];
  #markingCount = 0;
  #markingLimit = Infinity;

  /** Lets marked frames have all the threads, all but one, or none. */
  allowMarking(share: "all" | "spare" | "none"): void {
    this.#markingLimit = { all: Infinity, spare: this.#threads.length - 1, none: 0 }[share];
    this.#dispatch();
  }

  /** Resolves when the file is whole. The job's pixels are handed over. */
  write(job: FrameJob): Promise<void> {
    const task = { job, settle: Promise.withResolvers<void>() };
    ("original" in job ? this.#originals : this.#marked).push(task);
    this.#dispatch();
    return task.settle.promise;
  }

  close(): void {
    for (const thread of this.#threads) thread.close();
  }

  #dispatch(): void {
    while (this.#idle.length > 0) {
      const mayMark = this.#markingCount < this.#markingLimit;
      const task = this.#originals.shift() ?? (mayMark ? this.#marked.shift() : undefined);
      if (!task) return;
      this.#run(this.#idle.pop()!, task);
    }
  }

  async #run(thread: WorkerThread<FrameJob, void>, { job, settle }: Task): Promise<void> {
    const marking = Number(!("original" in job));
    this.#markingCount += marking;
    try {
      const transfer = "original" in job ? buffersOf(job.original) : [];
      settle.resolve(await thread.call(job, { transfer }));
    } catch (error) {
      settle.reject(error);
    }
    this.#markingCount -= marking;
    this.#idle.push(thread);
    this.#dispatch();
  }
}
