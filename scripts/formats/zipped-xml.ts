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

/** An element, by its name without a prefix. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: XmlElement[];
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

/** A part's elements of these names (`row`, or `cellXfs/xf` below a parent), some at a time. */
export async function* readElements(
  path: string,
  part: string,
  names: string[],
  maxBytes: number,
): AsyncGenerator<XmlElement[]> {
  const parser = new SaxesParser({ xmlns: false, position: false }), decoder = new TextDecoder();
  const open: XmlElement[] = [], found: XmlElement[] = [];
  const ancestors: string[] = [];
  let bytesInElement = 0;
  parser.on("opentag", ({ name: prefixed, attributes }) => {
    const name = prefixed.slice(prefixed.indexOf(":") + 1), parent = ancestors.at(-1);
    if (ancestors.push(name) > DEEPEST_ELEMENT) throw new Error(`${part} nests too deeply`);
    if (open.length === 0) {
      bytesInElement = 0;
      if (!names.includes(name) && !names.includes(`${parent}/${name}`)) return;
    }
    const element = { name, attributes, text: "", children: [] };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  const addText = (text: string) => open.length > 0 && (open.at(-1)!.text += text);
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    ancestors.pop();
    const element = open.pop();
    if (element && open.length === 0) found.push(element);
  });
  try {
    for await (const bytes of unpack(path, part, maxBytes)) {
      if ((bytesInElement += bytes.length) > MAX_LINE_LENGTH) {
        throw new Error(`${part} has an element of more than ${MAX_LINE_LENGTH} characters`);
      }
      parser.write(decoder.decode(bytes, { stream: true }));
      yield found.splice(0);
    }
    if (ancestors.length > 0) throw new Error(`${part} breaks off`);
  } catch (error) {
    if (error instanceof GoniotagError) throw error;
    const why = (error as Error).message.split(/\.(?:\s|$)/)[0];
    throw new ArchiveError(
      `${path} cannot be read as a workbook: ${why}. Save it again, or save the sheet as CSV.`,
      { cause: error },
    );
  }
}
