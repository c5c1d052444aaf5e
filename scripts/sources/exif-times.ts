import { Buffer } from "node:buffer";
import readExif from "npm:exif-reader@2.0.3";
import { fileStart } from "../formats/file-start.ts";
import type { Tell } from "./clock.ts";
import { readPictureBytes } from "./read-picture.ts";

/** A JPEG's Exif block comes first and is no longer than this. Other kinds may have it anywhere. */
const JPEG_EXIF_BYTES = 65_536;
/** It is laid out as a TIFF file, and has a label before it in JPEG, HEIC and PNG. */
const EXIF_START = /(?<=^|Exif\0\0|eXIf)(?:II\*\0|MM\0\*)/;

/** When each photo was taken, if all say so. Most folders have no times, which their ends show. */
export async function exifTimesS(files: string[], tell: Tell): Promise<number[] | undefined> {
  if (!(await takenS(files[0]) || await takenS(files.at(-1)!))) return undefined;
  const timesS = await Array.fromAsync(files, takenS), lacking = timesS.findIndex(Number.isNaN);
  if (lacking < 0) return timesS;
  tell(`has Exif times, but they go unused, as ${files[lacking]} has none. Move that out.`);
}

async function takenS(file: string): Promise<number> {
  try {
    const bytes = /\.jpe?g$/i.test(file)
      ? Buffer.from(fileStart(file, JPEG_EXIF_BYTES), "latin1")
      : Buffer.from(await readPictureBytes(file));
    const { Photo = {} } = readExif(bytes.subarray(bytes.toString("latin1").search(EXIF_START)));
    const zoneMs = Date.parse(`1970-01-01T00:00${Photo.OffsetTimeOriginal}`) || 0;
    const fractionS = parseFloat(`0.${Photo.SubSecTimeOriginal?.trim()}`);
    return (Number(Photo.DateTimeOriginal) + zoneMs) / 1000 + fractionS;
  } catch {
    return NaN;
  }
}
