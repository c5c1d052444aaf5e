/** What the workbench offers: the footage under one folder, and nothing that a link leads out to. */
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { GoniotagError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { infoOf, realPlace } from "../outputs/places.ts";
import { besideClip } from "../run/with-settings-file.ts";
import { isClipName, isPictureName } from "../sources/file-kinds.ts";
import { findRecordingTable } from "../sources/find-recording.ts";
import { inNaturalOrder } from "../sources/natural-order.ts";

export interface Entry {
  name: string;
  /** From the root. */
  path: string;
  /** A folder is gone into, and all else is opened. `photos` are the folder's own, as one series. */
  kind: "folder" | "video" | "recording" | "photo" | "photos";
}

/** More pictures than this are offered only as a series. */
const MOST_PHOTOS = 40;

export class Shelf {
  constructor(readonly root: string) {}

  /** The path of what the page names, if that is on offer. */
  async pathOf(named: string): Promise<string> {
    const path = join(this.root, named);
    const beside = [
      ...await this.entriesOf(join(named, "..")).catch(() => []),
      ...await this.entriesOf(named).catch(() => []),
    ];
    const isOffered = beside.some((entry) =>
      entry.kind !== "folder" && join(entry.path) === join(named)
    );
    const names = isOffered && infoOf(path)?.isDirectory ? namesIn(path) : [];
    if (isOffered && names.every((name) => this.#holds(join(path, name)))) return path;
    throw new GoniotagError(
      `${named} is no footage under ${this.root}, or has a link that leads out of it.`,
    );
  }

  async entriesOf(folder: string): Promise<Entry[]> {
    const entries: Entry[] = [], place = join(this.root, folder);
    if (!this.#holds(place)) throw new GoniotagError(`${folder} is not under ${this.root}.`);
    if (await isRecording(place)) {
      return [{ name: "This recording", path: folder, kind: "recording" }];
    }
    for (const name of inNaturalOrder(namesIn(place))) {
      const path = join(place, name), info = infoOf(path);
      const kind = info?.isDirectory
        ? await isRecording(path) ? "recording" : "folder"
        : info?.isFile && (isClipName(name) ? "video" : isPictureName(name) && "photo");
      if (kind && this.#holds(path)) entries.push({ name, path: join(folder, name), kind });
    }
    const { length } = entries.filter(({ kind }) => kind === "photo");
    if (length > 1) {
      entries.unshift({ name: `These ${length} photos`, path: folder, kind: "photos" });
    }
    return entries.filter(({ kind }) => kind !== "photo" || length <= MOST_PHOTOS);
  }

  /** The footage of the same kind in an input's folder, but for any that shares its settings file. */
  async othersBeside(input: string): Promise<string[]> {
    const entries = await this.entriesOf(relative(this.root, dirname(input))), others = [];
    const kind = entries.find(({ name }) => name === basename(input))?.kind;
    for (const { path } of entries.filter((entry) => entry.kind === kind)) {
      const isFootage = kind !== "folder" || (await this.entriesOf(path))[0]?.kind === "photos";
      if (isFootage) others.push(join(this.root, path));
    }
    return others.filter((other) => besideClip(other) !== besideClip(input));
  }

  #holds(path: string): boolean {
    const way = relative(realPlace(this.root), realPlace(path));
    return way.split(sep)[0] !== ".." && !isAbsolute(way);
  }
}

/** A broken one counts, so that opening it says what is wrong. */
async function isRecording(folder: string): Promise<boolean> {
  return !!infoOf(folder)?.isDirectory && !!await findRecordingTable(folder).catch(() => true);
}

function namesIn(folder: string): string[] {
  try {
    return [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => name[0] !== ".");
  } catch (error) {
    throw fileError(error, folder);
  }
}
