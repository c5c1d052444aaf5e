// Works out from a table's first lines how it is laid out: separator, header, units, numbers.

import { type Column, describeColumn, nameKey, splitUnit, unitInCell } from "./column-name.ts";
import type { Separator } from "./csv.ts";
import { GoniotagError } from "./errors.ts";
import {
  type DecimalMark,
  decimalMarkOf,
  isMissing,
  type NumberStyle,
  parseNumber,
} from "./parse-number.ts";
import { type Row, RowAssembler } from "./table-rows.ts";

/** The most columns in a table. */
export const MAX_TABLE_COLUMNS = 2000;

/** What the caller knows of a table. The rest is worked out. */
export interface LayoutOptions {
  /** The header is the first line with one of these names. Leave out where names are free. */
  expect?: readonly string[];
  /** What stands between cells. */
  separator?: Separator;
  /** Settles whether `1,234` is a little over one or over a thousand. */
  decimalMark?: DecimalMark;
}

/** How a table is laid out. */
export interface TableLayout {
  separator: Separator;
  columns: Column[];
  /** The rows of names and units; none where the numbers start at once. */
  headerRows: Row[];
  /** How many cells a whole row has, at least. */
  filledWidth: number;
  /** The rows start after this line. */
  lastHeadLine: number;
  numberStyle: NumberStyle;
}

interface Head {
  names?: Row;
  units?: Row;
  lastLine: number;
}

/** On a tie the earlier wins: a comma may also be a decimal mark, and a space anything. */
const SEPARATORS: Separator[] = ["\t", ";", "|", ",", " "];
const DATE = String.raw`\d{1,4}[-/.](?:\d{1,2}|[a-z]{3})[-/.]\d{1,4}`;
const CLOCK = String.raw`\d+:\d\d(?::\d\d)?(?:[.,:]\d+)?(?: ?[ap]m)?(?: ?(?:z|utc|[+-][\d:]+))?`;
const MOMENT = new RegExp(`^(?:${DATE}(?:(?:t|,? +)${CLOCK})?|${CLOCK})$`, "i");
/** So many rows of numbers in succession are the table, and no longer details above it. */
const CONVINCING_RUN = 8;

/** Whether a cell holds a number, a date or a time. */
function isValue(cell = ""): boolean {
  if (isMissing(cell)) return false;
  return parseNumber(splitUnit(cell)?.[0] ?? cell) !== "text" || MOMENT.test(cell);
}

function isText(cell = ""): boolean {
  return !isMissing(cell) && !isValue(cell);
}

