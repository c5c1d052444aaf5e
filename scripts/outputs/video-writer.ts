// Pictures with their own times, to an H.264 file.
//
// ffmpeg's plain picture inputs have a fixed rate. So each picture goes as a PPM image inside IVF,
// the simplest container that has timestamps.

import { Buffer } from "node:buffer";
import { GoniotagError, UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { SIGNATURE, VIDEO } from "./kinds.ts";
import type { OutputFile } from "./output-file.ts";
import { type OutputOptions, Outputs } from "./outputs.ts";
import type { Picture } from "../core/types.ts";
import { Ffmpeg, firstError, withTrueTiming } from "../sources/ffmpeg.ts";
import { fitInto } from "../sources/video-filter.ts";

const ENCODER = ["-c:v", "libx264", "-preset", "veryfast", "-crf", "18", "-bf", "0"];
const TICKS_PER_SECOND = 1_000_000;

/**
 * Writes an MP4, MOV or MKV file that ordinary players show, with each picture at its own time.
 *
 * ```ts
 * const folder = await Deno.makeTempDir();
 * const writer = await VideoWriter.create(`${folder}/fade.mp4`);
 * for (const timeS of [0, 0.5, 1]) {
 *   const luma = new Uint8Array(64 * 48).fill(255 * timeS);
 *   await writer.write({ width: 64, height: 48, luma }, timeS);
 * }
 * await writer.close();
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export class VideoWriter implements AsyncDisposable {
  #running?: { ffmpeg: Ffmpeg; input: WritableStreamDefaultWriter<Uint8Array>; startS: number };
  #lastTick = -1;
  #closing?: Promise<void>;

  private constructor(private file: OutputFile, private timing: string[]) {}

  /**
   * Checks that the file can be written. It gets its name on `close`, in place of an earlier video
   * of Goniotag's. Any other file is set aside under a dated name, and an input is refused.
   */
  static async create(path: string, options: OutputOptions = {}): Promise<VideoWriter> {
    const file = new Outputs(options).file(path, VIDEO);
    if (!/\.(?:mp4|m4v|mov|mkv)$/i.test(path)) {
      throw new UsageError(`${path} is no name for a video. End it in .mp4, .mov or .mkv.`);
    }
    const trial = ["-f", "lavfi", "-i", "color=size=16x16", "-frames:v", "1", ...ENCODER];
    const { success, log, timing } = await withTrueTiming((timing) =>
      new Ffmpeg([...trial, ...timing, "-f", "null", "-"], "query").ended
    );
    if (success) return new VideoWriter(file, timing);
    throw new GoniotagError(
      `Cannot write ${path}: ${firstError(log)}. Install an ffmpeg that has libx264.`,
    );
  }

  /**
   * Adds a picture, to be shown from `timeS` on, counted from the first picture's time. An odd
   * width or height gains one black line, which players need.
   */
  async write(picture: Picture, timeS: number): Promise<void> {
    const { width, height, luma, rgb } = picture;
    if (this.#closing) {
      throw new UsageError(`${this.file.path} is closed, and takes no more pictures.`);
    }
    if (!Number.isFinite(timeS) || (rgb ?? luma).length !== width * height * (rgb ? 3 : 1)) {
      throw new UsageError(`A picture for ${this.file.path} needs all its pixels, and a time.`);
    }
    const isFirst = !this.#running;
    const { input, startS } = this.#running ??= this.#start(picture, timeS);
    const tick = Math.round((timeS - startS) * TICKS_PER_SECOND);
    this.#lastTick = Math.max(tick, this.#lastTick + 1);
    try {
      if (isFirst) await input.write(ivfHeader());
      await input.write(ivfFrame(picture, this.#lastTick));
    } catch (error) {
      await this.close();
      throw fileError(error, this.file.path, "write");
    }
  }

  /** Finishes the file. Without a picture, none is made. Safe to call twice. */
  close(): Promise<void> {
    return this.#closing ??= this.#finish();
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #start(picture: Picture, startS: number) {
    const [width, height] = [picture.width, picture.height].map((side) => side + side % 2);
    const filter = `${fitInto(picture.width, picture.height, 1)},format=rgb24,` +
      `pad=${width}:${height},format=yuv420p,setsar=1`;
    const ffmpeg = new Ffmpeg([
      ...["-f", "ivf", "-c:v", "ppm", "-i", "pipe:0", "-vf", filter, ...this.timing, ...ENCODER],
      ...["-colorspace", "smpte170m", "-movflags", "+faststart"],
      ...["-metadata:s:v", `handler_name=${SIGNATURE}`, "-y", `file:${this.file.draftPath()}`],
    ], "writer");
    return { ffmpeg, input: ffmpeg.child.stdin.getWriter(), startS };
  }

  async #finish(): Promise<void> {
    if (!this.#running) return;
    using file = this.file;
    // If the pipe is broken, the log says why.
    await this.#running.input.close().catch(() => {});
    const { success, log } = await this.#running.ffmpeg.ended;
    if (success && !/Error (?:writing|closing)/.test(log)) return void file.publish();
    throw new GoniotagError(
      `Cannot write ${this.file.path}: ${firstError(log)}. Check that its disk has room.`,
    );
  }
}

function ivfHeader(): Uint8Array {
  const header = Buffer.alloc(32);
  header.write("DKIF\0\0\x20\0");
  header.writeUInt32LE(TICKS_PER_SECOND, 16);
  header.writeUInt32LE(1, 20);
  return header;
}

function ivfFrame({ width, height, luma, rgb }: Picture, tick: number): Uint8Array {
  const header = Buffer.from(`${rgb ? "P6" : "P5"} ${width} ${height} 255\n`);
  const frame = Buffer.concat([Buffer.alloc(12), header, rgb ?? luma]);
  frame.writeUInt32LE(frame.length - 12);
  frame.writeBigUInt64LE(BigInt(tick), 4);
  return frame;
}
