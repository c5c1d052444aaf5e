import * as core from "../../core-wasm/pkg/core.js";
import { GoniotagError } from "../errors.ts";
import type { Picture } from "./types.ts";
import { stretchedOnDemand } from "./video-levels.ts";

/** The most pixels that a picture or a video frame may have. */
export const MAX_PIXELS = 128_000_000;

/** The largest PNG or JPEG file that is read. */
export const MAX_PICTURE_BYTES = 1_000_000_000;

/** Bytes that are not a PNG or JPEG of a usual kind. Another decoder may know them. */
export class UnsupportedPictureError extends GoniotagError {}

/** How to decode a picture. */
export interface DecodePictureOptions {
  /** Also give `rgb`, where the picture has colour. The luma is the same either way. */
  color?: boolean;
  /** What to call the picture in an error's message. */
  name?: string;
}

/**
 * Decodes a PNG or JPEG file, and turns it upright as its EXIF data says. Transparent parts become
 * white. A file that is cut short or damaged is refused.
 *
 * ```ts
 * const file = encodePng({ width: 2, height: 1, luma: new Uint8Array([0, 255]) });
 * console.log(decodePicture(file).luma); // Uint8Array(2) [ 0, 255 ]
 * ```
 */
export function decodePicture(bytes: Uint8Array, options: DecodePictureOptions = {}): Picture {
  return decodeOriented(bytes, options).picture;
}

/** The same, with the EXIF orientation, 1 to 8, that was applied. */
export function decodeOriented(
  bytes: Uint8Array,
  options: DecodePictureOptions,
): { picture: Picture; orientation: number } {
  const { color = false, name = "The picture" } = options;
  checkPictureBytes(bytes.length, name);
  try {
    const image = core.decode_image(bytes, color);
    return { orientation: image.orientation(), picture: takePicture(image) };
  } catch (thrown) {
    throw typeof thrown === "string" ? decodingError(thrown, name) : thrown;
  }
}

/** Refuses a file of more than {@linkcode MAX_PICTURE_BYTES}. */
export function checkPictureBytes(byteCount: number, name: string): void {
  if (byteCount <= MAX_PICTURE_BYTES) return;
  throw new GoniotagError(
    `${name} is larger than the limit of ${MAX_PICTURE_BYTES / 1e6} MB for a picture. ` +
      "Scale it down or crop it.",
  );
}

/** Refuses more than {@linkcode MAX_PIXELS}. */
export function checkPixelCount(name: string, width: number, height: number): void {
  if (width * height > MAX_PIXELS) throw tooManyPixelsError(name, `${width} x ${height}`);
}

/** `size` is such as "20000 x 10000". */
export function tooManyPixelsError(name: string, size: string): GoniotagError {
  return new GoniotagError(
    `${name} is too large: ${size} pixels, and the limit is ${MAX_PIXELS / 1e6} megapixels. ` +
      "Scale it down or crop it.",
  );
}

function decodingError(fault: string, name: string): GoniotagError {
  const [kind, detail] = fault.split(/:(.*)/s);
  if (kind === "too-large") return tooManyPixelsError(name, detail);
  if (kind === "unsupported") {
    return new UnsupportedPictureError(
      `${name} is not a PNG or a JPEG of a usual kind. Save it as a PNG.`,
    );
  }
  const cause = kind === "cut-short" ? "is cut short" : `is damaged (${detail})`;
  return new GoniotagError(`${name} ${cause}. Copy or export it again.`);
}

function takePicture(decoded: core.DecodedImage): Picture {
  using image = decoded;
  const picture = { width: image.width(), height: image.height(), luma: image.take_luma() };
  const rgb = image.take_rgb();
  return rgb ? { ...picture, rgb } : picture;
}

/** Makes an upright picture of grey or RGB pixels, with or without alpha, at a byte a sample. */
export function pictureOfSamples(
  samples: Uint8Array,
  layout: { width: number; height: number; color: boolean; orientation?: number },
): Picture {
  const { width, height, color, orientation = 1 } = layout;
  const image = core.image_of_samples(samples, width, height, color, orientation);
  if (image) return takePicture(image);
  throw new RangeError(`${samples.length} bytes are not ${width} x ${height} pixels`);
}

/** At most `byteCount` bytes of a TIFF's strip or tile. */
export const unpackLzw = core.unpack_lzw;

/** How to encode a PNG. */
export interface EncodePngOptions {
  /** Pixels to the inch, stored so that the picture prints at its true size. */
  dpi?: number;
  /** Encode several times as fast, for a larger file. */
  fast?: boolean;
  /** Where `rgb` and `luma` disagree, change the colours so that the luma decodes exactly. */
  exactLuma?: boolean;
}

/**
 * Encodes a picture as a PNG file, in colour if it has `rgb`.
 *
 * ```ts
 * const file = encodePng({ width: 2, height: 1, luma: Uint8Array.of(0, 255) }, { dpi: 300 });
 * console.log(`${file.length} bytes`);
 * ```
 */
export function encodePng(picture: Picture, options: EncodePngOptions = {}): Uint8Array {
  const { width, height, luma, rgb } = picture;
  const { dpi, fast = false, exactLuma = false } = options;
  const matched = exactLuma && rgb ? luma : undefined;
  return encoding(() => core.encode_png(width, height, rgb ?? luma, matched, dpi, fast));
}

/** Encodes a picture as a JPEG file, in colour if it has `rgb`. `quality` is 1 to 100 (85). */
export function encodeJpeg(picture: Picture, options: { quality?: number } = {}): Uint8Array {
  const { width, height, luma, rgb } = picture;
  const quality = Math.min(100, Math.max(1, options.quality ?? 85));
  return encoding(() => core.encode_jpeg(width, height, rgb ?? luma, quality));
}

function encoding(encode: () => Uint8Array): Uint8Array {
  try {
    return encode();
  } catch (thrown) {
    if (typeof thrown !== "string") throw thrown;
    throw new GoniotagError(`The picture cannot be encoded: ${thrown}.`);
  }
}

/** The brightness of each pixel of red, green and blue, with BT.601's weights. */
export const lumaOf = core.luma_of;

/** How the planes of a decoded video frame are laid out. */
export interface YuvLayout {
  width: number;
  height: number;
  /** How finely colour is sampled; `gray` has a luma plane only. */
  sampling: "gray" | "420" | "422" | "444";
  /** Whether black is 16 and white 235, as in most video. */
  limitedRange: boolean;
}

/** Makes a full-range picture of a video frame. A grey frame is changed in place and shared. */
export function pictureOfYuv(planes: Uint8Array, layout: YuvLayout): Picture {
  const { width, height, sampling, limitedRange } = layout;
  if (sampling !== "gray") {
    const [halfWidth, halfHeight] = [sampling !== "444", sampling === "420"];
    const image = core.decode_yuv(planes, width, height, halfWidth, halfHeight, limitedRange);
    if (image) return takePicture(image);
  } else if (planes.length === width * height) {
    return limitedRange
      ? stretchedOnDemand(width, height, planes)
      : { width, height, luma: planes };
  }
  throw new RangeError(`${planes.length} bytes are not a ${width} x ${height} ${sampling} frame`);
}
