// CSV out: commas, decimal points, UTF-8 and LF, with text that stays text in a spreadsheet.

import { TextBuffer } from "../formats/text-buffer.ts";
import type { OutputFile } from "./output-file.ts";

/** What a cell may hold. Null, undefined and numbers that are not finite leave it empty. */
export type Cell = string | number | bigint | boolean | null | undefined;

/** A row to write: cells in the columns' order, or an object keyed by the columns' names. */
export type OutputRow = readonly Cell[] | Readonly<Record<string, Cell>>;

const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;
const NUMBER = /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
/** Semicolons and tabs too, since a spreadsheet may split at them. */
const NEEDS_QUOTES = /[",;\t\r\n]|^[\s#]|\s$/;
const BUFFERED_LENGTH = 2 ** 16;

const encoder = new TextEncoder();

/** A number rounded to so many decimals, so that it is written short. */
export function rounded(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale + 0;
}

function formatCell(cell: Cell): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (typeof cell !== "string") return String(cell ?? "");
  const text = FORMULA_START.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell;
  // Not left to the CSV package, since loading one slows the start of every command.
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, with its line end. Text that would run as a formula gets a leading `'`. */
export function formatRow(cells: readonly Cell[]): string {
  return `${cells.map(formatCell).join(",")}\n`;
}

function cellsOf(row: OutputRow, columns: readonly string[]): readonly Cell[] {
  return Array.isArray(row) ? row : columns.map((name) => (row as Record<string, Cell>)[name]);
}

/** A whole table as CSV text. */
export function formatTable(columns: readonly string[], rows: Iterable<OutputRow>): string {
  let text = formatRow(columns);
  for (const row of rows) text += formatRow(cellsOf(row, columns));
  return text;
}

export interface TableTarget {
  append(bytes: Uint8Array): void;
  close?(): void;
}

/** A file that gets its name with its first rows, so that it can be followed and outlasts a kill. */
export function growing(file: OutputFile): TableTarget {
  return {
    append(bytes) {
      file.append(bytes);
      file.publish();
    },
    close: () => file[Symbol.dispose](),
  };
}

export interface TableWriterOptions {
  /** Writes each row at once, for a reader that waits or a run that may be killed. */
  live?: boolean;
  /** Rounds every number to so many decimals, from 0 to 9, which is also much quicker. */
  decimals?: number;
}

/** Writes a table row by row. The header leaves with the first row, or with `flush`. */
export class TableWriter implements Disposable {
  readonly #buffer = new TextBuffer();
  /** Each column's last text and how it was written, since ids and statuses repeat. */
  readonly #lastTexts: { cell: string; bytes: Uint8Array }[] = [];
  #hasRows = false;

  constructor(
    private target: TableTarget,
    readonly columns: readonly string[],
    private options: TableWriterOptions = {},
  ) {
    this.#buffer.addBytes(encoder.encode(formatRow(columns)));
  }

  write(row: OutputRow): void {
    const cells = cellsOf(row, this.columns);
    for (let column = 0; column < cells.length; column++) {
      if (column > 0) this.#buffer.addCharacter(",");
      this.#addCell(cells[column], column);
    }
    this.#buffer.addCharacter("\n");
    this.#hasRows = true;
    if (this.options.live || this.#buffer.length > BUFFERED_LENGTH) this.flush();
  }

  flush(): void {
    if (this.#buffer.length > 0) this.target.append(this.#buffer.take());
  }

  /** Passes on the last rows. Safe to call twice. */
  close(): void {
    try {
      if (this.#hasRows) this.flush();
    } finally {
      this.target.close?.();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #addCell(cell: Cell, column: number): void {
    const { decimals } = this.options;
    if (typeof cell === "number" && decimals !== undefined) {
      if (Number.isFinite(cell)) this.#buffer.addNumber(cell, decimals);
    } else if (typeof cell === "string") {
      if (this.#lastTexts[column]?.cell !== cell) {
        this.#lastTexts[column] = { cell, bytes: encoder.encode(formatCell(cell)) };
      }
      this.#buffer.addBytes(this.#lastTexts[column].bytes);
    } else this.#buffer.addAscii(formatCell(cell));
  }
}
