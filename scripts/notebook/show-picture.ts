import { displayedAs, type MediaBundle } from "../plot/displayed-as.ts";
import { encodeJpeg, encodePng } from "../core/codec.ts";
import { drawShapes } from "../core/draw.ts";
import type { Shape } from "../core/shape.ts";
import type { Picture } from "../core/types.ts";

/** A camera's noise makes a PNG of this size swell the notebook by a megabyte. */
const MOST_PNG_BYTES = 200_000;

/**
 * A copy of the picture, with any shapes drawn on it, that displays itself in a notebook.
 *
 * ```ts
 * const picture = { width: 64, height: 48, luma: new Uint8Array(64 * 48).fill(200) };
 * showPicture(picture, [{ kind: "dot", at: [20, 30], color: "#ff0000", radiusPx: 3 }]);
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
