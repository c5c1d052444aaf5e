// The one reader of tables. docs/reference/reading-files.md says what it accepts.

import { isValue } from "./cell-kind.ts";
import { type Column, nameKey, splitUnit } from "./column-name.ts";
import { type DecodeOptions, unifyLineEnds } from "./decode-text.ts";
import { fail, GoniotagError } from "../errors.ts";
import { statFile } from "./file-error.ts";
import { fileStart } from "./file-start.ts";
import { parseNumber } from "./parse-number.ts";
import { readLines, readText } from "./read-text.ts";
import { isGarbled } from "./sensor-fields.ts";
import { detectLayout, type LayoutOptions, type TableLayout } from "./table-layout.ts";
import { type Row, strayRow } from "./table-rows.ts";

export type { Column, Row };

export const MAX_TABLE_BYTES = 8 * 2 ** 30;
/** The most rows in a table: over a day at 200 Hz. */
export const MAX_TABLE_ROWS = 20_000_000;

/** The layout is worked out from so much of the start. */
const SAMPLE_LINES = 500;
const SAMPLE_LENGTH = 2 ** 19;
const LINES_IN_BATCH = 1000;

export interface TableOptions extends LayoutOptions, DecodeOptions {
  /** Whether `#` lines and a log's later headers come as rows, with a `comment` and no cells. */
  keepComments?: boolean;
  /** More rows are refused. Default: {@linkcode MAX_TABLE_ROWS}. */
  maxRows?: number;
  /** A workbook's sheet, by name or by number from 1. Default: the one that suits best. */
  sheet?: string | number;
  /** How well a sheet suits; 0 or an error for not at all. Default: by the names in `expect`. */
  rateSheet?: (table: Table) => Promise<number>;
}

type LineSource = () => AsyncIterable<string[]> | Iterable<string[]>;

function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

/**
 * A table whose header has been read. Its rows are streamed, as often as they are asked for, and
 * the file is open only meanwhile, so there is nothing to close.
 */
export class Table implements AsyncIterable<Row> {
  readonly columns: readonly Column[];
  readonly hasHeader: boolean;
  readonly details: readonly string[];

  /** Use {@linkcode openTable} or {@linkcode parseTable}. */
  constructor(
    readonly name: string,
    private lines: LineSource,
    private layout: TableLayout,
    private options: TableOptions,
  ) {
    ({ columns: this.columns, hasHeader: this.hasHeader, details: this.details } = layout);
  }

  /** The index of the first of these names that is there, whatever its case and punctuation. */
  find(...names: string[]): number | undefined {
    for (const key of names.map(nameKey)) {
      const [first, second] = this.columns.flatMap(({ name, label, unit }, index) =>
        nameKey(name) === key || nameKey(label + (unit ?? "")) === key ? [index] : []
      );
      if (second !== undefined) {
        throw new GoniotagError(
          `${this.name}: columns ${first + 1} and ${second + 1} are both named ` +
            `${quoted(this.columns[first].name)}. Rename or remove one.`,
        );
      }
      if (first !== undefined) return first;
    }
    return undefined;
  }

  /** Like {@linkcode Table.find}, with an error that names the column if it is missing. */
  require(...names: string[]): number {
    const index = this.find(...names);
    if (index !== undefined) return index;
    const present = this.columns.slice(0, 30).map(({ name }) => quoted(name)).join(", ");
    throw new GoniotagError(
      `${this.name} has no column ${quoted(names[0])}. ` +
        (this.hasHeader ? `Its columns are ${present}. ` : "It has no header row. ") +
        "Check that it is the file you meant, or export it again with all its columns.",
    );
  }

  /** A cell's number, or NaN where the cell is empty or says so (`NaN`, `n/a`). Text is an error. */
  number(row: Row, column: number): number {
    const value = this.numberOrWhy(row, column);
    if (typeof value === "number") return value;
    throw this.cellError(
      row,
      column,
      value === "text"
        ? "is not a number. Correct it, empty the cell or remove the row"
        : "may have a decimal mark or a mark between thousands. Use the original file, " +
          "or save it with decimal points and without thousands marks",
    );
  }

