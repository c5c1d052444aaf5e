// Lines of text to rows of cells: comments, blank rows and cells that span lines.

import { cellSplitter, type Separator } from "./csv.ts";
import { GoniotagError } from "../errors.ts";
import { isMissing } from "./parse-number.ts";
import { MAX_LINE_LENGTH } from "./read-text.ts";

export interface Row {
  /** The line of the file on which it starts, from 1. */
  line: number;
  /** Its cells, trimmed. None for a comment. */
  cells: string[];
  /** What follows the `#`, if the line is a comment. */
  comment?: string;
  /** In a log, why the line is no row of data. Its one cell is then the line. */
  stray?: string;
}

/** Takes a file's lines in order and gives its rows. */
export interface Assembler {
  /** The row that this line completes, or null if it is blank or the row runs on. */
  take(text: string, line: number): Row | null;
  /** The row that the end of the file completes. */
  finish(): Row | void;
}

/** A line of a log that is no row of data, with the words that follow it in a message. */
export function strayRow(line: number, text: string, stray: string): Row {
  return { line, cells: [text], stray };
}

const MAX_LINES_IN_CELL = 100;
/** NULs that pad a logger's last block, a DOS end mark, and the marks of files joined together. */
// deno-lint-ignore no-control-regex
const DEBRIS = /[\0\x1a\ufeff]/g;
/** What Arduino's serial monitor puts before each line. */
const ARDUINO_STAMP = /^(\d+:\d+:[\d.]+) -> /;
const BARE_NUMBERS = /^[\d\s.,;:|>+-]+$/;
const DATE = /^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}$/;

/** Where spaces separate cells, `Time (s)` and `2024-05-01 12:00:00` are still one cell each. */
function joinWords(words: string[]): string[] {
  const cells: string[] = [];
  for (const word of words) {
    const before = cells.at(-1) ?? "";
    const belongs = (/^[[(]/.test(word) && /^[^[(]+$/.test(before)) ||
      (/^\d\d?:\d/.test(word) && DATE.test(before)) ||
      (/^time$/i.test(word) && /^date$/i.test(before)) ||
      (/^[ap]m$/i.test(word) && /^[^a-z]*:\d[\d.,]*$/i.test(before));
    if (belongs) cells[cells.length - 1] += ` ${word}`;
    else cells.push(word);
  }
  return cells;
}

/** Assembles rows whose cells stand between separators. */
export class RowAssembler implements Assembler {
  readonly #split: (record: string) => string[] | null;
  /** The lines so far of a row with a quoted cell that is still open. */
  #open: { text: string; line: number } | null = null;

  constructor(
    private name: string,
    private separator: Separator,
    private onStray?: (row: Row) => void,
  ) {
    const split = cellSplitter(separator);
    this.#split = (record) => {
      // An Arduino prints decimal points, so its commas separate cells.
      const hasStamp = ARDUINO_STAMP.test(record) && (separator === "," || !record.includes(","));
      const cells = split(hasStamp ? record.replace(ARDUINO_STAMP, `$1${separator}`) : record);
      return cells && separator === " " ? joinWords(cells) : cells;
    };
  }

  /** One line's cells, taken by itself; the whole line where its quotes do not pair up. */
  cellsOf(text: string): string[] {
    return this.#split(text) ?? [text];
  }

  take(rawText: string, lineNumber: number): Row | null {
    let text = rawText.replace(DEBRIS, "");
    if (this.#open && this.onStray && BARE_NUMBERS.test(text)) {
      // The quote was noise, or it would not take in a row of numbers.
      this.onStray(strayRow(this.#open.line, this.#open.text, "has a quote that is never closed"));
      this.#open = null;
    }
    const line = this.#open?.line ?? lineNumber;
    if (this.#open) text = `${this.#open.text}\n${text}`;
    const cells = this.#split(text);
    const first = cells ? cells[0] ?? "" : text.trimStart();
    this.#open = null;
    if (first[0] === "#" && !isMissing(first)) {
      return { line, cells: [], comment: this.#commentOf(text, cells) };
    }
    // The fence of a table copied from Markdown.
    if (first.startsWith("```")) return null;
    if (cells) return first !== "" || cells.some(Boolean) ? { line, cells } : null;
    this.#open = { text, line };
    if (lineNumber - line > MAX_LINES_IN_CELL || text.length > MAX_LINE_LENGTH) this.finish();
    return null;
  }

  /** Refuses a file that ends inside a quoted cell. */
  finish(): void {
    if (!this.#open) return;
    throw new GoniotagError(
      `${this.name}, line ${this.#open.line}: a quote (") is never closed. Close or remove it.`,
    );
  }

  /** A spreadsheet pads a comment with empty cells, and may quote it. */
  #commentOf(text: string, cells: string[] | null): string {
    const isOneCell = cells !== null && this.separator !== " " && !cells.slice(1).some(Boolean);
    return (isOneCell ? cells[0] : text.slice(text.indexOf("#"))).slice(1).trim();
  }
}
