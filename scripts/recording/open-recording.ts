// A recording, ours or the classic tool's, as a source of its original frames.

import { dirname, join } from "node:path";
import type { Frame, FrameSource } from "../sources/frame.ts";
import { GapNotices } from "../sources/gap-notices.ts";
import { listFiles } from "../sources/list-files.ts";
import { checkTiming, givenClock } from "../sources/clock.ts";
import type { InputOptions } from "../sources/open-input.ts";
import { decodeFrameFile, readPictureBytes } from "../sources/read-picture.ts";
import { GoniotagError, UsageError } from "../errors.ts";
import { statFile } from "../formats/file-error.ts";
import { type MeasureSettings, needsColor, toMeasureSettings } from "../settings/released.ts";
import { findRecordingTable } from "../sources/find-recording.ts";
import { originalId } from "../sources/recording-format.ts";
import { readStoredSettings } from "./manifest.ts";
import { readEntries, type RecordingEntry } from "./read-entries.ts";

/** A recording's original frames. Unlike other sources it can be read in any order, and again. */
export interface Recording extends FrameSource {
  /** How many frames it has, gaps included. */
  readonly frameCount: number;
  /** The settings that it was made with. Null for the classic tool's, which stores none. */
  readonly settings: MeasureSettings | null;
  /** Each frame's time and keys. */
  readonly entries: readonly RecordingEntry[];
  /** Makes this frame the next one of the iteration, also once that has ended. */
  seek(index: number): void;
  /** Reads one frame, without moving the iteration. */
  frameAt(index: number): Promise<Frame>;
}

/**
 * Opens a recording by its folder or its table, also one of the classic tool, and also after it was
 * moved or renamed. A frame whose file is missing or damaged comes without a picture.
 */
export async function openRecording(path: string, options: InputOptions = {}): Promise<Recording> {
  checkTiming(options);
  const info = await statFile(path);
  const table = await findRecordingTable(path);
  if (!table) {
    throw new GoniotagError(
      `${path} is not a recording: it has no table with a column orig_path. ` +
        "Name a recording's folder; for a video or pictures, use track.",
    );
  }
  const folder = info.isDirectory ? path : dirname(table);
  const stored = await readStoredSettings(folder), settings = stored && toMeasureSettings(stored);
  const color = options.color || needsColor(settings ?? {});
  const entries = await readEntries(table, options);
  const clock = await givenClock(folder, entries.length, options);
  if (clock) entries.forEach((entry, index) => entry.timeS = clock(index, entry.timeS));
  const fileOf = await fileFinder(folder);
  if (!entries.some(({ fileName }) => fileOf(fileName))) {
    throw new GoniotagError(
      `${folder} holds none of the original frames that ${table} lists. ` +
        "Copy the whole recording, with its _orig_ files.",
    );
  }

  const gaps = new GapNotices(folder, options.onNotice), reported = new Set<number>();
  const frameCount = entries.length;
  let position = 0, isClosed = false;
  const close = () => Promise.resolve(void (isClosed = true));

  function checked(index: number): number {
    if (entries[index]) return index;
    throw new UsageError(`${folder} has frames 0 to ${frameCount - 1}, and no ${index}.`);
  }

  async function frameAt(index: number): Promise<Frame> {
    const { fileName, fault, rotationDeg, ...stored } = entries[checked(index)];
    const gap = (fault: Frame["fault"], why: string): Frame => {
      if (!reported.has(index)) gaps.add(index, why);
      reported.add(index);
      return { index, ...stored, picture: null, fault };
    };
    if (stored.excluded) return { index, ...stored, picture: null };
    if (fault) return gap(fault, "it had no picture when it was recorded.");
    const file = fileOf(fileName);
    if (!file || !await liesInside(file, folder)) {
      return gap("missing-frame", `${JSON.stringify(fileName)} is missing from ${folder}.`);
    }
    try {
      const decoded = decodeFrameFile(await readPictureBytes(file), file, color);
      return { index, ...stored, ...decoded, rotationDeg };
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
      return gap("damaged-frame", error.message);
    }
  }

  return {
    kind: "recording",
    name: folder,
    droppedFrames: 0,
    frameCount,
    settings,
    entries,
    frameAt,
    seek: (index) => void (position = checked(index)),
    async *[Symbol.asyncIterator]() {
      for (let expected = position; !isClosed && position < frameCount;) {
        const frame = await frameAt(position++);
        yield frame.index === expected ? frame : { ...frame, unrelated: true };
        expected = frame.index + 1;
      }
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

/**
 * Finds a listed frame among the folder's own files, so that no path in a table leads elsewhere.
 * Its ID is enough, since copying between systems changes letter case and accents.
 */
async function fileFinder(folder: string): Promise<(fileName: string) => string | undefined> {
  const names = await listFiles(folder), present = new Set(names);
  const byId = Map.groupBy(names.filter((name) => name[0] !== "."), originalId);
  return (fileName) => {
    if (present.has(fileName)) return join(folder, fileName);
    const id = originalId(fileName);
    const matches = id === undefined ? [] : byId.get(id) ?? [];
    return matches.length === 1 ? join(folder, matches[0]) : undefined;
  };
}

/** A link in the folder could lead out of it too. */
async function liesInside(file: string, folder: string): Promise<boolean> {
  const real = (path: string) => Deno.realPath(path).catch(() => "");
  return dirname(await real(file)) === await real(folder);
}
