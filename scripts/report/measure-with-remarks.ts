import { measureFrames } from "../run/measure.ts";
import type { MeasureInputOptions } from "../run/settings-for.ts";
import { RunSummary } from "../run/run-summary.ts";
import { GoniotagError } from "../errors.ts";

/**
 * The measured frames of an input that is to be analysed: at least one. `onNotice` also hears why
 * little was found, and of times that are made up.
 */
export async function* measureWithRemarks(
  input: string,
  options: MeasureInputOptions,
): ReturnType<typeof measureFrames> {
  let summary: RunSummary | undefined;
  for await (const measured of measureFrames(input, options)) {
    (summary ??= new RunSummary(measured.settings)).take(measured);
    if (summary.frameCount === 2 && measured.frame.unrelated) {
      options.onNotice?.(
        "Pictures have no times, so each counts as one second in every time and speed. For true " +
          "ones, measure them with track --fps RATE --csv FILE, and analyse that table.",
      );
    }
    yield measured;
  }
  if (!summary) throw new GoniotagError(`${input} has no frames. Check that it plays.`);
  const cause = await summary.diagnosis();
  if (cause) options.onNotice?.(cause);
}
