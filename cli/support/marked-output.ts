/** Where `-o` puts copies of photos and videos with an overlay drawn on. */
import { extname, join, parse, resolve } from "node:path";
import type { FrameSource } from "../../scripts/sources/frame.ts";
import { UsageError } from "../../scripts/errors.ts";
import { PICTURE, VIDEO } from "../../scripts/outputs/kinds.ts";
import type { OutputFile } from "../../scripts/outputs/output-file.ts";
import type { Outputs } from "../../scripts/outputs/outputs.ts";
import { pictureFile } from "../../scripts/outputs/picture-file.ts";
import { drawShapes } from "../../scripts/core/draw.ts";
import { createAnnotatedVideo, type Overlay } from "../../scripts/run/annotated-video.ts";
import type { Sink } from "../../scripts/run/pipeline.ts";

export class MarkedOutput {
  /** The target, unless that is a folder. */
  readonly #single?: OutputFile;
  readonly #written = new Set<string>();

  /** `target` is a file if it is named like a picture or a video, and a folder otherwise. */
  constructor(private outputs: Outputs, private target: string, inputCount = 1) {
    if (target === "-") throw new UsageError("-o takes a file or a folder, not standard output.");
    if (/\.(png|jpe?g|mp4)$/i.test(target)) this.#single = this.#file(target);
    else outputs.reserve(target);
    if (this.#single && inputCount > 1) throw this.#needsFolder();
  }

  /** Copies the frames of one source, each photo to a file of its own or else all to one video. */
  async sink<Result>({ name, kind }: FrameSource, overlay: Overlay<Result>): Promise<Sink<Result>> {
    const { options } = this.outputs;
    if (kind !== "images") {
      return await createAnnotatedVideo(this.#copyOf(name, ".mp4").path, options, overlay);
    }
    return {
      onFrame: ({ picture, file = name }, result) => {
        if (!picture) return;
        const marked = drawShapes(picture, overlay(result, picture));
        const copy = this.#copyOf(file, ".png");
        copy.write(pictureFile(copy.path, marked, { fast: true }));
      },
    };
  }

  #copyOf(original: string, extension: ".png" | ".mp4"): OutputFile {
    let path = this.target;
    if (!this.#single) {
      const stem = join(this.target, `${parse(resolve(original)).name}_markers`);
      path = stem + extension;
      for (let copy = 2; this.#written.has(path); copy++) path = `${stem}_${copy}${extension}`;
    } else if (this.#written.has(path)) {
      throw this.#needsFolder();
    } else if ((extname(path).toLowerCase() === ".mp4") !== (extension === ".mp4")) {
      throw new UsageError(
        `The copy of ${original} cannot be ${path}. End its name in ${extension}.`,
      );
    }
    this.#written.add(path);
    return this.#single ?? this.#file(path);
  }

  #file(path: string): OutputFile {
    return this.outputs.file(path, /\.mp4$/i.test(path) ? VIDEO : PICTURE);
  }

  #needsFolder(): UsageError {
    return new UsageError(`${this.target} can hold one copy only. For several, give -o a folder.`);
  }
}
