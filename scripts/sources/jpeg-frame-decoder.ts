import { decodePicture } from "../core/codec.ts";
import type { Picture } from "../core/types.ts";

/**
 * Decodes JPEG frames. Colour takes twice as long, and is seldom touched where the JPEG itself can
 * be shown and stored; so it is decoded on demand, unless the last frame's was used.
 */
export function jpegFrameDecoder(color: boolean): (jpeg: Uint8Array) => Picture {
  let colorWasUsed = false;
  return (jpeg) => {
    const { width, height, luma, rgb: decoded } = decodePicture(jpeg, { color: colorWasUsed });
    if (!color) return { width, height, luma };
    let rgb = decoded;
    colorWasUsed = false;
    return {
      width,
      height,
      luma,
      get rgb() {
        colorWasUsed = true;
        return rgb ??= decodePicture(jpeg, { color: true }).rgb;
      },
      set rgb(value) {
        rgb = value;
      },
    };
  };
}
