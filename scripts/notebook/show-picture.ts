import { displayedAs, type MediaBundle } from "../common/displayed-as.ts";
import { encodeJpeg, encodePng } from "../vision/codec.ts";
import { drawShapes } from "../vision/draw.ts";
import type { Shape } from "../vision/shape.ts";
import type { Picture } from "../vision/types.ts";

/** A camera's noise makes a PNG of this size swell the notebook by a megabyte. */
const MOST_PNG_BYTES = 200_000;

/**
 * A copy of the picture, with any shapes drawn on it, that displays itself in a notebook.
 *
 * ```ts
 * import { measureFrames } from "../app/measure.ts";
 * import { markerShapes } from "../measure/overlay.ts";
 *
 * for await (const { frame, measurement } of measureFrames("tests/fixtures/actuator.mp4")) {
 *   if (frame.picture) showPicture(frame.picture, markerShapes(measurement.markers));
 *   break;
 * }
 * ```
 */
export function showPicture(picture: Picture, shapes: Shape[] = []): Picture {
  const drawn = drawShapes(picture, shapes);
  return displayedAs(drawn, () => pictureBundle(drawn));
}

/** The picture as a PNG, or as a JPEG where that would be large. */
function pictureBundle(picture: Picture): MediaBundle {
  const png = encodePng(picture, { fast: true });
  const [type, bytes] = png.length <= MOST_PNG_BYTES
    ? ["image/png", png]
    : ["image/jpeg", encodeJpeg(picture, { quality: 85 })];
  return {
    [type]: bytes.toBase64(),
    "text/plain": `Picture, ${picture.width} x ${picture.height}`,
  };
}
