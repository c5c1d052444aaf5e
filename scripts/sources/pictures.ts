// Pictures as frames: one alone, the pages of a stack, or all in a folder.

import { join } from "node:path";
import { fail, GoniotagError } from "../errors.ts";
import { option } from "../option-name.ts";
import { givenClock, isTimed } from "./clock.ts";
import { isPictureName } from "./file-kinds.ts";
import type { Frame, FrameSource } from "./frame.ts";
import { GapNotices } from "./gap-notices.ts";
import { listFiles } from "./list-files.ts";
import { inNaturalOrder } from "./natural-order.ts";
import type { InputOptions } from "./open-input.ts";
import { pagesOf } from "./read-picture.ts";
import { frameSource } from "./source.ts";

/** They know their times before they are read. */
export type Pictures = FrameSource & { moment(index: number): Pick<Frame, "timeS"> };

/** With times the pictures are a film. Without, they are separate photos, a second apart. */
async function momentsOf(name: string, count: number, options: InputOptions, ownFps?: number) {
  const filmedFps = options.filmedFps ?? options.fps ?? ownFps;
  const clock = await givenClock(name, count, { ...options, filmedFps });
  return (index: number) => ({ index, timeS: clock?.(index, index) ?? index, unrelated: !clock });
}

/** A file of several pages counts as a video. */
export async function openPictureFile(path: string, options: InputOptions): Promise<Pictures> {
  const { count, fps, read } = await pagesOf(path);
  const moment = await momentsOf(path, count, options, fps);
  const pages = read(options.color ?? false);
  // What cannot be read at all is refused here.
  const first = await pages.next();
  if (count > 1 && !isTimed(options)) {
    const timing = fps
      ? `is timed at ${Number(fps.toPrecision(4))} fps, by its frame interval. For another`
      : `has ${count} pages without times, so each counts as one second. For the true`;
    options.onNotice?.(`${path} ${timing} rate, give ${option("filmedFps")}.`);
  }

  async function* frames(): AsyncGenerator<Frame> {
    for (let [page, index] = [first, 0]; !page.done; page = await pages.next()) {
      yield { ...count > 1 ? moment(index++) : { index, timeS: 0 }, ...page.value };
    }
  }

  const facts = { kind: count > 1 ? "video" : "images", name: path, frameCount: count } as const;
  const stop = async () => void await pages.return(undefined);
  return Object.assign(frameSource(facts, frames(), { stop }), { moment });
}

/** A picture that cannot be read becomes a gap. Files that end before frame `first` are passed over. */
export async function openImageFolder(
  folder: string,
  options: InputOptions,
  first = 0,
): Promise<Pictures> {
  const files = await listFiles(folder);
  // macOS leaves a hidden `._NAME.jpg` beside each picture on a foreign disk.
  const names = inNaturalOrder(files.filter((name) => isPictureName(name) && name[0] !== "."));
  if (names.length === 0) {
    fail(
      `${folder} holds no pictures (PNG, JPEG, HEIC, BMP, TIFF, WebP) and no recording. ` +
        "Name the folder that holds them, or one video file.",
    );
  }
  // Cameras split a long stack into several files.
  const counts: number[] = [];
  for (const name of names) {
    const stack = /\.tiff?$/i.test(name) ? pagesOf(join(folder, name)).catch(() => null) : null;
    counts.push((await stack)?.count || 1);
  }
  const frameCount = counts.reduce((sum, count) => sum + count);
  const moment = await momentsOf(folder, frameCount, options);

  async function* frames(): AsyncGenerator<Frame> {
    const gaps = new GapNotices(folder, options.onNotice);
    let [index, readCount] = [0, 0];
    for (const [place, name] of names.entries()) {
      const [file, end] = [join(folder, name), index + counts[place]];
      if (end <= first) {
        index = end;
        continue;
      }
      try {
        for await (const page of (await pagesOf(file)).read(options.color ?? false)) {
          readCount++;
          yield { ...moment(index++), ...page };
        }
      } catch (error) {
        // How many pages a cut stack has lost is unknown, and so would all later times be.
        if (!(error instanceof GoniotagError) || counts[place] > 1 || index >= end) throw error;
        gaps.add(index, error.message);
        yield { ...moment(index++), file, picture: null, fault: "damaged-frame" };
      }
    }
    if (readCount === 0) fail(`No picture in ${folder} can be read. Copy or export them again.`);
  }

  const source = frameSource({ kind: "images", name: folder, frameCount }, frames());
  return Object.assign(source, { moment });
}
