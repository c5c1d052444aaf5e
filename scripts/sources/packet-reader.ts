// Frames from ffmpeg's standard output, each with its own time.
//
// ffmpeg writes `#` lines that describe the stream, then for each frame a line
// `0, dts, pts, duration, size, checksum` and `size` bytes.

import { GoniotagError } from "../errors.ts";
import { MAX_PIXELS } from "../core/codec.ts";
import type { Ffmpeg } from "./ffmpeg.ts";
import type { FrameSocket } from "./frame-socket.ts";

/** The last of ffmpeg's arguments, for output in that form. */
export const PACKET_OUTPUT: string[] = [
  "-f",
  "tee",
  "[f=framecrc:flush_packets=1]pipe\\:1|[f=rawvideo:flush_packets=1]pipe\\:1",
];

/** The arguments for an output of the lines alone, made without touching the pixels. */
export const LINES_OUTPUT: string[] = "-c:v wrapped_avframe -f framecrc -flush_packets 1 pipe:1"
  .split(" ");

const LINE_BYTES = 1024;
const NEWLINE = 10;

/** One frame's bytes. */
export interface Packet {
  /** In microseconds, on the source's own clock. */
  timeUs: number;
  bytes: Uint8Array<ArrayBuffer>;
}

/** A running ffmpeg, and its frames. */
export class Decoding {
  readonly reader: PacketReader;

  constructor(readonly ffmpeg: Ffmpeg, apart?: FrameSocket) {
    this.reader = new PacketReader(ffmpeg.child.stdout, apart);
  }

  async close(): Promise<void> {
    await this.ffmpeg.stop();
    await this.reader.close();
  }
}

export class PacketReader {
  /** The frames' size, known once a packet has been read. */
  width = 0;
  height = 0;
  readonly #reader: ReadableStreamBYOBReader;
  readonly #decoder = new TextDecoder();
  #tickUs = 1;
  #unread: Uint8Array = new Uint8Array();

  /** With `apart`, the stream holds only lines, and frames of a fixed size come by the socket. */
  constructor(stream: ReadableStream<Uint8Array>, private apart?: FrameSocket) {
    this.#reader = stream.getReader({ mode: "byob" });
  }

  /**
   * The next whole packet, or null at the end. The memory of `spare`, an earlier packet, is taken
   * over if it is large enough.
   */
  async read(spare?: Packet | null): Promise<Packet | null> {
    let line;
    while ((line = await this.#readLine())?.startsWith("#")) this.#describe(line);
    if (line === null) return null;
    const [, , time, , announced] = line.split(",").map(Number);
    const size = this.apart?.frameBytes ?? announced;
    if (!Number.isFinite(time) || !Number.isInteger(size) || size < 0 || size > 3 * MAX_PIXELS) {
      throw new GoniotagError("ffmpeg's output cannot be understood. Install ffmpeg 4.4 or later.");
    }
    const buffer = spare?.bytes.buffer;
    const memory = buffer && buffer.byteLength >= size ? buffer : new ArrayBuffer(size);
    const bytes = await (this.apart ? this.apart.read(memory) : this.#fill(memory, size));
    return bytes && { timeUs: Math.round(time * this.#tickUs), bytes };
  }

  /** Closes the pipe, once. Stop ffmpeg first, so that no read is left waiting. */
  async close(): Promise<void> {
    this.apart?.close();
    await this.#reader.cancel();
  }

  #describe(line: string): void {
    const [, key, first, second] = /^#(\w+) 0: (\d+)[x/](\d+)/.exec(line) ?? [];
    if (key === "tb") this.#tickUs = 1e6 * Number(first) / Number(second);
    if (key === "dimensions") [this.width, this.height] = [Number(first), Number(second)];
  }

  async #readLine(): Promise<string | null> {
    let line = "";
    while (!this.#unread.includes(NEWLINE)) {
      line += this.#decoder.decode(this.#unread);
      const { value, done } = await this.#reader.read(new Uint8Array(LINE_BYTES));
      if (done) return null;
      this.#unread = value;
    }
    const end = this.#unread.indexOf(NEWLINE);
    line += this.#decoder.decode(this.#unread.subarray(0, end));
    this.#unread = this.#unread.subarray(end + 1);
    return line;
  }

  async #fill(buffer: ArrayBuffer, size: number): Promise<Uint8Array<ArrayBuffer> | null> {
    const held = this.#unread.subarray(0, size), min = size - held.length;
    this.#unread = this.#unread.subarray(size);
    new Uint8Array(buffer).set(held);
    if (min === 0) return new Uint8Array(buffer, 0, size);
    const rest = await this.#reader.read(new Uint8Array(buffer, held.length, min), { min });
    return rest.done ? null : new Uint8Array(rest.value.buffer, 0, size);
  }
}
