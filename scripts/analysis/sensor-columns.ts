// Which of a log's columns hold the time and the reading.
import { nameKey } from "../formats/column-name.ts";
import { GoniotagError } from "../errors.ts";
import type { Row, Table } from "../formats/read-table.ts";
import { parseClockTime } from "./clock-time.ts";

const TIME_NAME =
  /time|zeit|temps|tiempo|tempo|tijd|elapsed|clock|millis|micros|epoch|時間|时间|^t$/;
const TIME_UNIT_NAME = /^t?(?:[nmuμ]?s|secs?|seconds?|minutes?)$/;
const COUNTER_NAME =
  /^(?:|n|no|nr|i|id|idx|index|row|line|frame|scan|samples?(?:no|number|index)?)$/;
const SENSOR_NAME = /press|druck|presi|volt|spannung|force|kraft|load/;
const SENSOR_UNIT = /^(?:[hkm]?pa|m?bar|psi[ag]?|[mk]?v|[mk]?n)$/i;
const TARGET_NAME = /set|target|soll|command|cmd|ref|ambient|atm|supply|batt/;

/** The chosen columns, and the other readings that could have been meant. */
export interface SensorColumns {
  time: number;
  value: number;
  others: number[];
}

/** Chooses columns by their names and the first rows, unless they are given by name or number. */
export function chooseColumns(
  table: Table,
  sample: Row[],
  given: { timeColumn?: string | number; column?: string | number },
): SensorColumns {
  const all = table.columns.map((_, index) => index);
  const key = (index: number) => nameKey(table.columns[index].label);
  const numbers = all.map((index) => sample.map((row) => numberOrNaN(table, row, index)));
  const mostly = (flags: boolean[]) => flags.filter(Boolean).length > 0.9 * flags.length;
  const isClock = (index: number) =>
    mostly(sample.map((row) => !!parseClockTime(row.cells[index])));
  const isNumeric = (index: number) => numbers[index].some(Number.isFinite);
  const isTimeNamed = (index: number) =>
    TIME_NAME.test(key(index)) || TIME_UNIT_NAME.test(key(index)) ||
    TIME_UNIT_NAME.test(nameKey(table.columns[index].unit ?? ""));
  const isCounter = (index: number) =>
    (COUNTER_NAME.test(key(index)) || /^column\d+$/.test(key(index))) &&
    numbers[index].every((value, row) => value === numbers[index][0] + row);
  const steps = (index: number) =>
    numbers[index].slice(1).map((value, row) => value >= numbers[index][row]);
  const rises = (index: number) => mostly(steps(index));
  const score = (index: number) =>
    Number(SENSOR_NAME.test(key(index))) * 2 - Number(TARGET_NAME.test(key(index))) * 2.5 +
    Number(SENSOR_UNIT.test(table.columns[index].unit ?? "")) - Number(isTimeNamed(index));

  const chosenValue = given.column === undefined ? undefined : named(table, given.column);
  const free = all.filter((index) => index !== chosenValue);
  const elapsed = free.filter((index) => isTimeNamed(index) && isNumeric(index) && rises(index));
  // Elapsed time is usually finer than the clock beside it, unless it is that clock's milliseconds.
  const time = given.timeColumn !== undefined ? named(table, given.timeColumn) : [
    ...elapsed.filter((index) => steps(index).every(Boolean)),
    ...free.filter(isClock),
    ...elapsed,
    ...free.filter((index) => isNumeric(index) && !isCounter(index)).slice(0, 1)
      .filter((index) => rises(index) && score(index) <= 0),
    ...free.filter((index) => !table.hasHeader && isCounter(index)),
  ].find((index) => numbers[index].some((value) => value !== numbers[index][0]));
  if (time === undefined) throw noColumn(table, "times", "--sensor-time");
  if (chosenValue !== undefined) return { time, value: chosenValue, others: [] };

  const [value, ...others] = all
    .filter((index) => index !== time && isNumeric(index) && !isCounter(index))
    .filter((index) => !isTimeNamed(index) || !rises(index))
    .sort((a, b) => score(b) - score(a));
  if (value === undefined) throw noColumn(table, "readings beside the time", "--sensor-column");
  return { time, value, others };
}

function numberOrNaN(table: Table, row: Row, column: number): number {
  try {
    return table.number(row, column);
  } catch {
    // A cell that starts like a number counts as one here, so that reading it says what is wrong.
    return /^[+-]?[\d.,]+$/.test(row.cells[column]) && !/^\d+\.\d+\.\d{4}$/.test(row.cells[column])
      ? row.line
      : NaN;
  }
}

function listed(table: Table): string {
  return table.columns.slice(0, 30).map(({ name }, i) => `${i + 1} ${JSON.stringify(name)}`)
    .join(", ");
}

function noColumn(table: Table, what: string, flag: string): GoniotagError {
  return new GoniotagError(
    `${table.name}: found no column of ${what}. Its columns are ${listed(table)}. ` +
      `Choose one with ${flag}.`,
  );
}

function named(table: Table, wanted: string | number): number {
  const byLabel = table.columns.flatMap(({ label }, index) =>
    nameKey(label) === nameKey(String(wanted)) ? [index] : []
  );
  const index = table.find(String(wanted)) ?? (byLabel.length === 1 ? byLabel[0] : +wanted - 1);
  if (table.columns[index]) return index;
  throw new GoniotagError(
    `${table.name} has no single column ${JSON.stringify(wanted)}. ` +
      `Give a name or a number from: ${listed(table)}.`,
  );
}
