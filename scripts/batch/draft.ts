// Files appear whole or not at all, so that a run that is killed, or two side by side, leave none
// half-written under its real name.

import { basename, dirname, join } from "node:path";
import { fileError } from "../formats/file-error.ts";

/** A hidden file beside `target`, which is removed unless it is published. */
export class Draft implements AsyncDisposable {
  readonly path: string;
  readonly #target: string;

  constructor(target: string) {
    this.#target = target;
    const name = `.${basename(target)}.${crypto.randomUUID().slice(0, 8)}.partial`;
    this.path = join(dirname(target), name);
  }

  /** Gives the draft its real name, or another. */
  async publish(target = this.#target): Promise<void> {
    await Deno.rename(this.path, target).catch((error) => {
      throw fileError(error, target, "write");
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Deno.remove(this.path).catch(() => {});
  }
}

/** Creates or replaces a text file in one step. */
export async function publishText(path: string, text: string): Promise<void> {
  await using draft = new Draft(path);
  await Deno.writeTextFile(draft.path, text).catch((error) => {
    throw fileError(error, path, "write");
  });
  await draft.publish();
}
