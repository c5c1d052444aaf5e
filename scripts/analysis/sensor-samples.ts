// A log's rows to times and readings. Lines that are no data are left out, and counted.
import { GoniotagError } from "../errors.ts";
import { share } from "../formats/cell-kind.ts";
import { splitUnit } from "../formats/column-name.ts";
import { isMissing } from "../formats/parse-number.ts";
import type { Row, Table } from "../formats/read-table.ts";
import { clockReader, parseClockTime } from "../formats/clock-time.ts";
import { option } from "../option-name.ts";
import { rowsOutOfOrder, unwrapCounter } from "../formats/log-times.ts";

/** With this share of its lines left out, a log is being misread, and not merely chatty. */
const MAX_SKIPPED_SHARE = 0.1;

/** Which columns to read. Without one of times, the readings are numbered from 0. */
interface SampleOptions {
  time?: number;
  value: number;
  onNotice?: (message: string) => void;
}

/** The times are in the log's own unit, which for a clock is the second. */
interface Samples {
  times: Float64Array;
  values: Float64Array;
  isClock: boolean;
}

/** The lines that were left out. */
class Skipped {
  count = 0;
  /** The first few. */
  #lines: number[] = [];
  #firstFault?: GoniotagError;

  add(line: number, fault: () => GoniotagError): void {
    this.#firstFault ??= fault();
    if (this.count++ < 3) this.#lines.push(line);
  }

  /** Refuses too many beside the `kept` rows, and tells of fewer. */
  settle(name: string, kept: number, onNotice?: (message: string) => void): void {
    if (!this.#firstFault) return;
    const total = this.count + kept;
    if (this.count >= MAX_SKIPPED_SHARE * total) {
      throw new GoniotagError(
        `${this.#firstFault.message} ${this.count} of the ${total} rows cannot be read, which is ` +
          "too many to leave out. Correct or remove them, or choose other columns.",
      );
    }
    const lines = this.#lines.sort((a, b) => a - b).join(", ") + (this.count > 3 ? ", ..." : "");
    onNotice?.(
      `${name}: left out ${this.count} of ${total} lines as messages, garbled or without a time ` +
        `(line${this.count > 1 ? "s" : ""} ${lines}).`,
    );
  }
}

/** Reads every row of a table whose first rows are `sample`. */
export async function readSamples(
  table: Table,
  sample: Row[],
  { time, value, onNotice }: SampleOptions,
): Promise<Samples> {
  const isClock = time !== undefined &&
    share(sample, (row) => !!parseClockTime(row.cells[time] ?? "")) > 0.5;
  const readClock = clockReader(), countRow = rowCounter(sample, value);
  const readTime = (row: Row): number | "text" => {
    if (time === undefined) return countRow(row);
    if (row.stray) return NaN;
    return isClock ? readClock(row.cells[time]) : numberOrText(table, row, time);
  };
  const times: number[] = [], values: number[] = [], lines: number[] = [], skipped = new Skipped();
  let blanks = 0;
  for await (const rows of table.batches()) {
    for (const row of rows) {
      // The time is read first: clock times count from the first row, even if it has no reading.
      const at = readTime(row), reading = row.stray ? "text" : numberOrText(table, row, value);
      const skip = (column: number, why: string) =>
        skipped.add(row.line, () => table.cellError(row, column, why));
      if (row.stray) skip(0, row.stray);
      else if (reading === "text") skip(value, "is not a number");
      else if (Number.isNaN(reading) && at !== "text") blanks++;
      else if (at === "text" || Number.isNaN(at)) skip(time!, "is no time");
      else {
        times.push(at);
        values.push(reading);
        lines.push(row.line);
      }
    }
  }

  const all = new Float64Array(times);
  if (!isClock && unwrapCounter(all) > 0) {
    onNotice?.(`${table.name}: the counter of time wraps round, and was counted on.`);
  }
  const misplaced = rowsOutOfOrder(all);
  const isKept = (_: number, row: number) => !misplaced.has(row);
  const kept = all.filter(isKept), back = kept.findIndex((at, row) => at < kept[row - 1]);
  const outOfOrder = (line: number, how: string) =>
    new GoniotagError(
      `${table.name}, line ${line}: its time is ${how}. Sort the rows by time or, if the logger ` +
        `restarted, keep one run. If the log has no times, give ${option("rateHz")}.`,
    );
  if (back >= 0) throw outOfOrder(lines.filter(isKept)[back], "earlier than the row above");
  for (const row of misplaced) {
    skipped.add(lines[row], () => outOfOrder(lines[row], "out of order"));
  }
  skipped.settle(table.name, kept.length + blanks, onNotice);
  return { times: kept, values: new Float64Array(values).filter(isKept), isClock };
}

/** Text may be a message. A number that is ambiguous, or in another unit, is a reading: an error. */
function numberOrText(table: Table, row: Row, column: number): number | "text" {
  const value = table.numberOrWhy(row, column), { unit } = table.columns[column];
  if (value === "text" && unit && splitUnit(row.cells[column])) {
    throw table.cellError(row, column, `is not in ${unit} like the others. Convert it`);
  }
  return value === "ambiguous" ? table.number(row, column) : value;
}

/** Numbers the rows that a board printed at its steady rate. A lost reading keeps its place. */
function rowCounter(sample: Row[], column: number): (row: Row) => number {
  // Where the cell is often empty, those rows are another channel's.
  const isSparse = share(sample, (row) => row.cells[column] === "") > MAX_SKIPPED_SHARE;
  let count = 0;
  return (row) => {
    const cell = row.stray ? row.cells[0] : row.cells[column];
    const isMessage = !isMissing(cell) && /\p{L}{3}|^\D*$/u.test(cell) && !splitUnit(cell);
    const isAboveData = row.stray && count === 0;
    return isMessage || isAboveData || (cell === "" && isSparse) ? NaN : count++;
  };
}
