import { join } from "node:path";
import type { OutputKind } from "./kinds.ts";
import type { OutputFile } from "./output-file.ts";
import { type OutputOptions, Outputs } from "./outputs.ts";

/** Files that get their names together, so that a run that fails leaves all of an earlier one's. */
export class OutputFolder extends Outputs implements Disposable {
  readonly #files: OutputFile[] = [];

  constructor(readonly path: string, options?: OutputOptions) {
    super(options);
  }

  /** A file in the folder, to append to. */
  override file(name: string, kind: OutputKind): OutputFile {
    this.#files.push(super.file(join(this.path, name), kind));
    return this.#files.at(-1)!;
  }

  /** Gives every file its name, and returns the paths. */
  publish(): string[] {
    return this.#files.map((file) => file.publish());
  }

  [Symbol.dispose](): void {
    for (const file of this.#files) file[Symbol.dispose]();
  }
}
