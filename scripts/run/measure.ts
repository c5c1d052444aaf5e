import type { FrameSource } from "../sources/frame.ts";
import type { Measurement } from "../angles/measurement.ts";
import { openSource } from "../sources/open-source.ts";
import { type MeasureInputOptions, settingsFor } from "./settings-for.ts";
import { type MeasuredFrame, Pipeline } from "./pipeline.ts";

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
  for await (const { measurement } of measureFrames(input, options)) yield measurement;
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
  const { color, onNotice } = options;
  await using source = typeof input === "string"
    ? await openSource({ input, color, onNotice })
    : input;
  using pipeline = new Pipeline(settingsFor(source, options), onNotice);
  for await (const frame of source) yield { ...await pipeline.process(frame), source };
}
