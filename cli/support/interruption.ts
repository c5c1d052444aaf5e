import { Exit } from "./terminal.ts";

/** Keys pressed twice by accident, and signals that a parent passes on, come closer than this. */
const INSIST_AFTER_MS = 1000;

/** The shell's code for a command that was interrupted. */
export const INTERRUPTED = 130;

/**
 * Calls `stop` on Ctrl-C, a request to terminate or a closed terminal, so that files can be closed
 * whole. Whoever insists ends the process at once. Dispose of the result to stop listening.
 */
export function onInterrupt(stop: () => void): Disposable {
  const signals: Deno.Signal[] = ["SIGINT", "SIGTERM", "SIGHUP"];
  if (Deno.build.os === "windows") signals.push("SIGBREAK");
  let firstMs: number | undefined;
  const listener = () => {
    if (firstMs === undefined) {
      firstMs = performance.now();
      stop();
    } else if (performance.now() - firstMs > INSIST_AFTER_MS) Deno.exit(INTERRUPTED);
  };
  for (const signal of signals) Deno.addSignalListener(signal, listener);
  return {
    [Symbol.dispose]: () => signals.forEach((each) => Deno.removeSignalListener(each, listener)),
  };
}

/** Runs work that Ctrl-C aborts by its signal. The command then ends with `farewell`. */
export async function interruptible<T>(
  farewell: string,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  using _listening = onInterrupt(() => stop.abort());
  return await work(stop.signal).catch((error) => {
    throw stop.signal.aborted ? new Exit(INTERRUPTED, farewell) : error;
  });
}
