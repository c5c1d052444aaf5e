// CSV out: commas, decimal points, UTF-8 and LF, with text that stays text in a spreadsheet.

import { fileError } from "../formats/file-error.ts";
import { TextBuffer } from "../formats/text-buffer.ts";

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

/** Where a table's bytes go: a file, or `Deno.stdout`. */
export interface ByteSink {
  /** Writes some of the bytes and says how many. */
  writeSync(bytes: Uint8Array): number;
}

/** How to write a table. */
export interface TableWriterOptions {
  /** Writes each row at once, for a reader that waits or a run that may be killed. */
  live?: boolean;
  /** Rounds every number to so many decimals, from 0 to 9, which is also much quicker. */
  decimals?: number;
}

/** Writes a table row by row. */
export class TableWriter implements Disposable {
  readonly #buffer = new TextBuffer();
  /** Each column's last text and how it was written, since ids and statuses repeat. */
  readonly #lastTexts: { cell: string; bytes: Uint8Array }[] = [];
  #file?: Deno.FsFile;

  /** Writes the header, and later the rows, to a sink that the caller owns. */
  constructor(
    private sink: ByteSink,
    readonly columns: readonly string[],
    private options: TableWriterOptions & { name?: string } = {},
  ) {
    this.write(columns);
  }

  /** Creates or replaces a file. */
  static create(
    path: string,
    columns: readonly string[],
    options: TableWriterOptions = {},
  ): TableWriter {
    let file: Deno.FsFile | undefined;
    try {
      file = Deno.openSync(path, { write: true, create: true, truncate: true });
      const writer = new TableWriter(file, columns, { ...options, name: path });
      writer.#file = file;
      return writer;
    } catch (error) {
      file?.close();
      throw fileError(error, path, "write");
    }
  }

  /** Adds a row. */
  write(row: OutputRow): void {
    const cells = cellsOf(row, this.columns);
    for (let column = 0; column < cells.length; column++) {
      if (column > 0) this.#buffer.addCharacter(",");
      this.#addCell(cells[column], column);
    }
    this.#buffer.addCharacter("\n");
    if (this.options.live || this.#buffer.length > BUFFERED_LENGTH) this.flush();
  }

  /** Passes on what is buffered. Errors of a sink without a name, such as a closed pipe, pass. */
  flush(): void {
    let bytes = this.#buffer.take();
    try {
      while (bytes.length > 0) bytes = bytes.subarray(this.sink.writeSync(bytes));
    } catch (error) {
      throw this.options.name ? fileError(error, this.options.name, "write") : error;
    }
  }

  /** Flushes, and closes the file if this writer opened it. Safe to call twice. */
  close(): void {
    try {
      this.flush();
    } finally {
      this.#file?.close();
      this.#file = undefined;
    }
  }

  /** Closes it at the end of a `using` block. */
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
