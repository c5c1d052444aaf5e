// Bytes to text, for every text format that we read.
// Own code, as each library tried was wrong: µs read as Big5, or unmarked UTF-16 or a log lost.

import { Buffer, isUtf8 } from "node:buffer";
import { fail } from "../errors.ts";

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
  if (known) fail(`${name} is ${known[1]}.`);
  // Further in, zeros may be the padding of a logger's last block.
  const isBinary = isFullOf(bytes.subarray(0, SNIFFED_BYTES), isControl) ||
    isFullOf(bytes.subarray(0, DEEPLY_SNIFFED_BYTES), (byte) => byte > 0 && isControl(byte));
  if (isBinary && !isUtf16) {
    fail(`${name} is not a text file. Check that it is the file you meant.`);
  }
}

/**
 * Decodes the file that starts with `first`, in two steps: `read` gives characters among which line
 * ends can be found, and `finish` turns whole lines of those into text.
 */
export function decoderFor(first: Uint8Array, name: string, options: DecodeOptions) {
  // A port that opens gives any bytes, also those of a byte-order mark.
  const later = first.subarray(first.length >> 1);
  const turnsToText = options.isLog && later.includes(LF) && !later.some(isControl);
  const kind = turnsToText ? null : utf16Of(first.subarray(0, SNIFFED_BYTES));
  if (!turnsToText) refuseBinary(first, name, kind !== null);
  const utf16 = kind && new TextDecoder(kind);
  let { onNotice } = options;
  // Each run of non-ASCII bytes by itself, since a file edited on two systems can mix both.
  const decodeRun = (run: string): string => {
    const bytes = Buffer.from(run.replace(/^\xef\xbb\xbf/, ""), "latin1");
    if (isUtf8(bytes)) return bytes.toString();
    onNotice?.(
      `${name} is not UTF-8, so it was read as Windows-1252. Numbers are not affected; ` +
        "if names look wrong, save it as UTF-8.",
    );
    onNotice = undefined;
    return new TextDecoder("windows-1252").decode(bytes);
  };
  return {
    read: (bytes: Uint8Array) =>
      utf16 ? utf16.decode(bytes, { stream: true }) : Buffer.from(bytes).toString("latin1"),
    finish: (lines: string) =>
      unifyLineEnds(utf16 ? lines : lines.replace(/[\x80-\xff]+/g, decodeRun)),
  };
}

/** Turns Windows and old Mac line ends into `\n`. */
export function unifyLineEnds(text: string): string {
  // Python's csv module on Windows writes CR CR LF, which is one line end.
  return text.replace(/\r\r\n|\r\n?/g, "\n");
}

/** The text of a whole file's bytes, in any usual encoding, with `\n` line ends. */
export function decodeText(bytes: Uint8Array, name: string, options: DecodeOptions = {}): string {
  const { read, finish } = decoderFor(bytes, name, options);
  return finish(read(bytes));
}
