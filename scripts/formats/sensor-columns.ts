// Which of a log's columns hold the time and the reading.
import { isValue } from "./cell-kind.ts";
import { type Column, nameKey } from "./column-name.ts";
import { fail } from "../errors.ts";
import type { Row, Table } from "./read-table.ts";
import { clockReader, parseClockTime } from "./clock-time.ts";
import { option } from "../option-name.ts";
import { wrapPeriod } from "./log-times.ts";
import { statedTiming } from "./stated-timing.ts";
import { statedUnit, TIME_UNITS, unitSpelled, wordsOf } from "./time-units.ts";
import { usualIntervalS } from "../math/signal.ts";

const TIME_NAME =
  /time|stamp|zeit|temps|tiempo|tempo|tijd|elapsed|clock|millis|micros|epoch|時間|时间|^t$/;
const TIME_UNIT_NAME = /^t?(?:[nmuμ]?s|secs?|seconds?|minutes?)$/;
const SENSOR_NAME = /press|druck|presi|volt|spannung|force|kraft|load|^p\d?$/;
const SENSOR_UNIT = /^(?:[hkm]?pa|m?bar|psi[ag]?|[mk]?v|[mk]?n)$/i;
const TARGET_NAME = /set|target|soll|command|cmd|ref|ambient|atm|supply|batt/;
const TEMPERATURE_UNIT = /^(?:[°*]|deg)?[CF]$/;
/** Messages and garbled lines may take up the rest. */
const MOST = 0.85;

/** The chosen columns, and the other readings that could have been meant. */
export interface SensorColumns {
  /** None for readings at a given rate. */
  time?: number;
  /** Whether that column holds times of day. */
  isClock: boolean;
  /** Whether the samples are only numbered, by that column or by their rows. */
  isNumbered: boolean;
  /** The column of the second's fraction, where `time` has whole seconds, and its unit. */
  fraction?: { column: number; unitS: number };
  value: number;
  others: number[];
}

/** Whether a column's name or unit is that of a time. A `T` in °C is not. */
export function isTimeNamed({ label, unit = "" }: Column): boolean {
  const key = nameKey(label);
  return (TIME_NAME.test(key) || TIME_UNIT_NAME.test(key) || TIME_UNIT_NAME.test(nameKey(unit))) &&
    !TEMPERATURE_UNIT.test(unit);
}

/** How much a column's name and unit sound like a measured pressure, voltage or force. */
export function readingScore(column: Column): number {
  const key = nameKey(column.label);
  return Number(SENSOR_NAME.test(key)) * 2 - Number(TARGET_NAME.test(key)) * 2.5 +
    Number(SENSOR_UNIT.test(column.unit ?? "")) - Number(isTimeNamed(column));
}

/** Chooses columns by their names and the first rows, unless they are given by name or number. */
export function chooseColumns(
  table: Table,
  firstRows: Row[],
  given: { timeColumn?: string | number; column?: string | number; rateHz?: number },
): SensorColumns {
  const { columns } = table, all = columns.map((_, index) => index);
  const sample = firstRows.filter((row) => !row.stray && row.cells.some(isValue));
  const numbers = all.map((index) =>
    sample.map((row) => numberOrNaN(table, row, index)).filter(Number.isFinite)
  );
  const isClock = (index: number) =>
    mostly(sample.map((row) => !!parseClockTime(row.cells[index])));
  const steps = numbers.map((values) => {
    const usualStep = usualIntervalS(new Float64Array(values));
    return values.slice(1).map((value, row) =>
      value - values[row] + wrapPeriod(values[row], value, usualStep)
    );
  });
  const rises = (index: number) => mostly(steps[index].map((step) => step >= 0));
  const counts = (index: number) => mostly(steps[index].map((step) => step === 1));
  const isCounter = (index: number) =>
    counts(index) && readingScore(columns[index]) === 0 && !statedUnit(columns[index]);
  const distinct = (index: number) => new Set(sample.map((row) => row.cells[index])).size;
  const isRare = (index: number) => numbers[index].length < sample.length / 10;
  // A recurring message comes last; so do, among equal names, a valve's state and an unnamed time.
  const score = (index: number) =>
    readingScore(columns[index]) - 3 * Number(isRare(index)) -
    Number(numbers[index].every((value) => value === 0 || value === 1)) / 4 -
    Number(steps[index].every((step) => step > 0)) / 2;

  const chosenValue = given.column === undefined ? undefined : namedColumn(table, given.column);
  const free = all.filter((index) => index !== chosenValue);
  const hasInterval = statedTiming(table.details).intervalS !== undefined;
  const rateHint = `, or give the readings' rate with ${option("rateHz")}`;
  const findTime = (): number | undefined => {
    if (given.timeColumn !== undefined) return namedColumn(table, given.timeColumn);
    const clocks = free.filter(isClock);
    const filled = free.filter((index) => !isRare(index));
    const elapsed = filled.filter((index) => isTimeNamed(columns[index]) && rises(index));
    // Elapsed time is usually finer than the clock beside it, unless it is that clock's milliseconds.
    const isFinest = (index: number) =>
      steps[index].every((step) => step >= 0) &&
      clocks.every((clock) => distinct(index) > distinct(clock) / 2);
    // An oscilloscope's flat trace does not fall either.
    const isUnnamedTime = (index: number) =>
      readingScore(columns[index]) <= 0 &&
      (hasInterval ? mostly(steps[index].map((step) => step > 0)) : rises(index));
    return [
      ...elapsed.filter(isFinest),
      ...clocks,
      ...elapsed,
      ...filled.filter((index) => !isCounter(index) || fractionOf(table, sample, index)).slice(0, 1)
        .filter(isUnnamedTime),
      ...filled.filter((index) => (hasInterval || !table.hasHeader) && isCounter(index)),
    ].find((index) => distinct(index) > 1 || fractionOf(table, sample, index));
  };
  const first = given.rateHz === undefined ? findTime() : undefined;
  const fraction = first === undefined ? undefined : fractionOf(table, sample, first);
  const [value, ...others] = chosenValue !== undefined ? [chosenValue] : all
    .filter((index) => index !== first && index !== fraction?.column)
    .filter((index) => numbers[index].length > 0 && !isCounter(index))
    .filter((index) => !isTimeNamed(columns[index]) || !rises(index))
    .sort((a, b) => score(b) - score(a));
  if ((first ?? given.rateHz ?? statedTiming(table.details, value).intervalS) === undefined) {
    failWithout(table, "times", option("timeColumn") + rateHint);
  }
  if (value === undefined) {
    const hint = columns.length === 1 ? rateHint : "";
    failWithout(table, "readings beside the time", `${option("column")}${hint}`);
  }
  if (first === undefined) return { isClock: false, isNumbered: true, value, others };
  // Each channel may have a column of times before it, all of one name.
  const hasOwn = given.timeColumn === undefined && columns[value - 1]?.name === columns[first].name;
  const time = hasOwn ? value - 1 : first;
  const isNumbered = hasInterval && counts(time) && !fraction && !statedUnit(columns[time]);
  return { time, isClock: isClock(time), isNumbered, fraction, value, others };
}

