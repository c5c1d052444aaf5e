/** A loop as a command runs it: Ctrl-C, the viewer or progress, the summary and the exit code. */
import type { Loop, LoopOptions } from "../../scripts/run/loop.ts";
import type { Screen } from "../../scripts/run/screen.ts";
import { flag } from "./flags.ts";
import { INTERRUPTED, onInterrupt } from "./interruption.ts";
import { endProgress, showProgress } from "./progress.ts";
import { notice, showStatus } from "./terminal.ts";

export const LOOP_FLAGS = {
  headless: flag.switch("Serve no viewer, and read files as fast as possible"),
  port: flag.number("N", "The viewer's port (default: any free one)", {
    integer: true,
    min: 0,
    max: 65535,
  }),
  delayS: flag.number("SECONDS", "Wait this long between frames", { short: "d", min: 0 }),
};

export type LoopFlags = LoopOptions & { headless: boolean; port?: number; paused?: boolean };

interface Run<Result> {
  /** What stands before the progress, and after it. */
  label: string;
  detail?(): string;
  /** Without it there is no viewer. */
  screen?(): Screen<Result> | Promise<Screen<Result>>;
  /** In place of going through the frames. It may give the page's last words. */
  work?(wasInterrupted: () => boolean): Promise<string | void>;
  /** What is said at the end, however the run ends, if there was a frame. */
  summary?(): Promise<string[]>;
}

let running: { notify(message: string): void } | undefined;

/** A `notice` that is also listed on the page, if there is one by then. */
export function announce(message: string): void {
  (running?.notify ?? notice)(message);
}

/** Whether frames come at a person's pace, as opposed to a file being read at full speed. */
export function isAttended<Result>({ source }: Loop<Result>, flags: LoopFlags): boolean {
  return source.kind === "camera" || !flags.headless ||
    !!(flags.paused || flags.delayS || flags.loop);
}

/** Runs the loop to its end and closes it. Gives the exit code. */
export async function runLoop<Result>(
  loop: Loop<Result>,
  flags: LoopFlags,
  run: Run<Result>,
): Promise<number> {
  let interrupted = false;
  using _signals = onInterrupt(() => {
    interrupted = true;
    loop.stop();
  });
  // Ctrl-C is one way to end a camera or a repeat, but leaves a file's outputs short.
  const wasInterrupted = () => interrupted && loop.source.kind !== "camera" && !flags.loop;
  let farewell: string | undefined;
  {
    await using ending = new AsyncDisposableStack();
    ending.defer(async () => {
      running = undefined;
      if (loop.frameCount > 0 && run.summary) notice((await run.summary()).join("\n"));
    });
    ending.defer(() => loop.close(farewell));
    running = loop;
    try {
      await show(loop, flags, run);
      farewell = await (run.work?.(wasInterrupted) ?? loop.run()) ?? undefined;
    } catch (error) {
      farewell = (error as Error).message;
      throw error;
    }
  }
  return wasInterrupted() ? INTERRUPTED : 0;
}

async function show<Result>(loop: Loop<Result>, flags: LoopFlags, run: Run<Result>) {
  if (!isAttended(loop, flags)) {
    const { frameCount } = loop.source;
    loop.addSink({
      onFrame: ({ index }) => showProgress(run.label, index + 1, frameCount, run.detail?.()),
      close: endProgress,
    });
  } else if (
    run.screen && (!flags.headless || Deno.stdin.isTerminal() || Deno.stderr.isTerminal())
  ) {
    const options = { page: !flags.headless, port: flags.port, onStatus: showStatus };
    await loop.openViewer(await run.screen(), options);
  }
}
