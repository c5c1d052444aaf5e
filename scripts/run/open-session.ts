import { timingOf } from "../sources/clock.ts";
import type { FrameSource } from "../sources/frame.ts";
import { openSource, type OpenSourceOptions } from "../sources/open-source.ts";
import { Session, type SessionOptions } from "./session.ts";
import { type MeasureInputOptions, type RowTiming, settingsFor } from "./settings-for.ts";

/** A session on a source that is open already, or that it opens. If that fails, nothing stays open. */
export async function openSession(
  from: FrameSource | OpenSourceOptions,
  options: MeasureInputOptions & SessionOptions,
  rows: RowTiming = "at-once",
): Promise<Session> {
  const source = "kind" in from
    ? from
    : await openSource({ onNotice: options.onNotice, ...timingOf(options), ...from });
  try {
    let settings = settingsFor(source, options, rows);
    // They are read last, and a wrong name should not cost the time of reading the first.
    for (const { input } of settings.furtherCameras ?? []) {
      await (await openSource({ input })).close();
    }
    if (options.survey !== undefined) {
      const { withSurvey } = await import("./survey.ts");
      settings = await withSurvey(settings, options.survey, options.onNotice);
    }
    return new Session(source, settings, options);
  } catch (error) {
    await source.close();
    throw error;
  }
}
