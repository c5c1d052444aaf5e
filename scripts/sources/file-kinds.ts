// What a file's name, or its first bytes, say about it.

import { fileError } from "../formats/file-error.ts";

/** Whether the name is that of a still picture. */
export function isPictureName(name: string): boolean {
  return /\.(?:png|jpe?g|jpe|jfif|bmp|tiff?|webp|p[bgpn]m|jp2|hei[cf]|hif)$/i.test(name);
}

/** Whether the name is that of JPEG frames joined end to end, which starts as a JPEG does. */
export function isMotionJpegName(name: string): boolean {
  return /\.mjpe?g$/i.test(name);
}

/** The kinds of picture that need no ffmpeg, under any name. */
export type PictureKind = "png-or-jpeg" | "tiff" | "heic";

/** The kind of a file that starts with these bytes. */
export function pictureKind(bytes: Uint8Array): PictureKind | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, START_BYTES));
  if (["\x89PN", "\xff\xd8\xff"].includes(start.slice(0, 3))) return "png-or-jpeg";
  if (["II*\0", "MM\0*", "II+\0", "MM\0+"].includes(start.slice(0, 4))) return "tiff";
  return /^.{4}ftyp(?:.{4})*hei[cxms]/s.test(start) ? "heic" : undefined;
}

/** Enough for the list of brands with which a HEIC file starts. */
const START_BYTES = 40;

/** The same of an ordinary file. */
export async function pictureKindOf(path: string): Promise<PictureKind | undefined> {
  const start = new Uint8Array(START_BYTES);
  try {
    if (!(await Deno.stat(path)).isFile) return undefined;
    using file = await Deno.open(path);
    await file.read(start);
  } catch (error) {
    throw fileError(error, path);
  }
  return pictureKind(start);
}
