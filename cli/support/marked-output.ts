/** Where `-o` puts copies of photos and videos with an overlay drawn on. */
import { extname, join, parse, resolve } from "node:path";
import type { FrameSource } from "../../scripts/sources/frame.ts";
import { VideoWriter } from "../../scripts/outputs/video-writer.ts";
import { UsageError } from "../../scripts/errors.ts";
import { PICTURE, VIDEO } from "../../scripts/outputs/kinds.ts";
import type { OutputFile } from "../../scripts/outputs/output-file.ts";
import type { Outputs } from "../../scripts/outputs/outputs.ts";
import { pictureFile } from "../../scripts/outputs/picture-file.ts";
import { drawShapes } from "../../scripts/core/draw.ts";
import type { Shape } from "../../scripts/core/shape.ts";
import type { Picture } from "../../scripts/core/types.ts";
import type { Sink } from "../../scripts/run/pipeline.ts";

export class MarkedOutput {
  /** The target, unless that is a folder. */
  readonly #single?: OutputFile;
  readonly #written = new Set<string>();
  #video?: VideoWriter;

  /** `target` is a file if it is named like a picture or a video, and a folder otherwise. */
  constructor(private outputs: Outputs, private target: string, inputCount = 1) {
    if (target === "-") throw new UsageError("-o takes a file or a folder, not standard output.");
    if (/\.(png|jpe?g|mp4)$/i.test(target)) this.#single = this.#file(target);
    else outputs.reserve(target);
    if (this.#single && inputCount > 1) throw this.#needsFolder();
  }

  /** Copies the frames of one source, each photo to a file of its own or else all to one video. */
  sink<Result>(
    { name, kind }: FrameSource,
    shapesOf: (result: Result, picture: Picture) => Shape[],
    ofPhotos = kind === "images",
  ): Sink<Result> {
    return {
      onFrame: async ({ picture, timeS, file = name }, result) => {
        if (!picture) return;
        const marked = drawShapes(picture, shapesOf(result, picture));
        if (ofPhotos) this.#writePhoto(file, marked);
        else await (this.#video ??= await this.#startVideo(name)).write(marked, timeS);
      },
      close: async () => {
        await using _video = this.#video;
        this.#video = undefined;
      },
    };
  }

  #writePhoto(original: string, marked: Picture): void {
    const copy = this.#copyOf(original, ".png");
    copy.write(pictureFile(copy.path, marked, { fast: true }));
  }

  #startVideo(original: string): Promise<VideoWriter> {
    return VideoWriter.create(this.#copyOf(original, ".mp4").path, this.outputs.options);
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
