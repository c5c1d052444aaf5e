import { drawShapes } from "../core/draw.ts";
import type { Shape } from "../core/shape.ts";
import type { Picture } from "../core/types.ts";
import type { OutputOptions } from "../outputs/outputs.ts";
import { VideoWriter } from "../outputs/video-writer.ts";
import type { Sink } from "./pipeline.ts";

/** What to draw on a frame. */
export type Overlay<Result> = (result: Result, picture: Picture) => Shape[];

/** A video of the frames with their overlay, at their own times. */
export async function createAnnotatedVideo<Result>(
  path: string,
  options: OutputOptions,
  overlay: Overlay<Result>,
): Promise<Sink<Result>> {
  const writer = await VideoWriter.create(path, options);
  return {
    async onFrame({ picture, timeS }, result) {
      if (picture) await writer.write(drawShapes(picture, overlay(result, picture)), timeS);
    },
    close: () => writer.close(),
  };
}
