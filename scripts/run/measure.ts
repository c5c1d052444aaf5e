import { toMeasureSettings } from "../settings/released.ts";
import type { FrameSource } from "../sources/frame.ts";
import type { Measurement } from "../angles/measurement.ts";
import { toReleased } from "../angles/released.ts";
import type { MeasuredFrame } from "./angle-step.ts";
import { openSession } from "./session.ts";
import type { MeasureInputOptions } from "./settings-for.ts";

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
  const session = await openSession(input, options, "in-order");
  for await (const row of session.rows()) yield toReleased(row);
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
  await using session = await openSession(input, options, "at-once");
  const { source } = session, settings = toMeasureSettings(session.settings);
  for (let read; (read = await session.next());) {
    yield { frame: read.frame, measurement: toReleased(read.result), settings, source };
  }
}