  /** Like {@linkcode Table.number}, but says why a cell is no number. */
  numberOrWhy(row: Row, column: number): number | "ambiguous" | "text" {
    const cell = row.cells[column] ?? "", value = parseNumber(cell, this.layout.numberStyle);
    if (typeof value === "number") return value;
    const [bare, unit] = splitUnit(cell) ?? [];
    const hasOwnUnit = bare && unit?.toLowerCase() === this.columns[column].unit?.toLowerCase();
    return hasOwnUnit ? parseNumber(bare, this.layout.numberStyle) : value;
  }

  /** An error that names the file, line, column and value, and goes on with `why`. */
  cellError(row: Row, column: number, why: string): GoniotagError {
    const where = row.stray ? "" : `, column ${quoted(this.columns[column].name)}`;
    return new GoniotagError(
      `${this.name}, line ${row.line}${where}: ${quoted(row.cells[column] ?? "")} ${why}.`,
    );
  }

  /**
   * The rows, some hundreds at a time, which is the quick way. Each has a cell for every column,
   * but for comments and a log's stray lines.
   */
  async *batches(): AsyncGenerator<Row[]> {
    const { isLog, keepComments, maxRows = MAX_TABLE_ROWS } = this.options;
    let rows: Row[] = [];
    const assembler = this.layout.assembler((stray) => rows.push(stray));
    let [line, count] = [0, 0];
    // A short row is held back until it is known whether the file breaks off in it.
    let short: Row | null = null;
    for await (const lines of this.lines()) {
      rows = [];
      for (const text of lines) {
        if (short) rows.push(this.#fitted(short));
        short = null;
        line++;
        if (isLog && isGarbled(text)) {
          rows.push(strayRow(line, text, "is garbled"));
          continue;
        }
        if (line <= this.layout.lastHeadLine) continue;
        const row = assembler.take(text, line);
        if (!row || this.#repeatsHeader(row)) continue;
        if (row.stray) rows.push(row);
        else if (
          row.comment !== undefined || (isLog && this.layout.detailLabels.has(row.cells[0]))
        ) {
          if (keepComments) rows.push({ comment: row.cells.join("\t"), ...row, cells: [] });
        } else if (row.cells.length < this.layout.filledWidth) short = row;
        else rows.push(this.#fitted(row));
      }
      if ((count += rows.length) > maxRows) {
        throw new GoniotagError(
          `${this.name} has more than ${maxRows} rows, which is the limit. Split it.`,
        );
      }
      if (rows.length > 0) yield rows;
    }
    const last = assembler.finish();
    if (last) yield [last];
    if (short) {
      this.options.onNotice?.(`${this.name} breaks off in line ${line}, which was left out.`);
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Row> {
    for await (const rows of this.batches()) yield* rows;
  }

  /** Whole columns as numbers, with NaN for empty cells. */
  async numbers(columns: readonly number[]): Promise<Float64Array[]> {
    const lists = columns.map((): number[] => []);
    for await (const rows of this.batches()) {
      for (const row of rows) {
        if (row.comment !== undefined) continue;
        columns.forEach((column, index) => lists[index].push(this.number(row, column)));
      }
    }
    return lists.map((list) => new Float64Array(list));
  }

  /** Loggers repeat their header when they restart, and so do files that were joined. */
  #repeatsHeader({ line, cells }: Row): boolean {
    return this.layout.headerRows.some(({ cells: names }) => {
      if (names[0] !== cells[0]) return false;
      if (cells.every((cell, at) => cell === (names[at] ?? ""))) return true;
      const isHeader = cells[0] && cells.length >= names.length && !cells.some(isValue);
      if (!isHeader || !this.options.isLog) return false;
      fail(`${this.name}, line ${line}: the columns change here. Keep one part of the file.`);
    });
  }

  #fitted(row: Row): Row {
    const [{ cells }, width] = [row, this.columns.length];
    if (cells.length > width && cells.slice(width).some(Boolean)) {
      const why = `${cells.length} cells, but the table has ${width} columns. Name every column; ` +
        "if the numbers have decimal commas, separate the cells with semicolons or tabs";
      if (this.options.isLog) return strayRow(row.line, cells.join(), `has ${why}`);
      throw new GoniotagError(`${this.name}, line ${row.line}: ${why}.`);
    }
    // Which cell is lost cannot be told, so the others may stand in the wrong columns.
    if (this.options.isLog && cells.length < this.layout.filledWidth) {
      return strayRow(row.line, cells.join(), "has too few cells");
    }
    while (cells.length < width) cells.push("");
    if (cells.length > width) cells.length = width;
    return row;
  }
}

async function tableOf(name: string, lines: LineSource, options: TableOptions): Promise<Table> {
  const sample: string[] = [];
  let length = 0;
  sampling: for await (const batch of lines()) {
    for (const line of batch) {
      length += line.length;
      if (sample.push(line) >= SAMPLE_LINES || length > SAMPLE_LENGTH) break sampling;
    }
  }
  return new Table(name, lines, detectLayout(sample, name, options), options);
}

/** The table in a text. `name` stands for it in messages. */
export function parseTable(text: string, name: string, options: TableOptions = {}): Promise<Table> {
  const lines = unifyLineEnds(text.replace(/^\ufeff/, "")).split("\n");
  return tableOf(name, function* () {
    for (let start = 0; start < lines.length; start += LINES_IN_BATCH) {
      yield lines.slice(start, start + LINES_IN_BATCH);
    }
  }, options);
}

/** The sheet of a workbook that was asked for, or else the one that suits best. */
async function openSheet(path: string, options: TableOptions): Promise<Table> {
  const { readSheets, ArchiveError } = await import("./read-workbook.ts");
  const { sheet: wanted, expect = [], onNotice } = options;
  const rateSheet = options.rateSheet ??
    ((table: Table) => expect.filter((name) => table.find(name) !== undefined).length);
  const sheets = await readSheets(path, wanted);
  const rated: { sheet: string; table: Table; rating: number }[] = [], errors: unknown[] = [];
  for (const sheet of sheets) {
    try {
      const { lines, separator } = await sheet.open();
      const name = sheets.length > 1 ? `${path}, sheet ${quoted(sheet.name)}` : path;
      const table = await tableOf(name, lines, { ...options, separator });
      const rating = sheets.length > 1 ? await rateSheet(table) : 1;
      rated.push({ sheet: quoted(sheet.name), table, rating });
    } catch (error) {
      if (!(error instanceof GoniotagError) || error instanceof ArchiveError) throw error;
      errors.push(error);
    }
  }
  const [best, ...others] = rated.sort((a, b) => b.rating - a.rating);
  if (!best) throw errors[0];
  const rivals = others.filter(({ rating }) => rating > 0).slice(0, 5).map(({ sheet }) => sheet)
    .join(" or ");
  if (rivals) onNotice?.(`${path}: using the sheet ${best.sheet}, and not ${rivals}.`);
  return best.table;
}

/** Opens a CSV file, a workbook or a logger's text table, however it was saved. */
export async function openTable(path: string, options: TableOptions = {}): Promise<Table> {
  const said = new Set<string>();
  const onNotice = (message: string): void => {
    if (!said.has(message)) options.onNotice?.(message);
    said.add(message);
  };
  const once = { ...options, onNotice };
  const info = await statFile(path);
  // A pipe can be read only once.
  if (!info.isFile) return parseTable(await readText(path, once), path, once);
  if (fileStart(path, 4) === "PK\x03\x04") return openSheet(path, once);
  return tableOf(path, () => readLines(path, { ...once, maxBytes: MAX_TABLE_BYTES }), once);
}
