// CSV out: commas, decimal points, UTF-8 and LF, with text that stays text in a spreadsheet.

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

function formatNumber(value: number, decimals?: number): string {
  if (decimals === undefined) return String(value);
  const text = value.toFixed(decimals);
  return text.endsWith("0")
    ? text.replace(/\.0+$|(\.\d*[1-9])0+$/, "$1").replace(/^-0$/, "0")
    : text;
}

function formatCell(cell: Cell, decimals?: number): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? formatNumber(cell, decimals) : "";
  if (typeof cell !== "string") return String(cell ?? "");
  const text = FORMULA_START.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell;
  // Not left to the CSV package, since loading one slows the start of every command.
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, with its line end. Text that would run as a formula gets a leading `'`. */
export function formatRow(cells: readonly Cell[]): string {
  return `${cells.map((cell) => formatCell(cell)).join(",")}\n`;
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
  /** Rounds every number to so many decimals. */
  decimals?: number;
}

/** Writes a table row by row. The header leaves with the first row, or with `flush`. */
export class TableWriter implements Disposable {
  #text: string;
  #hasRows = false;

  constructor(
    private target: TableTarget,
    readonly columns: readonly string[],
    private options: TableWriterOptions = {},
  ) {
    this.#text = formatRow(columns);
  }

  write(row: OutputRow): void {
    const cells = cellsOf(row, this.columns).map((cell) => formatCell(cell, this.options.decimals));
    this.#text += `${cells.join(",")}\n`;
    this.#hasRows = true;
    if (this.options.live || this.#text.length > BUFFERED_LENGTH) this.flush();
  }

  flush(): void {
    const bytes = encoder.encode(this.#text);
    this.#text = "";
    if (bytes.length > 0) this.target.append(bytes);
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
}
