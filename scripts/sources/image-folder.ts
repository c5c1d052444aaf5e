// The pictures of a folder, as frames.

import { join } from "node:path";
import { GoniotagError } from "../errors.ts";
import { listFiles } from "./list-files.ts";
import { isPictureName } from "./file-kinds.ts";
import type { Frame, FrameSource, SourceOptions } from "./frame.ts";
import { GapNotices } from "./gap-notices.ts";
import { inNaturalOrder } from "./natural-order.ts";
import { readPictureFrame } from "./read-picture.ts";
import { frameSource } from "./source.ts";

/** With `fps` the pictures are a film. Without it they are separate photos, a second apart. */
export async function openImageFolder(
  folder: string,
  { color = false, fps, onNotice }: SourceOptions & { fps?: number },
): Promise<FrameSource> {
  const files = await listFiles(folder);
  // macOS leaves a hidden `._NAME.jpg` beside each picture on a foreign disk.
  const names = inNaturalOrder(files.filter((name) => isPictureName(name) && name[0] !== "."));
  if (names.length === 0) {
    throw new GoniotagError(
      `${folder} holds no pictures (PNG, JPEG, BMP, TIFF, WebP) and no recording. ` +
        "Name the folder that holds them, or one video file.",
    );
  }

  async function* frames(): AsyncGenerator<Frame> {
    const gaps = new GapNotices(folder, onNotice);
    let readCount = 0;
    for (const [index, name] of names.entries()) {
      const file = join(folder, name);
      const moment = { index, timeS: index / (fps ?? 1), file, unrelated: fps === undefined };
      let content: Pick<Frame, "picture" | "fault" | "jpeg">;
      try {
        content = await readPictureFrame(file, color);
        readCount++;
      } catch (error) {
        if (!(error instanceof GoniotagError)) throw error;
        gaps.add(index, error.message);
        content = { picture: null, fault: "damaged-frame" };
      }
      yield { ...moment, ...content };
    }
    if (readCount === 0) {
      throw new GoniotagError(`No picture in ${folder} can be read. Copy or export them again.`);
    }
  }

  return frameSource({ kind: "images", name: folder, frameCount: names.length }, frames());
}
