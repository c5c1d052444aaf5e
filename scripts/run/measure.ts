import type { FrameSource } from "../sources/frame.ts";
import type { Measurement } from "../angles/measurement.ts";
import type { MeasuredFrame } from "./angle-step.ts";
import { openSession } from "./open-session.ts";
import type { MeasureInputOptions, RowTiming } from "./settings-for.ts";

/**
 * One measurement for each frame of a video, a recording, a picture, a folder of pictures or an
 * open source such as a camera. The source is closed when the loop ends or is left.
 *
 * ```ts
 * for await (const { timeS, angleDeg } of measure("tests/fixtures/actuator.mp4")) {
 *   console.log(timeS, angleDeg);
 *   if (timeS > 0.1) break;
 * }
 * ```
 */
export async function* measure(
  input: string | FrameSource,
  options: MeasureInputOptions = {},
): AsyncGenerator<Measurement, void> {
  yield* (await sessionOn(input, options, "in-order")).rows();
}

/**
 * Like {@link measure}, but with each frame's picture, the settings in force and the source.
 *
 * ```ts
 * const frames = measureFrames("tests/fixtures/actuator.mp4", { color: true });
 * for await (const { frame, measurement } of frames) {
 *   console.log(frame.picture?.width, measurement.status);
 *   break;
 * }
 * ```
 */
export async function* measureFrames(
  input: string | FrameSource,
  options: MeasureInputOptions = {},
): AsyncGenerator<MeasuredFrame & { source: FrameSource }, void> {
  await using session = await sessionOn(input, options, "at-once");
  const { settings, source } = session;
  for (let read; (read = await session.next());) {
    yield { frame: read.frame, measurement: read.result, settings, source };
  }
}

function sessionOn(input: string | FrameSource, options: MeasureInputOptions, rows: RowTiming) {
  const from = typeof input === "string" ? { input, color: options.color } : input;
  return openSession(from, options, rows);
}
