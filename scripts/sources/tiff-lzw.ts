// TIFF's LZW. The library's own is slow, and fails on files that fill the table to its end.

const [CLEAR, END, FIRST_FREE, TABLE_SIZE] = [256, 257, 258, 4096];

/** Unpacks at most `byteCount` bytes. Each entry of the table is a stretch of the output so far. */
export function unpackLzw(packed: Uint8Array, byteCount: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(byteCount);
  const [starts, lengths] = [new Uint32Array(TABLE_SIZE), new Uint16Array(TABLE_SIZE)];
  let [free, filled] = [FIRST_FREE, 0];
  for (let bit = 0; filled < byteCount;) {
    const width = Math.min(12, 32 - Math.clz32(free)), at = bit >>> 3;
    if (bit + width > 8 * packed.length) break;
    const window = packed[at] << 16 | (packed[at + 1] ?? 0) << 8 | (packed[at + 2] ?? 0);
    const code = window >>> (24 - (bit & 7) - width) & (1 << width) - 1;
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      free = FIRST_FREE;
      continue;
    }
    if (code >= free) throw new Error("its compressed pixels make no sense");
    const start = filled;
    if (code < CLEAR) bytes[filled++] = code;
    else {
      const end = Math.min(byteCount, start + lengths[code]);
      for (let from = starts[code]; filled < end;) bytes[filled++] = bytes[from++];
    }
    // The new entry is this stretch and the first byte of the next.
    if (free === TABLE_SIZE) continue;
    starts[free] = start;
    lengths[free++] = filled - start + 1;
  }
  return filled === byteCount ? bytes : bytes.slice(0, filled);
}
