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

type GrowingFile = Pick<Deno.FsFile, "writeSync" | "truncateSync"> & {
  statSync(): { size: number };
};

/** Adds all of `content` to a file or, as on a full disk, nothing. So no table ends in half a row. */
export function appendWhole(file: GrowingFile, content: string | Uint8Array): void {
  const size = ifPossible(() => file.statSync().size);
  try {
    writeAll(file, content);
  } catch (error) {
    if (size !== undefined) ifPossible(() => file.truncateSync(size));
    throw error;
  }
}

/** A pipe or a terminal has no length. */
function ifPossible<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}
