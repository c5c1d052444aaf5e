import { join } from "node:path";
import type { OutputKind } from "./kinds.ts";
import type { OutputFile } from "./output-file.ts";
import { type OutputOptions, Outputs } from "./outputs.ts";

/** Files that get their names together, so that a run that fails leaves all of an earlier one's. */
export class OutputFolder implements Disposable {
  readonly #outputs: Outputs;
  readonly #files: OutputFile[] = [];

  constructor(readonly path: string, options?: OutputOptions) {
    this.#outputs = new Outputs(options);
  }

  /** A file to append to. */
  file(name: string, kind: OutputKind): OutputFile {
    const file = this.#outputs.file(join(this.path, name), kind);
    this.#files.push(file);
    return file;
  }

  /** Gives every file its name, and returns the paths. */
  publish(): string[] {
    for (const file of this.#files) file.publish();
    return this.#files.map(({ path }) => path);
  }

  [Symbol.dispose](): void {
    for (const file of this.#files) file[Symbol.dispose]();
  }
}
