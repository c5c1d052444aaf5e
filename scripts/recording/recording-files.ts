// A recording's manifest and its two tables, which only ever hold whole rows, and the same frames.

import { fileError } from "../formats/file-error.ts";
import { writeAll } from "../outputs/write-all.ts";

export class RecordingFiles {
  readonly #files: { file: Deno.FsFile; size: number }[] = [];

  /** The files are made with their first text, and none may exist. */
  constructor(private paths: string[]) {}

  /** Adds a text to each file at once. If one fails, as on a full disk, all are taken back. */
  append(texts: string[]): void {
    const additions = texts.map((text) => new TextEncoder().encode(text));
    additions.forEach((bytes, i) => {
      try {
        const options = { write: true, createNew: true };
        this.#files[i] ??= { file: Deno.openSync(this.paths[i], options), size: 0 };
        writeAll(this.#files[i].file, bytes);
      } catch (error) {
        this.#takeBack();
        throw fileError(error, this.paths[i], "write");
      }
    });
    additions.forEach((bytes, i) => this.#files[i].size += bytes.length);
  }

  close(): void {
    for (const { file } of this.#files.splice(0)) file.close();
  }

  #takeBack(): void {
    try {
      for (const { file, size } of this.#files) file.truncateSync(size);
    } catch {
      // The disk has gone. The reader leaves out a row that breaks off.
    }
  }
}
