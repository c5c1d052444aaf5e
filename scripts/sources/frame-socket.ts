// Frames of one size from a socket, in the YUV4MPEG format: a line that describes the stream, then
// a line `FRAME` before each. ffmpeg writes that straight from its frames, and raw video from a copy.

const NEWLINE = 10;

export class FrameSocket {
  readonly #frameLine = new Uint8Array("FRAME\n".length);
  #hasBegun = false;

  constructor(private socket: Deno.Conn, readonly frameBytes: number) {}

  /** The next frame, at the start of `memory`, or null if no whole one is left. */
  async read(memory: ArrayBuffer): Promise<Uint8Array<ArrayBuffer> | null> {
    while (!this.#hasBegun) {
      const byte = new Uint8Array(1);
      if (!await this.#fill(byte)) return null;
      this.#hasBegun = byte[0] === NEWLINE;
    }
    const bytes = new Uint8Array(memory, 0, this.frameBytes);
    return await this.#fill(this.#frameLine) && await this.#fill(bytes) ? bytes : null;
  }

  close(): void {
    this.socket.close();
  }

  async #fill(bytes: Uint8Array): Promise<boolean> {
    for (let filled = 0; filled < bytes.length;) {
      const count = await this.socket.read(bytes.subarray(filled)).catch(() => null);
      if (count === null) return false;
      filled += count;
    }
    return true;
  }
}
