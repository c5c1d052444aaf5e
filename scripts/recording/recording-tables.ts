// A recording's two tables, which only ever hold whole rows, and the same frames.

import { fileError } from "../formats/file-error.ts";
import { writeAll } from "../outputs/write-all.ts";

interface OpenTable {
  path: string;
  file: Deno.FsFile;
  size: number;
}

export class RecordingTables {
  readonly #tables: OpenTable[] = [];

  /** Creates the files, none of which may exist. */
  constructor(paths: string[]) {
    for (const path of paths) {
      try {
        const file = Deno.openSync(path, { write: true, createNew: true });
        this.#tables.push({ path, file, size: 0 });
      } catch (error) {
        this.close();
        throw fileError(error, path, "write");
      }
    }
  }

  /** Adds a text to each file at once. If one fails, as on a full disk, all are taken back. */
  append(texts: string[]): void {
    const additions = texts.map((text) => new TextEncoder().encode(text));
    additions.forEach((bytes, index) => {
      const { file, path } = this.#tables[index];
      try {
        writeAll(file, bytes);
      } catch (error) {
        this.#takeBack();
        throw fileError(error, path, "write");
      }
    });
    additions.forEach((bytes, index) => this.#tables[index].size += bytes.length);
  }

  close(): void {
    for (const { file } of this.#tables.splice(0)) file.close();
  }

  #takeBack(): void {
    try {
      for (const { file, size } of this.#tables) file.truncateSync(size);
    } catch {
      // The disk has gone. The reader leaves out a row that breaks off.
    }
  }
}
