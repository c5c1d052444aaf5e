import { GoniotagError, UsageError } from "../errors.ts";
import type { FrameMeasurement } from "../angles/measurement.ts";
import { measurementShapes } from "../angles/overlay.ts";
import { framesFrom } from "../run/frames-from.ts";
import type { Picture } from "../core/types.ts";
import { showPicture } from "./show-picture.ts";

/** One frame of `input` in colour, under the overlay of the measurement that was made of it. */
export async function markedFrame(
  input: string,
  measurements: readonly FrameMeasurement[],
  index: number,
): Promise<Picture> {
  const measurement = measurements.find(({ frame }) => frame === index);
  if (!measurement) {
    const range = `${measurements[0].frame} to ${measurements.at(-1)!.frame}`;
    throw new UsageError(`${input} has no frame ${index}. Give a whole number from ${range}.`);
  }
  for await (const { picture } of framesFrom(input, index)) {
    if (!picture) break;
    return showPicture(picture, measurementShapes(measurement, picture));
  }
  throw new GoniotagError(`Frame ${index} of ${input} is missing or damaged. Choose another.`);
}