function mostly(flags: boolean[]): boolean {
  return flags.filter(Boolean).length > MOST * flags.length;
}

/** The column beside one of whole seconds that completes it, as ROS's `nanosec` does `sec`. */
function fractionOf(table: Table, sample: Row[], time: number): SensorColumns["fraction"] {
  const { columns, hasHeader } = table, readClock = clockReader();
  const stemOf = (at: number) => `${wordsOf(columns[at].name).filter((w) => !unitSpelled(w))}`;
  const seconds = sample.map((row) =>
    numberOrNaN(table, row, time) || readClock(row.cells[time]) || 0
  );
  if ((statedUnit(columns[time]) ?? "s") !== "s" || !seconds.every(Number.isInteger)) return;
  for (const column of [time + 1, time - 1]) {
    if (!columns[column] || !["", stemOf(time)].includes(stemOf(column))) continue;
    // `ros2 topic echo --csv` names no column. Hardly any reading is as large as its nanoseconds.
    const [unitS] = TIME_UNITS[hasHeader ? statedUnit(columns[column]) ?? "s" : "ns"];
    const partsS = sample.map((row) => numberOrNaN(table, row, column) * unitS);
    if (unitS >= 1 || !partsS.some((partS) => partS > (hasHeader ? 0 : 0.1))) continue;
    const sumsS = partsS.map((partS, row) => partS < 1 ? seconds[row] + partS : NaN);
    if (mostly(sumsS.slice(1).map((sumS, row) => sumS >= sumsS[row]))) return { column, unitS };
  }
}

function numberOrNaN(table: Table, row: Row, column: number): number {
  const value = table.numberOrWhy(row, column);
  // An ambiguous number counts as one here, so that reading it says what is wrong.
  return value === "ambiguous" ? row.line : value === "text" ? NaN : value;
}

function listed(table: Table): string {
  return table.columns.slice(0, 30).map(({ name }, i) => `${i + 1} ${JSON.stringify(name)}`)
    .join(", ");
}

function failWithout(table: Table, what: string, remedy: string): never {
  fail(
    `${table.name}: found no column of ${what}. Its columns are ${listed(table)}. ` +
      `Choose one with ${remedy}.`,
  );
}

/** The column with a name, or with a number from 1. */
export function namedColumn(table: Table, wanted: string | number): number {
  const byLabel = table.columns.flatMap(({ label }, index) =>
    nameKey(label) === nameKey(String(wanted)) ? [index] : []
  );
  const index = table.find(String(wanted)) ?? (byLabel.length === 1 ? byLabel[0] : +wanted - 1);
  if (table.columns[index]) return index;
  fail(
    `${table.name} has no single column ${JSON.stringify(wanted)}. ` +
      `Give a name or a number from: ${listed(table)}.`,
  );
}
