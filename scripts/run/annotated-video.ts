import { VideoWriter } from "../outputs/video-writer.ts";
import type { Measurement } from "../angles/measurement.ts";
import { captionShapes, measurementShapes } from "../angles/overlay.ts";
import { drawShapes } from "../core/draw.ts";
import type { OutputOptions } from "../outputs/outputs.ts";
import type { Sink } from "./pipeline.ts";

/** A video of the frames with their overlay, at their own times. */
export async function createAnnotatedVideo(
  path: string,
  options: OutputOptions,
): Promise<Sink<Measurement>> {
  const writer = await VideoWriter.create(path, options);
  return {
    async onFrame({ picture, timeS }, measurement) {
      if (!picture) return;
      const shapes = [measurementShapes, captionShapes].flatMap((of) => of(measurement, picture));
      await writer.write(drawShapes(picture, shapes), timeS);
    },
    close: () => writer.close(),
  };
}
