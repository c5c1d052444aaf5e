import { dirname } from "node:path";
import { withFile } from "../formats/file-error.ts";
import { fileStart } from "../formats/file-start.ts";
import { Draft } from "./draft.ts";
import type { OutputKind } from "./kinds.ts";
import { infoOf, isStream, realPlace } from "./places.ts";
import { setAside } from "./set-aside.ts";
import { writeAll } from "./write-all.ts";

/** Every kind shows itself within this. */
const TELLING_BYTES = 4096;
const ANY_WRITE_PERMISSION = 0o222;

interface Guard {
  /** Throws if the place may not be written. A recording may have begun there since it was named. */
  check(): void;
  onNotice?: (message: string) => void;
}

/** A file that `Outputs` has allowed. What is at its place stays until it is published. */
export class OutputFile implements Disposable {
  #draft?: Draft;
  #stream?: Deno.FsFile;

  /** `path` changes if the file has to be published under another name. */
  constructor(public path: string, private kind: OutputKind, private guard: Guard) {}

  /** Writes the whole file, and gives its path. */
  write(content: string | Uint8Array): string {
    using file = this;
    file.append(content);
    return file.publish();
  }

  /** Adds to the file, before or after it is published. */
  append(content: string | Uint8Array): void {
    withFile(this.path, "write", () => {
      if (this.#draft || !(this.#stream || isStream(this.path))) this.#openDraft().append(content);
      else writeAll(this.#stream ??= Deno.openSync(this.path, { append: true }), content);
    });
  }

  /** Where another program is to write the file. */
  draftPath(): string {
    if (isStream(this.path)) return this.path;
    return withFile(this.path, "write", () => this.#openDraft().path);
  }

  /** Gives what was written its name, and returns that. Safe to call twice. */
  publish(): string {
    if (!this.#draft || this.#draft.isPublished) return this.path;
    this.guard.check();
    return this.path = this.#draft.publish(this.guard.onNotice, () => this.#makeRoom()) ??
      this.path;
  }

  /** Closes the file, and removes it unless it was published. */
  [Symbol.dispose](): void {
    this.#draft?.[Symbol.dispose]();
    this.#stream?.close();
    this.#stream = undefined;
  }

  #openDraft(): Draft {
    if (this.#draft) return this.#draft;
    // A link must stay, and still lead to the file.
    const place = realPlace(this.path);
    Deno.mkdirSync(dirname(place), { recursive: true });
    return this.#draft = new Draft(place, this.path);
  }

  #makeRoom(): void {
    const place = realPlace(this.path), info = infoOf(place);
    if (!info?.isFile || info.size === 0) return;
    const isReadOnly = info.mode !== null && !(info.mode & ANY_WRITE_PERMISSION);
    if (!isReadOnly && this.kind.test(fileStart(place, TELLING_BYTES))) return;
    const why = isReadOnly ? "read-only" : this.kind.otherwise ?? "no earlier output of this kind";
    const aside = setAside(place);
    this.guard.onNotice?.(`${this.path} was ${why}, and has been moved to ${aside}.`);
  }
}
