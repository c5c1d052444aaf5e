import { GoniotagError } from "../errors.ts";
import { statFile } from "../formats/file-error.ts";
import { option } from "../option-name.ts";
import { checkTiming, type TimingOptions } from "./clock.ts";
import { isPictureFile } from "./file-kinds.ts";
import type { FrameSource, SourceOptions } from "./frame.ts";
import { openImageFolder, openPictureFile } from "./pictures.ts";
import { openVideo } from "./video.ts";

/** How to read a file or a folder. */
export interface InputOptions extends SourceOptions, TimingOptions {
  /** The rate at which pictures were taken. Without it they are separate photos. */
  fps?: number;
}

/**
 * Opens a video, a picture or a folder of pictures. A video that turns out to be cut short gives
 * the frames that it has, and then throws.
 */
export async function openInput(path: string, options: InputOptions = {}): Promise<FrameSource> {
  checkTiming(options);
  const info = await statFile(path);
  if (info.isDirectory) return openImageFolder(path, options);
  if (!info.isFile) {
    throw new GoniotagError(
      `${path} is a device or a pipe, not a file. Name a camera with ${option("camera")}, ` +
        "and save a stream to a file first.",
    );
  }
  if (info.size === 0) throw new GoniotagError(`${path} is empty. Copy or export it again.`);
  if (isPictureFile(path)) return openPictureFile(path, options);
  if (options.fps !== undefined) {
    options.onNotice?.(
      `${option("fps")} is ignored: the times are those of ${path}'s own timestamps. ` +
        `To retime it, give ${option("filmedFps")}.`,
    );
  }
  return openVideo(path, options);
}
