// A recording, ours or the classic tool's, as a source of its original frames.

import { dirname, join } from "node:path";
import type { Frame, FrameSource } from "../sources/frame.ts";
import { GapNotices } from "../sources/gap-notices.ts";
import { listFiles } from "../sources/list-files.ts";
import { checkTiming, givenClock } from "../sources/clock.ts";
import type { InputOptions } from "../sources/open-input.ts";
import { decodeFrameFile, readPictureBytes } from "../sources/read-picture.ts";
import { GoniotagError, UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import { findRecordingTable } from "./find-recording.ts";
import { originalId } from "./format.ts";
import { readStoredSettings } from "./manifest.ts";
import { readEntries, type RecordingEntry, type StoredEntry } from "./read-entries.ts";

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
  const info = await Deno.stat(path).catch((error) => Promise.reject(fileError(error, path)));
  const table = await findRecordingTable(path);
  if (!table) {
    throw new GoniotagError(
      `${path} is not a recording: it has no table with a column orig_path. ` +
        "Name a recording's folder; for a video or pictures, use track.",
    );
  }
  const folder = info.isDirectory ? path : dirname(table);
  const settings = await readStoredSettings(folder);
  const entries = await readEntries(table, options);
  const clock = await givenClock(folder, entries.length, options);
  if (clock) entries.forEach((entry, index) => entry.timeS = clock(index, entry.timeS));
  const files = fileFinder(folder, await listFiles(folder));
  if (!entries.some(({ fileName }) => files(fileName))) {
    throw new GoniotagError(
      `${folder} holds none of the original frames that ${table} lists. ` +
        "Copy the whole recording, with its _orig_ files.",
    );
  }
  return new StoredRecording(folder, settings, entries, files, options);
}

/**
 * Finds a listed frame among the folder's own files, so that no path in a table leads elsewhere.
 * Its ID is enough, since copying between systems changes letter case and accents.
 */
function fileFinder(folder: string, names: string[]): (fileName: string) => string | undefined {
  const present = new Set(names);
  const byId = Map.groupBy(names.filter((name) => name[0] !== "."), originalId);
  return (fileName) => {
    if (present.has(fileName)) return join(folder, fileName);
    const id = originalId(fileName);
    const matches = id === undefined ? [] : byId.get(id) ?? [];
    return matches.length === 1 ? join(folder, matches[0]) : undefined;
  };
}

class StoredRecording implements Recording {
  readonly kind = "recording";
  readonly droppedFrames = 0;
  readonly frameCount: number;
  readonly #gaps: GapNotices;
  readonly #reported = new Set<number>();
  #position = 0;
  #closed = false;

  constructor(
    readonly name: string,
    readonly settings: MeasureSettings | null,
    readonly entries: StoredEntry[],
    private files: (fileName: string) => string | undefined,
    private options: InputOptions,
  ) {
    this.frameCount = entries.length;
    this.#gaps = new GapNotices(name, options.onNotice);
  }

  seek(index: number): void {
    this.#entryAt(index);
    this.#position = index;
  }

  async frameAt(index: number): Promise<Frame> {
    const { timeS, actions, unrelated, fileName, fault, rotationDeg } = this.#entryAt(index);
    const moment = { index, timeS, actions, unrelated };
    const gap = (fault: Frame["fault"], why: string): Frame => {
      if (!this.#reported.has(index)) this.#gaps.add(index, why);
      this.#reported.add(index);
      return { ...moment, picture: null, fault };
    };
    if (fault) return gap(fault, "it had no picture when it was recorded.");
    const file = this.files(fileName);
    if (!file || !await this.#liesInside(file)) {
      return gap("missing-frame", `${JSON.stringify(fileName)} is missing from ${this.name}.`);
    }
    try {
      const bytes = await readPictureBytes(file);
      return {
        ...moment,
        ...decodeFrameFile(bytes, file, this.options.color ?? false),
        rotationDeg,
      };
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
      return gap("damaged-frame", error.message);
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Frame> {
    let expected = this.#position;
    while (!this.#closed && this.#position < this.frameCount) {
      const index = this.#position++;
      const frame = await this.frameAt(index);
      yield index === expected ? frame : { ...frame, unrelated: true };
      expected = index + 1;
    }
  }

  close(): Promise<void> {
    this.#closed = true;
    return Promise.resolve();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #entryAt(index: number): StoredEntry {
    const entry = this.entries[index];
    if (entry) return entry;
    throw new UsageError(`${this.name} has frames 0 to ${this.frameCount - 1}, and no ${index}.`);
  }

  /** A link in the folder could lead out of it too. */
  async #liesInside(file: string): Promise<boolean> {
    const [target, folder] = await Promise.all(
      [file, this.name].map((path) => Deno.realPath(path).catch(() => "")),
    );
    return dirname(target) === folder;
  }
}
