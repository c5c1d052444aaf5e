// The XML parts of a ZIP archive, streamed, with limits on what they unpack to.

import { crc32 } from "node:zlib";
import { SaxesParser } from "npm:saxes@6.0.0";
import yauzl from "npm:yauzl@3.4.0";
import { GoniotagError } from "../errors.ts";
import { MAX_LINE_LENGTH } from "./read-text.ts";

/** A workbook has a few parts for each sheet and picture. */
const MOST_PARTS = 10_000;
/** Cells lie 4 deep, and formatted text 7. */
const DEEPEST_ELEMENT = 64;

/** A fault of the archive, as opposed to one of a table in it. */
export class ArchiveError extends GoniotagError {}

/** Told of each element by its name without a prefix. `text` is what stands before its end tag. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  close?(name: string, text: string): void;
}

interface ZipEntry {
  fileName: string;
  uncompressedSize: number;
  crc32: number;
}

interface ZipFile {
  entryCount: number;
  eachEntry(): AsyncIterable<ZipEntry>;
  openReadStreamPromise(entry: ZipEntry): Promise<AsyncIterable<Uint8Array>>;
  close(): void;
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** A part's bytes, or none if it is absent. The package refuses more than the part declares. */
async function* unpack(path: string, part: string, maxBytes: number): AsyncGenerator<Uint8Array> {
  const zip: ZipFile = await yauzl.openPromise(path, { autoClose: false });
  try {
    if (zip.entryCount > MOST_PARTS) throw new Error(`it has more than ${MOST_PARTS} parts`);
    for await (const entry of zip.eachEntry()) {
      if (entry.fileName.toLowerCase() !== part.toLowerCase()) continue;
      if (entry.uncompressedSize > maxBytes) {
        throw new ArchiveError(
          `${path} unpacks to more than ${maxBytes / 2 ** 20} MB in ${part}, which is the limit. ` +
            "Split it, or save the sheet as CSV.",
        );
      }
      let checksum = 0;
      for await (const bytes of await zip.openReadStreamPromise(entry)) {
        checksum = crc32(bytes, checksum);
        yield bytes;
      }
      if (checksum !== entry.crc32) throw new Error(`${part} fails its checksum`);
      return;
    }
  } finally {
    zip.close();
  }
}

/** Visits a part's elements, and pauses after each piece of it. An absent part has none. */
export async function* visitPart(
  path: string,
  part: string,
  maxBytes: number,
  visitor: XmlVisitor,
): AsyncGenerator<void> {
  const parser = new SaxesParser({ xmlns: false, position: false }), decoder = new TextDecoder();
  let [text, depth, bytesSinceTag] = ["", 0, 0];
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > DEEPEST_ELEMENT) throw new Error(`${part} nests too deeply`);
    text = "";
    bytesSinceTag = 0;
    visitor.open?.(localName(name), attributes);
  });
  parser.on("text", (more) => text += more);
  parser.on("cdata", (more) => text += more);
  parser.on("closetag", ({ name }) => {
    depth--;
    visitor.close?.(localName(name), text);
  });
  try {
    for await (const bytes of unpack(path, part, maxBytes)) {
      if ((bytesSinceTag += bytes.length) > MAX_LINE_LENGTH) {
        throw new Error(`${part} has a text of more than ${MAX_LINE_LENGTH} characters`);
      }
      parser.write(decoder.decode(bytes, { stream: true }));
      yield;
    }
    if (depth > 0) throw new Error(`${part} breaks off`);
  } catch (error) {
    if (error instanceof GoniotagError) throw error;
    const why = (error as Error).message.split(/\.(?:\s|$)/)[0];
    throw new ArchiveError(
      `${path} cannot be read as a workbook: ${why}. Save it again, or save the sheet as CSV.`,
      { cause: error },
    );
  }
}
