// What a file's name, or its first bytes, say about it.

import { fileStart } from "../formats/file-start.ts";

export function isPictureName(name: string): boolean {
  return /\.(?:png|jpe?g|jpe|jfif|bmp|tiff?|webp|p[bgpn]m|jp2|hei[cf]|hif)$/i.test(name);
}

/** Whether the name is that of a video, other than the overlay that the workbench saves of one. */
export function isClipName(name: string): boolean {
  return /(?<!\.goniotag)\.(mp4|m4v|mov|avi|mkv|webm|mpe?g|m2?ts|mts|wmv|3gp|ogv|flv|y4m)$/i.test(
    name,
  );
}

/** By its name or its first bytes. JPEG frames joined end to end start as one does, but are a video. */
export function isPictureFile(path: string): boolean {
  return isPictureName(path) || (!!pictureKindOf(path) && !/\.mjpe?g$/i.test(path));
}

/** Enough for the list of brands with which a HEIC file starts. */
const START_BYTES = 40;

/** By an ordinary file's first bytes, the kinds of picture that need no ffmpeg. */
export function pictureKindOf(path: string): "png-or-jpeg" | "tiff" | "heic" | undefined {
  const start = fileStart(path, START_BYTES);
  if (["\x89PN", "\xff\xd8\xff"].includes(start.slice(0, 3))) return "png-or-jpeg";
  if (["II*\0", "MM\0*", "II+\0", "MM\0+"].includes(start.slice(0, 4))) return "tiff";
  return /^.{4}ftyp(?:.{4})*hei[cxms]/s.test(start) ? "heic" : undefined;
}
