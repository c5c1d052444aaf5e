import type { FrameMeasurement } from "../angles/measurement.ts";
import type { Settings } from "../settings/settings.ts";
import type { Findings } from "../core/goniometer.ts";
import { GoniotagError } from "../errors.ts";
import type { Pictures } from "../sources/pictures.ts";
import { RunSummary } from "./run-summary.ts";
import { openSession } from "./session.ts";
import type { MeasureInputOptions } from "./settings-for.ts";

interface Options extends MeasureInputOptions {
  /** Hears how many frames have passed. It may throw, to give up. */
  onFrame?: (done: number, total?: number) => void;
}

/**
 * Gives `onRow` the final measurements of an input that is to be analysed: at least one. `onNotice`
 * also hears why little was found, and of times that are made up.
 */
export async function measureWithRemarks(
  input: string,
  options: Options,
  onRow: (measurement: FrameMeasurement, settings: Settings) => void,
): Promise<{ settings: Settings; findings: Findings }> {
  const session = await openSession(input, options, "at-the-end");
  const { settings, source } = session;
  const summary = new RunSummary(settings);
  session.addSink(summary);
  session.addSink({
    onFrame({ index, unrelated }) {
      options.onFrame?.(index + 1, source.frameCount);
      if (session.frameCount !== 1 || !unrelated || (source as Pictures).hasTimes) return;
      options.onNotice?.(
        "Pictures have no times, so each counts as one second in every time and speed. For true " +
          "ones, track them at their frame rate, and analyse that table.",
      );
    },
  });
  for await (const measurement of session.rows()) onRow(measurement, settings);
  if (session.frameCount === 0) {
    throw new GoniotagError(`${input} has no frames. Check that it plays.`);
  }
  const cause = await summary.diagnosis();
  if (cause) options.onNotice?.(cause);
  return { settings, findings: session.findings() };
}
