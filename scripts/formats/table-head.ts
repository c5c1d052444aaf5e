// Finds the header of a table whose names are free: the text that stands above the numbers.

import { isText, isValue, share, tailOf } from "./cell-kind.ts";
import { isMoment } from "./clock-time.ts";
import { describeColumn, isUnit, unitInCell } from "./column-name.ts";
import type { Separator } from "./csv.ts";
import type { Row, RowAssembler } from "./table-rows.ts";

/** What stands above a table's data. */
export interface TableHead {
  names?: Row;
  units?: Row;
  /** The data starts after this line. */
  lastLine: number;
}

/** So many rows of numbers in succession are the table, and no longer details above it. */
const CONVINCING_RUN = 8;
const FILE_ENDING = /\.\w{3,4}$/;

export function isUnitsRow(row: Row | undefined): row is Row {
  if (!row || row.cells.some(isValue)) return false;
  const fits = (cell: string) => cell === "-" || unitInCell(cell) !== undefined;
  // A study's first trial may be a file of the group "N".
  if (row.cells.some((cell) => !fits(cell) && FILE_ENDING.test(cell))) return false;
  return share(row.cells.filter(Boolean), fits) >= 0.5;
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

function isAlike(one: Row, other: Row): boolean {
  return one.cells.length === other.cells.length &&
    one.cells.every((cell, index) => isMoment(cell) === isMoment(other.cells[index]));
}

/** The fewest and the most cells of a log's rows, leaving aside a fifth at each end. */
export function usualWidths(rows: Row[]): [fewest: number, most: number] {
  const widths = tailOf(rows.filter((row) => row.cells.some(isValue)))
    .map((row) => row.cells.length).sort((a, b) => a - b);
  const margin = Math.floor(widths.length / 5);
  return [widths[margin] ?? 0, widths.at(-1 - margin) ?? 0];
}

/** A log's rows without the messages that could pass for its header, or widen its columns. */
export function withoutMessages(rows: Row[], separator: Separator): Row[] {
  const [fewest, most] = usualWidths(rows);
  const fits = ({ cells }: Row) => cells.length >= fewest && cells.length <= most;
  // Behind a monitor's stamp, a header has a value too.
  const isWords = ({ cells }: Row) => !cells.slice(Number(isMoment(cells[0]))).some(isValue);
  const isData = (row?: Row) => !!row && fits(row) && isValue(row.cells[0]) && !isWords(row);
  const start = rows.findIndex((row, at) => isData(row) && isData(rows[at + 1]));
  const header = rows.findIndex((row) =>
    fits(row) && isWords(row) && row.cells.some(namesQuantity)
  );
  // An oscilloscope's row of units goes on with the start and the interval.
  const cutToUnits = (row: Row, at: number): Row => {
    const units = at < start && { ...row, cells: row.cells.slice(0, row.cells.findIndex(isValue)) };
    return units && !isWords(row) && units.cells.length > 1 && isUnitsRow(units) ? units : row;
  };
  return rows.map(cutToUnits).filter((row, at) => {
    if (row.comment !== undefined || start < 0) return true;
    if (!isWords(row)) return at < start ? row.cells.length <= most : fits(row);
    // Below stale rows may come the header of the board's new start.
    if (at > start) return fits(row) && row.cells.some(namesTime);
    if (row.cells.some(namesQuantity)) return true;
    // Spaces split any sentence into names.
    if (separator === " " && !fits(row)) return false;
    return header < 0 || at < header || isUnitsRow(row);
  });
}

const namesTime = (cell: string): boolean =>
  /^(?:t|time(?:stamp)?|millis|micros|[muµ]?s)$/i.test(describeColumn(cell).label);

const namesQuantity = (cell: string): boolean =>
  namesTime(cell) || isUnit(cell) || isUnit(describeColumn(cell).unit ?? "");

export function headAboveValues(all: Row[], assembler: RowAssembler): TableHead {
  const rows = all.filter((row) => row.comment === undefined);
  const tail = tailOf(rows.filter((row) => row.cells.some(isValue)));
  const width = Math.max(0, ...tail.map((row) => row.cells.length));
  const numeric = Array.from({ length: width }, (_, index) => index).filter((index) =>
    share(tail, (row) => isValue(row.cells[index])) > share(tail, (row) => isText(row.cells[index]))
  );
  const shareOf = (row: Row, test: (cell?: string) => boolean): number =>
    share(numeric, (index) => test(row.cells[index]));
  const isData = rows.map((row) => shareOf(row, isValue) > 0 && !shareOf(row, isText));
  const run = startOfData(isData);
  if (run < 0) return { names: rows[0], lastLine: rows[0]?.line ?? 0 };

  const isHeading = (row?: Row): row is Row =>
    row !== undefined && !shareOf(row, isValue) && shareOf(row, Boolean) > 0.5;
  // Text among the first rows must not pass for the header, or the rows above it would be lost.
  // Details with a heading of their own differ in shape, or stand apart from the table.
  const start = rows.findIndex((row, at) =>
    at === run || (isData[at] && isHeading(rows[at - 1]) && isAlike(row, rows[run]) &&
      (rows[run].line - row.line === run - at ||
        `${rows[at - 1].cells}` === `${rows[run - 1].cells}`))
  );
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
  // Too few names still count, so that decimal commas cannot pass for more columns.
  const isShortHeader = (cells: string[]): boolean =>
    above.comment === undefined && cells.length > 1 && cells.every(isText);
  const cells = above &&
    spellings.find((cells) => (cells.length === width && cells[0] !== "") || isShortHeader(cells));
  return { names: cells && { line: above.line, cells }, lastLine };
}
