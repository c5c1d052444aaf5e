import type { Picture } from "../core/types.ts";

/**
 * Makes one pixel of each block of `factor` by `factor`, from four spread about its centre. That is
 * good enough to look at, and twice as quick as `warpPicture`. A factor under 2 changes nothing.
 */
export function shrinkPicture(picture: Picture, factor: number): Picture {
  const block = Math.min(factor, picture.width, picture.height);
  if (!(block >= 2)) return picture;
  const width = Math.floor(picture.width / block);
  const height = Math.floor(picture.height / block);
  const inset = block >> 2;
  const apart = block - 1 - 2 * inset;

  const shrink = (pixels: Uint8Array, channels: number): Uint8Array => {
    const result = new Uint8Array(width * height * channels);
    const rowLength = picture.width * channels;
    const [right, down] = [apart * channels, apart * rowLength];
    for (let y = 0, to = 0; y < height; y++) {
      let start = (y * block + inset) * rowLength + inset * channels;
      for (let x = 0; x < width; x++, start += block * channels) {
        for (let at = start; at < start + channels; at++) {
          const sum = pixels[at] + pixels[at + right] + pixels[at + down] +
            pixels[at + down + right];
          result[to++] = (sum + 2) >> 2;
        }
      }
    }
    return result;
  };

  const { luma, rgb } = picture;
  return { width, height, luma: shrink(luma, 1), rgb: rgb && shrink(rgb, 3) };
}
