/** Where `-o` puts copies of photos and videos with an overlay drawn on. */
import { dirname, extname, join, parse, resolve } from "node:path";
import type { Frame } from "../../scripts/sources/frame.ts";
import { VideoWriter } from "../../scripts/sources/video-writer.ts";
import { UsageError } from "../../scripts/errors.ts";
import { fileError } from "../../scripts/formats/file-error.ts";
import { refuseInputAsOutput } from "../../scripts/outputs/protect-inputs.ts";
import { encodeJpeg, encodePng } from "../../scripts/core/codec.ts";
import { drawShapes } from "../../scripts/core/draw.ts";
import type { Shape } from "../../scripts/core/shape.ts";

export class MarkedOutput {
  readonly #target: string;
  readonly #inputs: string[];
  readonly #isFile: boolean;
  readonly #written = new Set<string>();
  #video?: VideoWriter;

  /** `target` is a file if it is named like a picture or a video, and a folder otherwise. */
  constructor(target: string, inputs: string[]) {
    if (target === "-") throw new UsageError("-o takes a file or a folder, not standard output.");
    this.#target = target;
    this.#inputs = inputs;
    this.#isFile = /\.(png|jpe?g|mp4)$/i.test(target);
    refuseInputAsOutput(target, inputs);
    if (this.#isFile && inputs.length > 1) throw this.#needsFolder();
  }

  async write(file: string, { picture, timeS }: Frame, shapes: Shape[], isPhoto: boolean) {
    if (!picture) return;
    const marked = drawShapes(picture, shapes);
    if (!isPhoto) {
      this.#video ??= await VideoWriter.create(this.#pathFor(file, ".mp4"), { inputs: [file] });
      return await this.#video.write(marked, timeS);
    }
    const path = this.#pathFor(file, ".png");
    const bytes = /\.png$/i.test(path) ? encodePng(marked, { fast: true }) : encodeJpeg(marked);
    await Deno.writeFile(path, bytes).catch((error) => {
      throw fileError(error, path, "write");
    });
  }

  /** To be called after the last frame of each input. */
  async finishSource(): Promise<void> {
    const video = this.#video;
    this.#video = undefined;
    await video?.close();
  }

  #pathFor(file: string, extension: ".png" | ".mp4"): string {
    let path = this.#target;
    if (!this.#isFile) {
      const stem = join(this.#target, `${parse(resolve(file)).name}_markers`);
      path = stem + extension;
      for (let copy = 2; this.#written.has(path); copy++) path = `${stem}_${copy}${extension}`;
    } else if (this.#written.has(path)) {
      throw this.#needsFolder();
    } else if ((extname(path).toLowerCase() === ".mp4") !== (extension === ".mp4")) {
      throw new UsageError(`The copy of ${file} cannot be ${path}. End its name in ${extension}.`);
    }
    // A single copy must not replace a picture of the folder that is being read.
    refuseInputAsOutput(path, [file, ...this.#inputs]);
    if (this.#isFile) refuseInputAsOutput(dirname(path), this.#inputs);
    this.#written.add(path);
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
    } catch (error) {
      throw fileError(error, path, "write");
    }
    return path;
  }

  #needsFolder(): UsageError {
    return new UsageError(`${this.#target} can hold one copy only. For several, give -o a folder.`);
  }
}
