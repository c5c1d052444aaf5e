import { join } from "node:path";
import { GoniotagError } from "../errors.ts";
import { statFile } from "../formats/file-error.ts";
import { option } from "../option-name.ts";
import { checkTiming, type TimingOptions } from "./clock.ts";
import { isClipName, isPictureFile, isPictureName } from "./file-kinds.ts";
import type { FrameSource, SourceOptions } from "./frame.ts";
import { listFiles } from "./list-files.ts";
import { openPictures } from "./pictures.ts";
import { type ProbedVideo, probeVideo } from "./probe-video.ts";
import { openVideo } from "./video.ts";

/** How to read a file or a folder. */
export interface InputOptions extends SourceOptions, TimingOptions {
  /** The rate at which pictures were taken. Without it they are separate photos. */
  fps?: number;
}

/**
 * Opens a video, a picture, or a folder of pictures or of one recording's chapters; or else the
 * `chapters` that are named. A video that is cut short gives the frames that it has, and then throws.
 */
export async function openInput(
  path: string,
  options: InputOptions = {},
  chapters?: string[],
): Promise<FrameSource> {
  checkTiming(options);
  const { video, names } = await contentsOf(path, options, chapters);
  if (!video) return openPictures(path, options, names);
  if (options.fps !== undefined) {
    options.onNotice?.(
      `${option("fps")} is ignored: the times are those of ${path}'s own timestamps. ` +
        `To retime it, give ${option("filmedFps")}.`,
    );
  }
  return openVideo(path, options, video);
}

/** The video that is there, or the names of a folder's pictures, or for a picture file neither. */
export async function contentsOf(
  path: string,
  { onNotice }: SourceOptions,
  chapters?: string[],
): Promise<{ video?: ProbedVideo; names?: string[] }> {
  const info = await statFile(path);
  if (info.isDirectory) {
    // macOS leaves a hidden `._NAME.jpg` beside each file on a foreign disk.
    const files = (await listFiles(path)).filter((name) => name[0] !== ".");
    if (files.some(isPictureName)) return { names: files.filter(isPictureName) };
    chapters = files.filter(isClipName).map((name) => join(path, name));
  }
  if (chapters?.length === 0) {
    throw new GoniotagError(
      `${path} holds no pictures (PNG, JPEG, HEIC, BMP, TIFF, WebP), no video and no recording. ` +
        "Name the folder that holds them.",
    );
  }
  if (chapters) {
    const { probeChapters } = await import("./chapters.ts");
    return { video: await probeChapters(path, chapters, (text) => onNotice?.(`${path} ${text}`)) };
  }
  if (!info.isFile) {
    throw new GoniotagError(
      `${path} is a device or a pipe, not a file. Name a camera with ${option("camera")}, ` +
        "and save a stream to a file first.",
    );
  }
  if (info.size === 0) throw new GoniotagError(`${path} is empty. Copy or export it again.`);
  return isPictureFile(path) ? {} : { video: await probeVideo(path) };
}
