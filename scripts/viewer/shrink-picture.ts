import type { Picture } from "../vision/types.ts";

/** Averages blocks of `factor` by `factor` pixels. A factor under 2 gives the picture itself. */
export function shrinkPicture(picture: Picture, factor: number): Picture {
  const block = Math.min(factor, picture.width, picture.height);
  if (!(block >= 2)) return picture;
  const width = Math.floor(picture.width / block);
  const height = Math.floor(picture.height / block);

  const shrink = (pixels: Uint8Array, channels: number): Uint8Array => {
    const result = new Uint8Array(width * height * channels);
    const sums = new Uint32Array(width * channels);
    for (let y = 0; y < height; y++) {
      sums.fill((block * block) >> 1);
      for (let row = y * block; row < (y + 1) * block; row++) {
        let from = row * picture.width * channels;
        for (let to = 0; to < sums.length; to += channels) {
          for (let column = 0; column < block; column++) {
            for (let channel = 0; channel < channels; channel++) {
              sums[to + channel] += pixels[from++];
            }
          }
        }
      }
      for (let i = 0; i < sums.length; i++) result[y * sums.length + i] = sums[i] / (block * block);
    }
    return result;
  };

  return {
    width,
    height,
    luma: shrink(picture.luma, 1),
    rgb: picture.rgb && shrink(picture.rgb, 3),
  };
}
