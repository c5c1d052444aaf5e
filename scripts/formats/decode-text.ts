// Bytes to text, for every text format that we read.
// Own code, as each library tried was wrong: µs read as Big5, or unmarked UTF-16 or a log lost.

import { Buffer, isUtf8 } from "node:buffer";
import { GoniotagError } from "../errors.ts";

export interface DecodeOptions {
  /** Told when a code page had to be assumed. */
  onNotice?: (message: string) => void;
  /** The file may be what a board printed: garbled at its start, with messages among the rows. */
  isLog?: boolean;
}

const LF = 0x0a;
const CR = 0x0d;
const SNIFFED_BYTES = 512;
/** A video or a PDF may begin with a page of text. */
const DEEPLY_SNIFFED_BYTES = 8192;

const MAT_FILE = "a MATLAB file. There, save a table with writetable, or a calibration with " +
  'writelines(jsonencode(toStruct(cameraParams)), "camera.json")';
const SIGNATURES: [start: string, what: string][] = [
  ["PK\x03\x04", "a workbook or ZIP archive. Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an old Excel workbook. Save the sheet as CSV"],
  ["MATLAB 5.0 MAT-file", MAT_FILE],
  ["MATLAB 7.3 MAT-file", MAT_FILE],
  ["\x1f\x8b", "compressed with gzip. Unpack it"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
];

/** The kind of UTF-16, by its mark or by the zero half of each Latin letter. */
function utf16Of(head: Uint8Array): string | null {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  head.forEach((byte, index) => zeros[index % 2] += Number(byte === 0));
  if (zeros[1] > head.length / 4 && zeros[0] === 0) return "utf-16le";
  if (zeros[0] > head.length / 4 && zeros[1] === 0) return "utf-16be";
  return null;
}

function isFullOf(bytes: Uint8Array, test: (byte: number) => boolean): boolean {
  return bytes.filter(test).length > 2 + bytes.length / 32;
}

const isControl = (byte: number): boolean => byte < 9 || (byte > CR && byte < 26);

function refuseBinary(bytes: Uint8Array, name: string, isUtf16: boolean): void {
  const start = String.fromCharCode(...bytes.subarray(0, 20));
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) throw new GoniotagError(`${name} is ${known[1]}.`);
  // Further in, zeros may be the padding of a logger's last block.
  const isBinary = isFullOf(bytes.subarray(0, SNIFFED_BYTES), isControl) ||
    isFullOf(bytes.subarray(0, DEEPLY_SNIFFED_BYTES), (byte) => byte > 0 && isControl(byte));
  if (isBinary && !isUtf16) {
    throw new GoniotagError(`${name} is not a text file. Check that it is the file you meant.`);
  }
}

/** Decodes one file, piece by piece. The first piece settles whether it is UTF-16. */
export class PieceDecoder {
  readonly #utf8 = new TextDecoder("utf-8", { fatal: true });
  readonly #utf16: TextDecoder | null;
  #codePage?: TextDecoder;

  constructor(first: Uint8Array, private name: string, private options: DecodeOptions) {
    // A port that opens gives any bytes, also those of a byte-order mark.
    const later = first.subarray(first.length >> 1);
    const turnsToText = options.isLog && later.includes(LF) && !later.some(isControl);
    const utf16 = turnsToText ? null : utf16Of(first.subarray(0, SNIFFED_BYTES));
    if (!turnsToText) refuseBinary(first, name, utf16 !== null);
    this.#utf16 = utf16 ? new TextDecoder(utf16) : null;
  }

  /** How many of these bytes can be decoded without seeing those that follow. */
  wholeLength(bytes: Uint8Array): number {
    if (this.#utf16) return bytes.length;
    return bytes.lastIndexOf(LF) + 1 || bytes.lastIndexOf(CR) + 1;
  }

  /** The text of the next piece, without a byte-order mark. */
  decode(bytes: Uint8Array): string {
    if (this.#utf16) return this.#utf16.decode(bytes, { stream: true });
    try {
      return this.#utf8.decode(bytes);
    } catch {
      return this.#decodeMixed(bytes);
    }
  }

  /** Each run of non-ASCII bytes by itself, since a file edited on two systems can mix both. */
  #decodeMixed(bytes: Uint8Array): string {
    return Buffer.from(bytes).toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
      const runBytes = Buffer.from(run, "latin1");
      return isUtf8(runBytes) ? this.#utf8.decode(runBytes) : this.#decodeCodePage(runBytes);
    });
  }

  #decodeCodePage(bytes: Uint8Array): string {
    if (!this.#codePage) {
      this.#codePage = new TextDecoder("windows-1252");
      this.options.onNotice?.(
        `${this.name} is not UTF-8, so it was read as Windows-1252. Numbers are not affected; ` +
          "if names look wrong, save it as UTF-8.",
      );
    }
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return this.#codePage.decode(bytes.subarray(hasMark ? 3 : 0));
  }
}

/** Turns Windows and old Mac line ends into `\n`. */
export function unifyLineEnds(text: string): string {
  // Python's csv module on Windows writes CR CR LF, which is one line end.
  return text.includes("\r") ? text.replace(/\r\r\n|\r\n?/g, "\n") : text;
}

/** The text of a whole file's bytes, in any usual encoding, with `\n` line ends. */
export function decodeText(bytes: Uint8Array, name: string, options: DecodeOptions = {}): string {
  return unifyLineEnds(new PieceDecoder(bytes, name, options).decode(bytes));
}
