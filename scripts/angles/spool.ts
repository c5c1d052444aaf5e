import { Buffer } from "node:buffer";
import { fail } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { writeAll } from "../outputs/write-all.ts";

/** A short clip stays below this, and so needs no file and no permission. */
const MOST_HELD_BYTES = 8e6;

/** Holds the core's records of frames in a temporary file. `fit/clip.rs` is the other side. */
export class Spool implements Disposable {
  /** Why all records are in memory after all. */
  failure?: string;
  #file?: Deno.FsFile;
  /** Where each record in the file starts, and the last one ends. */
  #bounds: number[] = [0];
  /** The records after those. */
  #held: Uint8Array[] = [];
  #heldBytes = 0;

  /** Gives the record's number. */
  append(record: Uint8Array): number {
    this.#held.push(record.slice());
    this.#heldBytes += record.length;
    if (this.#heldBytes > MOST_HELD_BYTES && !this.failure) this.#spill();
    return this.#bounds.length + this.#held.length - 2;
  }

  record(number: number): Uint8Array {
    const filedCount = this.#bounds.length - 1;
    if (number >= filedCount) return this.#held[number - filedCount];
    const bytes = new Uint8Array(this.#bounds[number + 1] - this.#bounds[number]);
    this.#file!.seekSync(this.#bounds[number], Deno.SeekMode.Start);
    for (let done = 0; done < bytes.length;) {
      done += this.#file!.readSync(bytes.subarray(done)) ?? fail("A temporary file was cut short.");
    }
    return bytes;
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    [this.#file, this.#bounds, this.#held] = [undefined, [0], []];
  }

  #spill(): void {
    try {
      this.#file ??= namelessFile();
      this.#file.seekSync(0, Deno.SeekMode.End);
      writeAll(this.#file, Buffer.concat(this.#held));
      for (const { length } of this.#held) this.#bounds.push(this.#bounds.at(-1)! + length);
      [this.#held, this.#heldBytes] = [[], 0];
    } catch (error) {
      this.failure = `${fileError(error, "a temporary file", "write").message} The frames are ` +
        "kept in memory instead, which hours of footage may exhaust. TMPDIR names the folder.";
      // The file goes, as the table may need its space.
      const all = this.#bounds.slice(1).map((_, number) => this.record(number)).concat(this.#held);
      this[Symbol.dispose]();
      this.#held = all;
    }
  }
}

/** The system removes it however the process ends. */
function namelessFile(): Deno.FsFile {
  const path = Deno.makeTempFileSync({ prefix: "goniotag-frames-" });
  try {
    return Deno.openSync(path, { read: true, write: true });
  } finally {
    Deno.removeSync(path);
  }
}
