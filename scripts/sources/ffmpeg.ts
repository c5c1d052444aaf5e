// One run of the ffmpeg program: starting it, keeping what it says, and never leaving it behind.

import { GoniotagError, ifPossible } from "../errors.ts";
import { lifelineTo } from "./lifeline.ts";

/** Without these, glibc hands each frame's memory back to the system, at 5 ms a frame. */
const ALLOCATOR = { MALLOC_TRIM_THRESHOLD_: "268435456", MALLOC_MMAP_THRESHOLD_: "33554432" };

const INSTALL: Record<string, string> = {
  darwin: "brew install ffmpeg",
  windows: "winget install ffmpeg",
};

/** Of a long log, so much of the start and of the end is kept. */
const KEPT_CHARACTERS = 64 * 1024;

export interface FfmpegEnd {
  success: boolean;
  /** Whether `stop` ended it. */
  stopped: boolean;
  /** What it said, each line with its level in brackets. */
  log: string;
}

export class Ffmpeg {
  /** Resolves when the process has gone. */
  readonly ended: Promise<FfmpegEnd>;
  readonly child: Deno.ChildProcess;
  /** What it has said so far. */
  log = "";
  #stopped = false;

  /**
   * ffmpeg runs out of Ctrl-C's reach, so that only this program decides where a stream ends. If
   * this program exits first, or is killed, a writer finishes its file, and any other is killed.
   */
  constructor(args: string[], role: "reader" | "writer" | "query") {
    try {
      this.child = new Deno.Command("ffmpeg", {
        args: ["-nostdin", "-hide_banner", "-nostats", "-loglevel", "level+info", ...args],
        // It only ever connects to this machine, which no proxy should hear of.
        env: { ...ALLOCATOR, AV_LOG_FORCE_NOCOLOR: "1", no_proxy: "*" },
        stdin: role === "writer" ? "piped" : "null",
        stdout: role === "reader" ? "piped" : "null",
        stderr: "piped",
        detached: true,
      }).spawn();
    } catch (error) {
      throw startError(error);
    }
    if (role !== "writer") globalThis.addEventListener("unload", this.#kill);
    this.ended = this.#waitForEnd(role === "writer" ? null : lifelineTo(this.child.pid));
  }

  /** Kills it outright: waiting on a stalled camera, ffmpeg ignores anything gentler. */
  async stop(): Promise<void> {
    this.#kill();
    await this.ended;
  }

  /** It may have ended already. */
  #kill = () =>
    ifPossible(() => {
      this.child.kill("SIGKILL");
      this.#stopped = true;
    });

  async #waitForEnd(lifeline: AsyncDisposable | null): Promise<FfmpegEnd> {
    await using _lifeline = lifeline;
    for await (const text of this.child.stderr.pipeThrough(new TextDecoderStream())) {
      const log = this.log += text.replaceAll("\r", "\n");
      if (log.length < 3 * KEPT_CHARACTERS) continue;
      this.log = `${log.slice(0, KEPT_CHARACTERS)}\n${log.slice(-KEPT_CHARACTERS)}`;
    }
    const { success } = await this.child.status;
    globalThis.removeEventListener("unload", this.#kill);
    return { success, stopped: this.#stopped, log: this.log };
  }
}

function startError(error: unknown): GoniotagError {
  if (error instanceof Deno.errors.NotCapable) {
    return new GoniotagError("Deno may not start ffmpeg. Run with --allow-run or -A.");
  }
  const cause = error instanceof Deno.errors.NotFound
    ? "it is not installed, or not on the PATH"
    : `it does not start (${(error as Error).message})`;
  const command = INSTALL[Deno.build.os] ?? "sudo apt install ffmpeg";
  return new GoniotagError(
    `Videos and cameras need ffmpeg, but ${cause}. Install it, for example with: ${command}`,
  );
}

/** The warnings and errors in a log, without their prefixes. Users' metadata is not among them. */
export function complaints(log: string, levels = "warning|error|fatal|panic"): string[] {
  const line = new RegExp(
    `^(?:\\[[^\\]\\n]* @ [^\\]\\n]*\\] )*\\[(?:${levels})\\] +(\\S.*)$`,
    "gm",
  );
  return [...log.matchAll(line)].map((match) => match[1].trim());
}

/** A complaint without the file's name that starts some, as our messages name the file already. */
export function withoutFileName(complaint: string): string {
  return complaint.replace(/^file:.*: /, "");
}

/** The error that best explains a failure, for quoting in a message. */
export function firstError(log: string): string {
  const error = complaints(log, "error|fatal|panic")[0] ?? "it ended without saying why";
  return withoutFileName(error).replace(/\.$/, "").slice(0, 200);
}

/**
 * Runs `attempt` with the options that pass on each frame once, with its own time to the
 * microsecond. Before 5.1 ffmpeg spelled them otherwise, so a refusal leads to a second attempt.
 */
export async function withTrueTiming<T extends { log?: string }>(
  attempt: (timing: string[]) => Promise<T>,
): Promise<T & { timing: string[] }> {
  const attemptWith = async (option: string) => {
    const timing = [option, "passthrough", "-enc_time_base", "1:1000000"];
    return { ...await attempt(timing), timing };
  };
  const result = await attemptWith("-fps_mode");
  return result.log?.includes("Unrecognized option 'fps_mode'") ? attemptWith("-vsync") : result;
}