function share<T>(items: T[], test: (item: T) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

/** The later rows, which are the likeliest to be data. */
function tailOf<T>(items: T[]): T[] {
  return items.slice(Math.max(items.length >> 1, items.length - 50));
}

function rowsOf(lines: string[], name: string, separator: Separator): Row[] {
  const assembler = new RowAssembler(name, separator);
  const rows = lines.flatMap((text, index) => assembler.take(text, index + 1) ?? []);
  const wide = rows.find((row) => row.cells.length > MAX_TABLE_COLUMNS);
  if (!wide) return rows;
  throw new GoniotagError(
    `${name}, line ${wide.line}: more than ${MAX_TABLE_COLUMNS} columns, which is the limit. ` +
      "Keep only the columns that you need, with one row for each sample.",
  );
}

/** The separator that leaves the largest share of the cells as clean values. */
function separatorByValues(lines: string[], name: string): Separator {
  const sample = tailOf(lines.filter((line) => /\d/.test(line) && !/^\s*#/.test(line)));
  const scores = SEPARATORS.map((separator) => {
    const assembler = new RowAssembler(name, separator);
    const rows = sample.map((line) => assembler.cellsOf(line).slice(0, MAX_TABLE_COLUMNS));
    const split = rows.filter((cells) => cells.length > 1);
    return share(split.flat().filter((cell) => !isMissing(cell)), isValue) * split.length;
  });
  const best = Math.max(...scores);
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : ",";
}

/** The first line that has an expected name as a cell, and the separator that makes it so. */
function findExpected(
  lines: string[],
  name: string,
  expect: readonly string[],
  separators: Separator[],
): { separator: Separator; names: Row } | undefined {
  const keys = new Set(expect.map(nameKey));
  const assemblers = separators.map((separator) => new RowAssembler(name, separator));
  let best: { separator: Separator; names: Row; hits: number } | undefined;
  for (const [index, text] of lines.entries()) {
    const lineKey = nameKey(text);
    if (![...keys].some((key) => lineKey.includes(key))) continue;
    assemblers.forEach((assembler, which) => {
      const cells = assembler.cellsOf(text.replace(/^#\s+/, ""));
      const found = new Set(cells.map(nameKey).filter((key) => keys.has(key)));
      // A title such as "Frame,rate" may have one name by chance; the header has more.
      if (found.size <= (best?.hits ?? 0)) return;
      best = { separator: separators[which], names: { line: index + 1, cells }, hits: found.size };
    });
  }
  return best;
}

function isUnitsRow(row: Row | undefined): row is Row {
  if (!row || row.cells.some(isValue)) return false;
  const filled = row.cells.filter(Boolean);
  return share(filled, (cell) => cell === "-" || unitInCell(cell) !== undefined) >= 0.5;
}

/** Where the first convincing run of data rows starts, or else the longest run. */
function startOfData(isData: boolean[]): number {
  let [bestStart, bestLength, length] = [-1, 0, 0];
  for (let index = 0; index < isData.length && bestLength < CONVINCING_RUN; index++) {
    length = isData[index] ? length + 1 : 0;
    if (length > 0 && length >= bestLength) [bestStart, bestLength] = [index - length + 1, length];
  }
  return bestStart;
}

/** Finds the header of a table with free names: the text that stands above the numbers. */
function headAboveValues(all: Row[], assembler: RowAssembler): Head {
  const rows = all.filter((row) => row.comment === undefined);
  const tail = tailOf(rows.filter((row) => row.cells.some(isValue)));
  const width = Math.max(0, ...tail.map((row) => row.cells.length));
  const numeric = Array.from({ length: width }, (_, index) => index).filter((index) =>
    share(tail, (row) => isValue(row.cells[index])) > share(tail, (row) => isText(row.cells[index]))
  );
  const shareOf = (row: Row, test: (cell?: string) => boolean): number =>
    share(numeric, (index) => test(row.cells[index]));
  const start = startOfData(rows.map((row) => shareOf(row, isValue) > 0 && !shareOf(row, isText)));
  if (start < 0) return { names: rows[0], lastLine: rows[0]?.line ?? 0 };

  const isHeading = (row?: Row): row is Row =>
    row !== undefined && !shareOf(row, isValue) && shareOf(row, Boolean) > 0.5;
  const last = rows.slice(0, start).findLastIndex((row) => isHeading(row) || isUnitsRow(row));
  if (last >= 0) {
    // Some loggers put one more row, such as the kind of sampling, under the units.
    const units = [last, last - 1].find((at) => isUnitsRow(rows[at]) && isHeading(rows[at - 1]));
    const lastLine = rows[last].line;
    if (units === undefined) return { names: rows[last], lastLine };
    return { names: rows[units - 1], units: rows[units], lastLine };
  }

  // What remains: channels named by number, and NumPy's header in a comment.
  const above = all[all.indexOf(rows[start]) - 1];
  const lastLine = rows[start].line - 1;
  const spellings = above?.comment === undefined
    ? [above?.cells ?? []]
    : [above.comment, `#${above.comment}`].map((text) => assembler.cellsOf(text));
  const cells = spellings.find((cells) => cells.length === width && cells[0] !== "");
  return { names: cells && { line: above.line, cells }, lastLine };
}

function numberStyleOf(data: Row[], separator: Separator, given?: DecimalMark): NumberStyle {
  if (given) return { decimalMark: given, groupsWithCommas: given === "." };
  const cells = data.flatMap((row) => row.cells.filter((cell) => /\d[.,]\d/.test(cell)));
  const marks = new Set(cells.map((cell) => decimalMarkOf(splitUnit(cell)?.[0] ?? cell)));
  // With both in use, neither tells how to read 1,234.
  if (marks.has(".")) {
    return { decimalMark: ".", groupsWithCommas: separator === "," && !marks.has(",") };
  }
  const hasCommas = cells.some((cell) => cell.includes(",") && isValue(cell));
  return marks.has(",") || (separator === ";" && hasCommas) ? { decimalMark: "," } : {};
}

function columnsOf(head: Head, data: Row[]): Column[] {
  const width = head.names?.cells.length ?? Math.max(0, ...data.map((row) => row.cells.length));
  return Array.from({ length: width }, (_, index) => {
    const unitCell = head.units?.cells[index] ?? "";
    const unit = isMissing(unitCell)
      ? splitUnit(data[0]?.cells[index] ?? "")?.[1]
      : unitInCell(unitCell) ?? unitCell;
    return describeColumn(head.names?.cells[index] || `column ${index + 1}`, unit);
  });
}

/** The layout of the table that starts with these lines. `name` stands for it in messages. */
export function detectLayout(start: string[], name: string, options: LayoutOptions): TableLayout {
  const hint = /^"?sep=([,;\t|])"?[,;\t]*$/i.exec(start[0] ?? "")?.[1] as Separator | undefined;
  const lines = hint ? ["", ...start.slice(1)] : start;
  const given = options.separator ?? hint;
  const expected = options.expect &&
    findExpected(lines, name, options.expect, given ? [given] : SEPARATORS);
  // A header of one name shows no separator.
  const shown = expected && expected.names.cells.length > 1 ? expected.separator : undefined;
  const separator = given ?? shown ?? separatorByValues(lines, name);
  const rows = rowsOf(lines, name, separator);

  let head: Head;
  if (expected) {
    const next = rows.find((row) => row.line > expected.names.line);
    const units = isUnitsRow(next) ? next : undefined;
    head = { names: expected.names, units, lastLine: (units ?? expected.names).line };
  } else head = headAboveValues(rows, new RowAssembler(name, separator));

  const data = rows.filter((row) => row.line > head.lastLine);
  const columns = columnsOf(head, data);
  if (columns.length === 0) {
    throw new GoniotagError(`${name} is empty, where a table was expected. Export it again.`);
  }
  return {
    separator,
    columns,
    headerRows: [head.names, head.units].filter((row) => row !== undefined),
    filledWidth: Math.min(columns.length, data[0]?.cells.length || columns.length),
    lastHeadLine: head.lastLine,
    numberStyle: numberStyleOf(data, separator, options.decimalMark),
  };
}
