import { GoniotagError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { checkPictureBytes, decodeOriented, UnsupportedPictureError } from "../core/codec.ts";
import type { Picture } from "../core/types.ts";
import { type Frame, rotationOfOrientation } from "./frame.ts";

/**
 * Reads a picture file, turned upright as its EXIF data says. PNG and JPEG need nothing else;
 * BMP, TIFF, WebP and others need ffmpeg. `color` asks for `rgb` as well as `luma`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const picture = await readPicture("tests/fixtures/pictures/upright.jpg");
 * assert.equal(picture.luma.length, picture.width * picture.height);
 * ```
 */
export async function readPicture(
  path: string,
  options: { color?: boolean } = {},
): Promise<Picture> {
  return (await readPictureFrame(path, options.color ?? false)).picture;
}

/** The parts of a frame that a picture file gives. */
type FileFrame = Pick<Frame, "file" | "jpeg" | "rotationDeg"> & { picture: Picture };

/** Decodes the bytes of a PNG or JPEG file. */
export function decodeFrameFile(bytes: Uint8Array, file: string, color: boolean): FileFrame {
  const { picture, orientation } = decodeOriented(bytes, { color, name: file });
  return {
    picture,
    file,
    ...(bytes[0] === 0xff && { jpeg: bytes }),
    ...(orientation !== 1 && { rotationDeg: rotationOfOrientation(orientation) }),
  };
}

/** Reads a picture file of any kind. */
export async function readPictureFrame(path: string, color: boolean): Promise<FileFrame> {
  const bytes = await readPictureBytes(path);
  try {
    return { rotationDeg: 0, ...decodeFrameFile(bytes, path, color) };
  } catch (error) {
    if (!(error instanceof UnsupportedPictureError)) throw error;
  }
  const { openVideo } = await import("./video.ts");
  for await (const { picture, rotationDeg } of await openVideo(path, { color })) {
    if (picture) return { picture, file: path, rotationDeg };
  }
  throw new GoniotagError(`${path} holds no picture. Check that it is the file you meant.`);
}

/** A picture file's bytes, unless there are none or too many. */
export async function readPictureBytes(path: string): Promise<Uint8Array> {
  try {
    const { size, isFile, isDirectory } = await Deno.stat(path);
    if (!isDirectory && !(isFile && size > 0)) {
      throw new GoniotagError(`${path} is empty, or is not a plain file. Name a picture file.`);
    }
    checkPictureBytes(size, path);
    return await Deno.readFile(path);
  } catch (error) {
    throw fileError(error, path);
  }
}
