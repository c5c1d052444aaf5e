// Calls a function on another thread.
//
// A worker is started by its module's `import.meta.url`. Unlike a file name in `new URL(...)`, that
// also holds in the npm tarball, where `.ts` files have become `.js`.

import { GoniotagError, UsageError } from "./errors.ts";
import { optionSpelling, spellOptions } from "./option-name.ts";

type Reply<Result, Progress> =
  | { progress: Progress }
  | { result: Result }
  | { failure: string; message: string };

/** Cloning an error loses its class, by which commands choose their exit code. */
const ERRORS = [GoniotagError, UsageError, Deno.errors.NotCapable];

interface WorkerScope {
  name?: string;
  onmessage: ((event: MessageEvent) => void) | null;
  postMessage(message: unknown): void;
}

/** Gives what makes a thread for `work`. On such a thread, it sets about answering the calls. */
export function threadFor<Job, Result, Progress = never>(
  moduleUrl: string,
  work: (job: Job, report: (progress: Progress) => void) => Result | Promise<Result>,
): () => WorkerThread<Job, Result, Progress> {
  const scope = globalThis as unknown as WorkerScope;
  const makeThread = () => new WorkerThread<Job, Result, Progress>(moduleUrl);
  if (!("WorkerGlobalScope" in globalThis) || scope.name !== moduleUrl) return makeThread;
  const send = (reply: Reply<Result, Progress>) => scope.postMessage(reply);
  scope.onmessage = async ({ data: { job, spelling } }) => {
    spellOptions(spelling);
    try {
      send({ result: await work(job, (progress) => send({ progress })) });
    } catch (error) {
      const { name, message } = error instanceof Error ? error : new Error(String(error));
      send({ failure: name, message });
    }
  };
  return makeThread;
}

/** The calling end of `threadFor`. It takes one call at a time, and starts at the first. */
export class WorkerThread<Job, Result, Progress = never> {
  #worker?: Worker;
  #reject?: (error: Error) => void;

  constructor(readonly url: string) {}

  /** Sends `job`, handing over the buffers in `transfer`, and waits for the result. */
  call(
    job: Job,
    options: { transfer?: Transferable[]; onProgress?: (progress: Progress) => void } = {},
  ): Promise<Result> {
    const worker = this.#worker ??= new Worker(this.url, { type: "module", name: this.url });
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      worker.onmessage = ({ data }: MessageEvent<Reply<Result, Progress>>) => {
        if ("progress" in data) options.onProgress?.(data.progress);
        else if ("result" in data) resolve(data.result);
        else reject(new (ERRORS.find(({ name }) => name === data.failure) ?? Error)(data.message));
      };
      worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(event.message));
        this.close();
      };
      worker.postMessage({ job, spelling: optionSpelling() }, options.transfer ?? []);
    });
  }

  /** Stops the thread, failing any call under way. A later call starts a new one. */
  close(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#reject?.(new Error("The worker was stopped."));
  }
}
