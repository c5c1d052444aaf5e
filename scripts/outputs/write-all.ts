const encoder = new TextEncoder();

/** Writes all of `content`, however little the sink takes at a time. */
export function writeAll(sink: Pick<Deno.FsFile, "writeSync">, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? encoder.encode(content) : content;
  for (let done = 0; done < bytes.length;) {
    try {
      done += sink.writeSync(bytes.subarray(done));
    } catch (error) {
      // Another process may have made a shared pipe non-blocking.
      if ((error as Error).name !== "WouldBlock") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
