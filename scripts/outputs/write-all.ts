import { ifPossible } from "../errors.ts";

const encoder = new TextEncoder();

/**
 * Writes all of `content`, however little the sink takes at a time. A file gets all of it or, as on
 * a full disk, nothing. So no table ends in half a row.
 */
export function writeAll(sink: Pick<Deno.FsFile, "writeSync">, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? encoder.encode(content) : content;
  for (let done = 0; done < bytes.length;) {
    try {
      done += sink.writeSync(bytes.subarray(done));
    } catch (error) {
      if ((error as Error).name !== "WouldBlock") {
        // A named pipe has no length.
        if (sink instanceof Deno.FsFile) {
          ifPossible(() => sink.truncateSync(sink.statSync().size - done));
        }
        throw error;
      }
      // Another process may have made a shared pipe non-blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
