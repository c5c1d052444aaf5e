// A log's rows to times and readings. Lines that are no data are left out, and counted.
import { fail } from "../errors.ts";
import { share } from "../formats/cell-kind.ts";
import { splitUnit } from "../formats/column-name.ts";
import { listed } from "../formats/listed.ts";
import { isMissing } from "../formats/parse-number.ts";
import type { Row, Table } from "../formats/read-table.ts";
import { clockReader } from "../formats/clock-time.ts";
import { option } from "../option-name.ts";
import { rowsOutOfOrder, unwrapCounter } from "../formats/log-times.ts";
import type { SensorColumns } from "../formats/sensor-columns.ts";
import { statedTiming, type Timing } from "../formats/stated-timing.ts";

/** With this share of its lines left out, a log is being misread, and not merely chatty. */
const MAX_SKIPPED_SHARE = 0.1;

/**
 * Reads every row of a table whose first rows are `sample`. The times are in the log's own unit: the
 * second for a clock, and without a column of times the sample, of the header's `timing` if given.
 */
export async function readSamples(
  table: Table,
  sample: Row[],
  { time, isClock, fraction, value }: SensorColumns,
  { timing, onNotice }: { timing?: Timing; onNotice?: (message: string) => void },
): Promise<{ times: Float64Array; values: Float64Array }> {
  const readClock = clockReader(), countRow = rowCounter(sample, value, timing);
  let originS = isClock ? undefined : 0;
  const readTime = (row: Row): number | "text" => {
    if (time === undefined) return countRow(row);
    if (row.stray || row.comment !== undefined) return NaN;
    const whole = isClock ? readClock(row.cells[time]) : numberOrText(table, row, time);
    if (!fraction || whole === "text") return whole;
    const partS = Number(numberOrText(table, row, fraction.column)) * fraction.unitS % 1;
    return whole + partS - (originS ??= partS || 0);
  };
  const times: number[] = [], values: number[] = [], lines: number[] = [], skipped: number[] = [];
  let blanks = 0, firstFault: string | undefined;
  const skip = (row: Row, column: number, why: string) => {
    firstFault ??= table.cellError(row, column, why).message;
    skipped.push(row.line);
  };
  for await (const rows of table.batches()) {
    for (const row of rows) {
      // The time is read first: clock times count from the first row, even if it has no reading.
      const at = readTime(row);
      if (row.comment !== undefined) continue;
      const reading = row.stray ? "text" : numberOrText(table, row, value);
      if (row.stray) skip(row, 0, row.stray);
      else if (reading === "text") skip(row, value, "is not a number");
      else if (Number.isNaN(reading) && at !== "text") blanks++;
      else if (at === "text" || Number.isNaN(at)) skip(row, time!, "is no time");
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
    `${table.name}, line ${line}: its time is ${how}. Sort the rows by time or, if the logger ` +
    `restarted, keep one run. If the log has no times, give ${option("rateHz")}.`;
  if (back >= 0) fail(outOfOrder(lines.filter(isKept)[back], "earlier than the row above"));
  for (const row of misplaced) {
    firstFault ??= outOfOrder(lines[row], "out of order");
    skipped.push(lines[row]);
  }
  const count = skipped.length, total = count + kept.length + blanks;
  if (count > 0 && count >= MAX_SKIPPED_SHARE * total) {
    fail(
      `${firstFault} ${count} of the ${total} rows cannot be read, which is ` +
        "too many to leave out. Correct or remove them, or choose other columns.",
    );
  }
  if (count > 0) {
    onNotice?.(
      `${table.name}: left out ${count} of ${total} lines as messages, garbled or without a time ` +
        `(line${count > 1 ? "s" : ""} ${listed(skipped.sort((a, b) => a - b), 3)}).`,
    );
  }
  return { times: kept, values: new Float64Array(values).filter(isKept) };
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
function rowCounter(sample: Row[], column: number, timing?: Timing): (row: Row) => number {
  // Where the cell is often empty, those rows are another channel's.
  const isSparse = share(sample, (row) => row.cells[column] === "") > MAX_SKIPPED_SHARE;
  let [count, step] = [0, 1];
  return (row) => {
    if (timing && row.comment !== undefined) {
      // A later block may start after a pause, or have another rate.
      const { startS, intervalS } = statedTiming([row.comment], column);
      if (startS !== undefined) count = (startS - timing.startS) / timing.intervalS;
      if (intervalS) step = intervalS / timing.intervalS;
    }
    const cell = row.stray ? row.cells[0] : row.cells[column];
    if (cell === undefined) return NaN;
    const isMessage = !isMissing(cell) && /\p{L}{3}|^\D*$/u.test(cell) && !splitUnit(cell);
    const isAboveData = row.stray && count === 0;
    return isMessage || isAboveData || (cell === "" && isSparse) ? NaN : (count += step) - step;
  };
}
