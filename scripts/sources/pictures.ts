// Pictures as frames: one alone, the pages of a stack, or all in a folder.

import { fail, GoniotagError } from "../errors.ts";
import { option } from "../option-name.ts";
import { givenClock, isTimed, shown, type Tell } from "./clock.ts";
import type { Frame, FrameSource } from "./frame.ts";
import { GapNotices } from "./gap-notices.ts";
import type { InputOptions } from "./open-input.ts";
import { pagesOf } from "./read-picture.ts";
import type { Seekable } from "./seek-video.ts";
import { frameSource } from "./source.ts";

/** They know their times before they are read. Without true ones, each counts as a second. */
export type Pictures = FrameSource & Seekable & { hasTimes: boolean };

/**
 * Opens a picture file, or these `names` in a folder. A file of several pages counts as a video.
 * In a folder, a picture that cannot be read becomes a gap.
 */
export async function openPictures(
  path: string,
  options: InputOptions,
  names?: string[],
): Promise<Pictures> {
  const tell: Tell = (text) => options.onNotice?.(`${path} ${text}`);
  const series = names &&
    await (await import("./picture-series.ts")).pictureSeries(path, names, tell);
  const files = series?.files ?? [path];
  // Cameras split a long stack into several files.
  const stackIn = (file: string) => /\.tiff?$/i.test(file) ? pagesOf(file).catch(() => null) : null;
  const stacks = await Array.fromAsync(files, series ? stackIn : pagesOf);
  const counts = stacks.map((stack) => stack?.count || 1);
  const frameCount = counts.reduce((sum, count) => sum + count);
  const hasStacks = frameCount > files.length, stepS = hasStacks && stacks[0]?.stepS;
  const ownFps = stepS && stacks.every((stack) => stack?.stepS === stepS) ? 1 / stepS : undefined;
  const filmedFps = options.filmedFps ?? options.fps ?? ownFps;
  const clock = await givenClock(path, frameCount, { ...options, filmedFps });
  const ownS = hasStacks || options.timestamps ? undefined : series?.timesS(filmedFps);
  const timesS = ownS ?? Array.from({ length: frameCount }, (_, at) => clock?.(at, at) ?? at);
  if (stacks.some((stack) => stack?.hasLayers)) {
    tell("has several channels, slices or series. The first is read; ImageJ can pick another.");
  }
  if (hasStacks && !isTimed(options)) {
    const timing = filmedFps
      ? `is timed at ${shown(filmedFps)}, by its frame interval. For another`
      : `has ${frameCount} pages without times, so each counts as one second. For the true`;
    tell(`${timing} rate, give ${option("filmedFps")}.`);
  }

  // Photos may be of different scenes, whenever they were taken.
  const relation = (series || hasStacks) && { unrelated: !clock };

  async function* from(first: number): AsyncGenerator<Frame, void> {
    const gaps = new GapNotices(path, options.onNotice);
    let [index, readCount] = [0, 0];
    const moment = () => ({ index, timeS: timesS[index++], ...relation });
    for (const [place, file] of files.entries()) {
      const end = index + counts[place];
      if (end <= first) {
        index = end;
        continue;
      }
      try {
        const { read } = stacks[place] ?? await pagesOf(file);
        for await (const page of read(options.color ?? false)) {
          readCount++;
          yield { ...moment(), ...page };
        }
      } catch (error) {
        // How many pages a cut stack has lost is unknown, and so would all later times be.
        const isGap = series && counts[place] === 1 && index < end;
        if (!(error instanceof GoniotagError && isGap)) throw error;
        gaps.add(index, error.message);
        yield { ...moment(), file, picture: null, fault: "damaged-frame" };
      }
    }
    if (readCount === 0) fail(`No picture in ${path} can be read. Copy or export them again.`);
  }

  // A file that cannot be read at all is refused here.
  const rest = from(0), first = series ? undefined : (await rest.next()).value;
  async function* frames() {
    if (first) yield first;
    yield* rest;
  }
  const kind = hasStacks && !series ? "video" : "images";
  const stop = async () => void await rest.return();
  const source = frameSource({ kind, name: path, frameCount }, frames(), { stop });
  return Object.assign(source, { timesS, from, hasTimes: !!(ownS ?? clock) });
}
