import { GoniotagError } from "../errors.ts";
import { statFile, withFile } from "../formats/file-error.ts";
import { checkPictureBytes, decodeOriented, UnsupportedPictureError } from "../core/codec.ts";
import type { Picture } from "../core/types.ts";
import { pictureKindOf } from "./file-kinds.ts";
import { type FileFrame, rotationOfOrientation } from "./frame.ts";

/**
 * Reads a picture file, turned upright as its own data says; of a stack or a video, the first.
 * BMP, WebP and rarer kinds need ffmpeg. `color` asks for `rgb` as well as `luma`.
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
  for await (const page of (await pagesOf(path)).read(options.color ?? false)) return page.picture;
  throw noPictureError(path);
}

/** The pictures in a file. */
export interface Pages {
  count: number;
  /** The time between them, where the file stores one. */
  stepS?: number;
  /** Whether it has further channels or slices, which are left out. */
  hasLayers?: boolean;
  /** A file that is cut short gives the pages that it has, and then throws. */
  read(color: boolean): AsyncGenerator<FileFrame>;
}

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

/** Opens a picture file of any kind. Only a TIFF may have several pages. */
export async function pagesOf(path: string): Promise<Pages> {
  const kind = pictureKindOf(path);
  const tiff = kind === "tiff" ? await (await import("./tiff.ts")).openTiff(path) : null;
  return tiff ?? {
    count: 1,
    async *read(color) {
      yield await readOnlyPage(path, kind === "heic", color);
    },
  };
}

async function readOnlyPage(path: string, isHeic: boolean, color: boolean): Promise<FileFrame> {
  const bytes = await readPictureBytes(path);
  if (isHeic) {
    return { file: path, ...await (await import("./heic.ts")).decodeHeic(bytes, path, color) };
  }
  try {
    return { rotationDeg: 0, ...decodeFrameFile(bytes, path, color) };
  } catch (error) {
    if (!(error instanceof UnsupportedPictureError)) throw error;
  }
  const { openVideo } = await import("./video.ts");
  for await (const { picture, rotationDeg } of await openVideo(path, { color })) {
    if (picture) return { picture, file: path, rotationDeg };
  }
  throw noPictureError(path);
}

function noPictureError(path: string): GoniotagError {
  return new GoniotagError(`${path} holds no picture. Check that it is the file you meant.`);
}

/** A picture file's bytes, unless there are none or too many. */
export async function readPictureBytes(path: string): Promise<Uint8Array> {
  const { size, isFile, isDirectory } = await statFile(path);
  if (!isDirectory && !(isFile && size > 0)) {
    throw new GoniotagError(`${path} is empty, or is not a plain file. Name a picture file.`);
  }
  checkPictureBytes(size, path);
  return withFile(path, "read", () => Deno.readFile(path));
}
