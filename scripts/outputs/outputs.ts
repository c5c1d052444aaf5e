// The one guard before every file that Goniotag writes outside a recording.

import { dirname } from "node:path";
import { UsageError } from "../errors.ts";
import { fileError, withFile } from "../formats/file-error.ts";
import { isRecordingFile } from "../sources/find-recording.ts";
import { isPictureName } from "../sources/file-kinds.ts";
import { Draft } from "./draft.ts";
import type { OutputKind } from "./kinds.ts";
import { OutputFile } from "./output-file.ts";
import { infoOf, isSameFile, isStream, realPlace } from "./places.ts";

/** What the outputs of a run must respect. */
export interface OutputOptions {
  /** The files and folders that the run reads. None is ever written to. */
  inputs?: readonly (string | undefined)[];
  /** Hears of each file that was in the way, and where it or the new one went. */
  onNotice?: (message: string) => void;
}

/**
 * The files of one run. It refuses an input, a recording's file and a name given twice. An earlier
 * output of the same kind is replaced once there is something to replace it with, and any other
 * file is then set aside under a dated name.
 */
export class Outputs {
  readonly #inputs: string[];
  readonly #places = new Set<string>();

  constructor(readonly options: OutputOptions = {}) {
    this.#inputs = options.inputs?.filter((input) => input !== undefined) ?? [];
  }

  /** A file to be written. What can be refused is refused now, and nothing is changed yet. */
  file(path: string, kind: OutputKind): OutputFile {
    if (!isStream(path)) {
      this.reserve(path);
      checkWritable(path);
    }
    const check = () => this.#refuseProtected(path);
    return new OutputFile(path, kind, { check, onNotice: this.options.onNotice });
  }

  /** Keeps the name of a file or a folder from the other outputs. */
  reserve(path: string): void {
    const place = withFile(path, "write", () => this.#refuseProtected(path));
    if (this.#places.has(place)) {
      throw new UsageError(`${path} is named for two outputs. Give each its own name.`);
    }
    this.#places.add(place);
  }

  /** Gives the real place of a path that may be written. */
  #refuseProtected(path: string): string {
    const place = realPlace(path);
    const isPicture = isPictureName(place) && !!infoOf(place);
    const isRead = (input: string) =>
      isSameFile(place, input) || (isPicture && isSameFile(dirname(place), input));
    const what = this.#inputs.some(isRead)
      ? "is an input"
      : isRecordingFile(place) && "belongs to a recording";
    if (!what) return place;
    throw new UsageError(`${path} ${what}, and would be overwritten. Choose another name.`);
  }
}

/** Writes one whole file through the guard, and gives its path. */
export function writeOutput(
  path: string,
  kind: OutputKind,
  content: string | Uint8Array,
  options?: OutputOptions,
): string {
  return new Outputs(options).file(path, kind).write(content);
}

/** Tries the nearest folder that exists, since the work before the writing may be long or live. */
function checkWritable(path: string): void {
  if (/[\\/]$/.test(path) || infoOf(path)?.isDirectory) {
    throw new UsageError(fileError({ code: "EISDIR" }, path, "write").message);
  }
  let place = realPlace(path);
  while (!infoOf(dirname(place)) && dirname(place) !== place) place = dirname(place);
  using trial = new Draft(place, path);
  trial.append("");
}
