// What a file's name, or its first bytes, say about it.

import { fileStart } from "../formats/file-start.ts";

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

/** Enough for the list of brands with which a HEIC file starts. */
const START_BYTES = 40;

/** The kind of an ordinary file, by its first bytes. */
export function pictureKindOf(path: string): PictureKind | undefined {
  const start = fileStart(path, START_BYTES);
  if (["\x89PN", "\xff\xd8\xff"].includes(start.slice(0, 3))) return "png-or-jpeg";
  if (["II*\0", "MM\0*", "II+\0", "MM\0+"].includes(start.slice(0, 4))) return "tiff";
  return /^.{4}ftyp(?:.{4})*hei[cxms]/s.test(start) ? "heic" : undefined;
}
