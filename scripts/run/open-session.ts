import { timingOf } from "../sources/clock.ts";
import type { FrameSource } from "../sources/frame.ts";
import { openSource, type OpenSourceOptions } from "../sources/open-source.ts";
import type { LoopOptions } from "./loop.ts";
import { Session } from "./session.ts";
import { type MeasureInputOptions, settingsFor } from "./settings-for.ts";

/** A session on a source that is open already, or that it opens. If that fails, nothing stays open. */
export async function openSession(
  from: FrameSource | OpenSourceOptions,
  options: MeasureInputOptions & LoopOptions,
): Promise<Session> {
  const source = "kind" in from
    ? from
    : await openSource({ onNotice: options.onNotice, ...timingOf(options), ...from });
  try {
    return new Session(source, settingsFor(source, options), options);
  } catch (error) {
    await source.close();
    throw error;
  }
}
