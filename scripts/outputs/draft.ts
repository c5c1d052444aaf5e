import { dirname, extname, join } from "node:path";
import { fail, ifPossible } from "../errors.ts";
import { withFile } from "../formats/file-error.ts";
import { datedName } from "./set-aside.ts";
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

  /**
   * Gives it the target's name, after `makeRoom`. Windows refuses both while a program such as Excel
   * has the target open. The file then gets a dated name, which is returned, and `onNotice` says so.
   */
  publish(onNotice: (message: string) => void = fail, makeRoom?: () => void): string | undefined {
    let dated: string | undefined;
    try {
      makeRoom?.();
      Deno.renameSync(this.path, this.target);
    } catch {
      dated = datedName(this.target, new Date());
      withFile(this.name, "write", () => Deno.renameSync(this.path, dated!));
      onNotice(
        `${this.name} cannot be replaced, as when another program has it open. It is left as it ` +
          `was, and the new file is ${dated}.`,
      );
    }
    this.isPublished = true;
    return dated;
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    this.#file = undefined;
    // It may never have been made.
    if (!this.isPublished) ifPossible(() => Deno.removeSync(this.path));
  }
}
