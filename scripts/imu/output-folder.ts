// Results appear under their names only once all are whole, so a run that fails or is stopped
// leaves no half table, and the results of an earlier run stand.

import { join } from "node:path";
import { fileError } from "../formats/file-error.ts";

export class OutputFolder implements Disposable {
  readonly #drafts = new Map<string, string>();

  constructor(readonly path: string) {
    try {
      Deno.mkdirSync(path, { recursive: true });
    } catch (error) {
      throw fileError(error, path, "write");
    }
  }

  /** Where to write the file that is to be called `name`. */
  draft(name: string): string {
    const draft = join(this.path, `${name}.${crypto.randomUUID().slice(0, 8)}.part`);
    this.#drafts.set(join(this.path, name), draft);
    return draft;
  }

  writeText(name: string, text: string): void {
    try {
      Deno.writeTextFileSync(this.draft(name), text);
    } catch (error) {
      throw fileError(error, join(this.path, name), "write");
    }
  }

  /** Gives every draft its name, and returns the paths. */
  publish(): string[] {
    return [...this.#drafts].map(([path, draft]) => {
      try {
        Deno.renameSync(draft, path);
      } catch (error) {
        throw fileError(error, path, "write");
      }
      this.#drafts.delete(path);
      return path;
    });
  }

  [Symbol.dispose](): void {
    for (const draft of this.#drafts.values()) {
      try {
        Deno.removeSync(draft);
      } catch { /* It was never created, which is the failure being reported. */ }
    }
  }
}
