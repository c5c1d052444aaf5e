// Text files from disk: whole, or as a stream of lines.

import { Buffer } from "node:buffer";
import { type DecodeOptions, decoderFor, decodeText } from "./decode-text.ts";
import { fail } from "../errors.ts";
import { fileError } from "./file-error.ts";

/** The largest text file that is read whole. */
export const MAX_TEXT_BYTES = 64 * 2 ** 20;
/** The longest line of a file that is streamed. */
export const MAX_LINE_LENGTH = 2 ** 20;

export interface ReadTextOptions extends DecodeOptions {
  /** Larger files are refused. Default: {@linkcode MAX_TEXT_BYTES}. */
  maxBytes?: number;
}

async function* readPieces(path: string, maxBytes = MAX_TEXT_BYTES): AsyncGenerator<Uint8Array> {
  try {
    using file = await Deno.open(path);
    const { size } = await file.stat();
    // Counted as well, since pipes and devices have no size.
    let total = 0;
    for await (const piece of file.readable) {
      if (Math.max(size, total += piece.length) > maxBytes) {
        const limit = maxBytes < 2 ** 20 ? `${maxBytes} bytes` : `${maxBytes / 2 ** 20} MB`;
        fail(
          `${path} is larger than ${limit}, the limit for such a file. ` +
            "Check that it is the file you meant, or split it.",
        );
      }
      yield piece;
    }
  } catch (error) {
    throw fileError(error, path);
  }
}

/** A file's text, from any usual encoding, with `\n` line ends. */
export async function readText(path: string, options: ReadTextOptions = {}): Promise<string> {
  const pieces = await Array.fromAsync(readPieces(path, options.maxBytes));
  return decodeText(Buffer.concat(pieces), path, options);
}

/**
 * A file's lines, some hundreds at a time, in little memory. As with `text.split("\n")`, the very
 * last one is what follows the last line end, and so is usually empty.
 */
export async function* readLines(path: string, options: ReadTextOptions): AsyncGenerator<string[]> {
  let decoder: ReturnType<typeof decoderFor> | undefined, unfinished = "";
  for await (const piece of readPieces(path, options.maxBytes)) {
    decoder ??= decoderFor(piece, path, options);
    const text = unfinished + decoder.read(piece);
    // A CR among the last two characters may be the first part of a Windows line end.
    const end = Math.max(text.lastIndexOf("\n"), text.slice(0, -2).lastIndexOf("\r")) + 1;
    unfinished = text.slice(end);
    if (unfinished.length > MAX_LINE_LENGTH) {
      fail(
        `${path} has a line of more than ${MAX_LINE_LENGTH} characters. ` +
          "Check that it is the file you meant.",
      );
    }
    yield decoder.finish(text.slice(0, end)).split("\n").slice(0, -1);
  }
  yield (decoder?.finish(unfinished) ?? "").split("\n");
}
