import { dirname, extname, join } from "node:path";
import { ifPossible } from "../errors.ts";
import { withFile } from "../formats/file-error.ts";
import { writeAll } from "./write-all.ts";

/**
 * A hidden file beside its target, which takes the target's name in one step or is removed. So a run
 * that is killed, or two side by side, leave nothing half-written under a real name.
 */
export class Draft implements Disposable {
  /** It keeps the name's ending, by which ffmpeg chooses a format. */
  readonly path: string;
  isPublished = false;
  #file?: Deno.FsFile;

  /** `name` stands for the target in messages. */
  constructor(private target: string, private name = target) {
    const mark = crypto.randomUUID().slice(0, 8);
    this.path = join(dirname(target), `.partial-${mark}${extname(name).slice(0, 8)}`);
  }

  /** Adds all of it to the file or nothing, also after it is published. */
  append(content: string | Uint8Array): void {
    withFile(this.name, "write", () => {
      this.#file ??= Deno.openSync(this.path, { write: true, createNew: true });
      writeAll(this.#file, content);
    });
  }

  publish(): void {
    withFile(this.name, "write", () => Deno.renameSync(this.path, this.target));
    this.isPublished = true;
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    this.#file = undefined;
    // It may never have been made.
    if (!this.isPublished) ifPossible(() => Deno.removeSync(this.path));
  }
}
