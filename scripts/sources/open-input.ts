import { GoniotagError, UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { option } from "../option-name.ts";
import { isMotionJpegName, isPictureName } from "./file-kinds.ts";
import type { FrameSource, SourceOptions } from "./frame.ts";
import { openImageFolder } from "./image-folder.ts";
import { readPictureFrame } from "./read-picture.ts";
import { frameSource } from "./source.ts";
import { openVideo } from "./video.ts";

/** How to read a file or a folder. */
export interface InputOptions extends SourceOptions {
  /** The rate at which a folder's pictures were taken. Without it they are separate photos. */
  fps?: number;
}

/**
 * Opens a video, a picture or a folder of pictures. A video that turns out to be cut short gives
 * the frames that it has, and then throws.
 */
export async function openInput(path: string, options: InputOptions = {}): Promise<FrameSource> {
  checkFps(options.fps);
  const info = await Deno.stat(path).catch((error) => Promise.reject(fileError(error, path)));
  if (info.isDirectory) return openImageFolder(path, options);
  if (!info.isFile) {
    throw new GoniotagError(
      `${path} is a device or a pipe, not a file. Name a camera with ${option("camera")}, ` +
        "and save a stream to a file first.",
    );
  }
  if (info.size === 0) throw new GoniotagError(`${path} is empty. Copy or export it again.`);
  if (!await isPicture(path)) return openVideo(path, options);
  const frame = { index: 0, timeS: 0, ...await readPictureFrame(path, options.color ?? false) };
  return frameSource({ kind: "images", name: path, frameCount: 1 }, [frame]);
}

/** Refuses a frame rate that is given and is not a number above zero. */
export function checkFps(fps: number | undefined): void {
  if (fps === undefined || (Number.isFinite(fps) && fps > 0)) return;
  throw new UsageError(`The frame rate must be a number above zero, such as 30, and not ${fps}.`);
}

/** PNG and JPEG are known by their first bytes, so that they need no ffmpeg under any name. */
async function isPicture(path: string): Promise<boolean> {
  const start = new Uint8Array(3);
  try {
    using file = await Deno.open(path);
    await file.read(start);
  } catch (error) {
    throw fileError(error, path);
  }
  const isPngOrJpeg = ["\x89PN", "\xff\xd8\xff"].includes(String.fromCharCode(...start));
  return isPictureName(path) || (isPngOrJpeg && !isMotionJpegName(path));
}
