// Works out from a table's first lines how it is laid out: separator, header, units, numbers.

import { isText, isValue, share, tailOf } from "./cell-kind.ts";
import { isMoment } from "./clock-time.ts";
import { type Column, describeColumn, nameKey, splitUnit, unitInCell } from "./column-name.ts";
import type { Separator } from "./csv.ts";
import { fail } from "../errors.ts";
import { decimalMarkOf, isMissing, type NumberStyle, parseNumber } from "./parse-number.ts";
import { isGarbled } from "./sensor-fields.ts";
import {
  headAboveValues,
  isUnitsRow,
  type TableHead,
  usualWidths,
  withoutMessages,
} from "./table-head.ts";
import { detectLabels } from "./table-labels.ts";
import { type Assembler, type Row, RowAssembler } from "./table-rows.ts";

export const MAX_TABLE_COLUMNS = 2000;

/** What the caller knows of a table. The rest is worked out. */
export interface LayoutOptions {
  /** The header is the first line with one of these names. Leave out where names are free. */
  expect?: readonly string[];
  /** The file may be what a board printed: with labelled values, and messages among the rows. */
  isLog?: boolean;
  separator?: Separator;
}

export interface TableLayout {
  /** Makes what turns the lines into rows, for one pass over them. */
  assembler: (onStray?: (row: Row) => void) => Assembler;
  columns: Column[];
  hasHeader: boolean;
  /** The rows of names and units; none where the numbers start at once. */
  headerRows: Row[];
  /** What stands above the data: each line, and each cell with the one below it, joined by tabs. */
  details: string[];
  /** How those lines start. In a log, a later line that starts so is of a block's own header. */
  detailLabels: Set<string>;
  /** How many cells a whole row has, at least. */
  filledWidth: number;
  /** The rows start after this line. */
  lastHeadLine: number;
  numberStyle: NumberStyle;
}

/** On a tie the earlier wins: a comma may also be a decimal mark, and a space anything. */
const SEPARATORS: Separator[] = ["\t", ";", "|", ",", " "];

function rowsOf(lines: string[], name: string, assembler: Assembler): Row[] {
  const rows = lines.flatMap((text, index) => assembler.take(text, index + 1) ?? []);
  const wide = rows.find((row) => row.cells.length > MAX_TABLE_COLUMNS);
  if (!wide) return rows.filter((row) => !row.stray);
  fail(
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

function numberStyleOf(data: Row[], separator: Separator): NumberStyle {
  const cells = data.flatMap((row) => row.cells.filter((cell) => /\d[.,]\d/.test(cell)));
  const marks = new Set(cells.map((cell) => decimalMarkOf(splitUnit(cell)?.[0] ?? cell)));
  if (marks.has(".")) {
    // Where commas do not separate cells, another column may still use them for decimals.
    const groups = separator === "," && !marks.has(",");
    return { ".": "decimals", ",": groups ? "thousands" : "ambiguous" };
  }
  // Semicolons are what spreadsheets turn to where the comma is taken.
  if (!marks.has(",") && separator !== ";") return { ".": "decimals", ",": "ambiguous" };
  const hasCommas = cells.some((cell) => cell.includes(",") && parseNumber(cell) !== "text");
  return { ".": hasCommas || marks.has(",") ? "ambiguous" : "decimals", ",": "decimals" };
}

function columnsOf(head: TableHead, data: Row[]): Column[] {
  const width = head.names?.cells.length ?? Math.max(0, ...data.map((row) => row.cells.length));
  return Array.from({ length: width }, (_, index) => {
    const unitCell = head.units?.cells[index] ?? "";
    const unit = isMissing(unitCell)
      ? splitUnit(data[0]?.cells[index] ?? "")?.[1]
      : unitInCell(unitCell) ?? unitCell;
    const name = head.names?.cells[index] ?? "";
    return describeColumn(name && !isMoment(name) ? name : `column ${index + 1}`, unit);
  });
}

/** The layout of the table that starts with these lines. `name` stands for it in messages. */
export function detectLayout(start: string[], name: string, options: LayoutOptions): TableLayout {
  const hint = /^"?sep=([,;\t|])"?[,;\t]*$/i.exec(start[0] ?? "")?.[1] as Separator | undefined;
  const { isLog, separator: known = hint } = options;
  const lines = start.map((text, at) =>
    (hint && at === 0) || (isLog && isGarbled(text)) ? "" : text
  );
  const labelled = isLog && detectLabels(lines);
  if (labelled) {
    const numberStyle = numberStyleOf(rowsOf(lines, name, labelled.assembler()), "\t");
    const head = { hasHeader: true, headerRows: [], filledWidth: 0, lastHeadLine: 0 };
    return { ...labelled, ...head, details: [], detailLabels: new Set(), numberStyle };
  }
  if (isLog && /^\s*(?:\[\s*\{|\{\s*\n\s*")/.test(lines.slice(0, 3).join("\n"))) {
    fail(`${name} is one JSON document. Write each sample on a line of its own.`);
  }
  // LabVIEW's headers may take more lines than its data, so its row of names is known by name.
  const isLabView = isLog && lines.some((line) => line.includes("End_of_Header"));
  const expect = isLabView ? ["X_Value"] : options.expect;
  const expected = expect && findExpected(lines, name, expect, known ? [known] : SEPARATORS);
  // A header of one name shows no separator.
  const shown = expected && expected.names.cells.length > 1 ? expected.separator : undefined;
  const separator = known ?? shown ?? separatorByValues(lines, name);
  const assembler = (onStray = (_row: Row) => {}) =>
    new RowAssembler(name, separator, isLog ? onStray : undefined);
  const all = rowsOf(lines, name, assembler()),
    rows = isLog && !expected ? withoutMessages(all, separator) : all;

  let head: TableHead;
  if (expected) {
    const next = rows.find((row) => row.line > expected.names.line);
    const units = isUnitsRow(next) ? next : undefined;
    head = { names: expected.names, units, lastLine: (units ?? expected.names).line };
  } else head = headAboveValues(rows, assembler());

  const above = all.filter((row) => row.line <= head.lastLine);
  const labels = above.filter((row) => row.line !== head.names?.line).map(({ cells }) => cells[0]);
  // Data may start with a word too, as in "INFO,120,1.5".
  const hasBlocks = isLog && (expected || share(rows, ({ cells }) => isValue(cells[0])) > 0.5);
  const detailLabels = new Set(hasBlocks ? labels.filter(isText) : []);
  const data = rows.filter(({ line, cells }) =>
    line > head.lastLine && !detailLabels.has(cells[0]) && `${cells}` !== `${head.names?.cells}`
  );
  const columns = columnsOf(head, data);
  if (columns.length === 0) fail(`${name} is empty, where a table was expected. Export it again.`);
  const filledWidth = isLog ? usualWidths(data)[0] : data[0]?.cells.length;
  return {
    assembler,
    columns,
    hasHeader: head.names !== undefined,
    headerRows: [head.names, head.units].filter((row) => row !== undefined),
    details: above.flatMap(({ cells, comment }, at) => [
      comment ?? cells.join(separator === " " ? " " : "\t"),
      ...cells.map((cell, column) => `${cell}\t${above[at + 1]?.cells[column] ?? ""}`),
    ]),
    detailLabels,
    filledWidth: Math.min(columns.length, filledWidth || columns.length),
    lastHeadLine: head.lastLine,
    numberStyle: numberStyleOf(data, separator),
  };
}
