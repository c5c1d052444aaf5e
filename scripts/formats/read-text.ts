// Text files from disk: whole, or as a stream of lines.

import { Buffer } from "node:buffer";
import { type DecodeOptions, decodeText, PieceDecoder, unifyLineEnds } from "./decode-text.ts";
import { GoniotagError } from "../errors.ts";
import { fileError } from "./file-error.ts";

/** The largest text file that is read whole. */
export const MAX_TEXT_BYTES = 64 * 2 ** 20;
/** The longest line of a file that is streamed. */
export const MAX_LINE_LENGTH = 2 ** 20;

/** Each read is a trip to another thread, so reads are large. */
const READ_BYTES = 2 ** 20;
/** What is made of a small piece is garbage while it is still cheap to collect. */
const PIECE_BYTES = 2 ** 16;

export interface ReadTextOptions extends DecodeOptions {
  /** Larger files are refused. Default: {@linkcode MAX_TEXT_BYTES}. */
  maxBytes?: number;
}

/** A piece is valid until the next is asked for. */
async function* readPieces(path: string, maxBytes: number): AsyncGenerator<Uint8Array> {
  const refusePast = (bytes: number): void => {
    if (bytes <= maxBytes) return;
    const limit = maxBytes < 2 ** 20 ? `${maxBytes} bytes` : `${Math.round(maxBytes / 2 ** 20)} MB`;
    throw new GoniotagError(
      `${path} is larger than ${limit}, the limit for such a file. ` +
        "Check that it is the file you meant, or split it.",
    );
  };
  try {
    using file = await Deno.open(path);
    refusePast((await file.stat()).size);
    const buffer = new Uint8Array(READ_BYTES);
    // Counted as well, since pipes and devices have no size.
    for (let total = 0;;) {
      const count = await file.read(buffer);
      if (count === null) return;
      refusePast(total += count);
      for (let start = 0; start < count; start += PIECE_BYTES) {
        yield buffer.subarray(start, Math.min(count, start + PIECE_BYTES));
      }
    }
  } catch (error) {
    throw fileError(error, path);
  }
}

/** A file's text, from any usual encoding, with `\n` line ends. */
export async function readText(path: string, options: ReadTextOptions = {}): Promise<string> {
  const pieces = readPieces(path, options.maxBytes ?? MAX_TEXT_BYTES);
  const copies = await Array.fromAsync(pieces, (piece) => piece.slice());
  return decodeText(Buffer.concat(copies), path, options);
}

/**
 * A file's lines, some hundreds at a time, in little memory. As with `text.split("\n")`, the very
 * last one is what follows the last line end, and so is usually empty.
 */
export async function* readLines(
  path: string,
  options: ReadTextOptions = {},
): AsyncGenerator<string[]> {
  let decoder: PieceDecoder | undefined;
  let undecoded: Uint8Array = new Uint8Array();
  let unfinished = "";
  for await (const piece of readPieces(path, options.maxBytes ?? MAX_TEXT_BYTES)) {
    decoder ??= new PieceDecoder(piece, path, options);
    const bytes = Buffer.concat([undecoded, piece]);
    const whole = decoder.wholeLength(bytes);
    undecoded = bytes.subarray(whole);
    const text = unfinished + decoder.decode(bytes.subarray(0, whole));
    // A CR at the end may be the first part of a Windows line end.
    const end = text.length - (text.endsWith("\r\r") ? 2 : Number(text.endsWith("\r")));
    const lines = unifyLineEnds(text.slice(0, end)).split("\n");
    unfinished = lines.pop() + text.slice(end);
    if (unfinished.length + undecoded.length > MAX_LINE_LENGTH) {
      throw new GoniotagError(
        `${path} has a line of more than ${MAX_LINE_LENGTH} characters. ` +
          "Check that it is the file you meant.",
      );
    }
    yield lines;
  }
  yield unifyLineEnds(unfinished + (decoder?.decode(undecoded) ?? "")).split("\n");
}
