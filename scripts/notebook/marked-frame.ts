import type { Frame, FrameSource } from "../sources/frame.ts";
import { GoniotagError, UsageError } from "../errors.ts";
import type { Measurement } from "../angles/measurement.ts";
import { measurementShapes } from "../angles/overlay.ts";
import { isRecording, openSource } from "../sources/open-source.ts";
import type { Picture } from "../core/types.ts";
import { showPicture } from "./show-picture.ts";

/** One frame of `input` in colour, under the overlay of the measurement that was made of it. */
export async function markedFrame(
  input: string,
  measurements: readonly Measurement[],
  index: number,
): Promise<Picture> {
  const measurement = measurements[index];
  if (!measurement) {
    const last = measurements.length - 1;
    throw new UsageError(`${input} has no frame ${index}. Give a whole number from 0 to ${last}.`);
  }
  await using source = await openSource({ input, color: true });
  const picture = (await frameAt(source, index))?.picture;
  if (picture) return showPicture(picture, measurementShapes(measurement, picture));
  throw new GoniotagError(`Frame ${index} of ${input} is missing or damaged. Choose another.`);
}

async function frameAt(source: FrameSource, index: number): Promise<Frame | undefined> {
  if (isRecording(source)) return await source.frameAt(index);
  for await (const frame of source) if (frame.index === index) return frame;
}
