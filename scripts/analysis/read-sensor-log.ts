import { type Column, nameKey } from "../formats/column-name.ts";
import { GoniotagError, UsageError } from "../errors.ts";
import { openTable, type Row, type Table } from "../formats/read-table.ts";
import type { SensorLog } from "./align-sensor.ts";
import { type ClockTime, DAY_S, daysBetween, parseClockTime } from "./clock-time.ts";
import { MAX_ANALYSIS_ROWS } from "./read-angle-series.ts";
import { chooseColumns } from "./sensor-columns.ts";
import { usualIntervalS } from "./signal.ts";

/** The unit of a log's times. */
export type TimeUnit = "s" | "ms" | "us" | "ns" | "min" | "h" | "d";

/** How to read a sensor log. What is left out is worked out from the file. */
export interface SensorLogOptions {
  /** The readings' column, by name or by number from 1. */
  column?: string | number;
  /** The times' column, by name or by number from 1. */
  timeColumn?: string | number;
  /** The unit of times that are plain numbers. */
  timeUnit?: TimeUnit;
  /** Told of each guess that was made. */
  onNotice?: (message: string) => void;
}

/** Each unit's length in seconds, and how headers spell it. */
export const TIME_UNITS: Record<TimeUnit, [seconds: number, spelling: RegExp]> = {
  s: [1, /^(?:s|se[ck]s?|seconds?|sekunden?)$/],
  ms: [1e-3, /^(?:ms|msecs?|millis|millisec(?:ond)?s?)$/],
  us: [1e-6, /^(?:[uμ]s|[uμ]secs?|micros|microsec(?:ond)?s?)$/],
  ns: [1e-9, /^(?:ns|nsecs?|nanos|nanosec(?:ond)?s?)$/],
  min: [60, /^(?:mins?|minutes?)$/],
  h: [3600, /^(?:h|hrs?|hours?)$/],
  d: [DAY_S, /^(?:d|days?)$/],
};

/**
 * Reads one channel of a log of pressure, voltage or force, as a logger or a spreadsheet saved it.
 * Its times may be numbers in any unit, or clock times, which then count from the first row.
 *
 * @example
 * ```ts
 * const log = await readSensorLog("tests/fixtures/analysis/pressure.csv", { column: "Pressure" });
 * console.log(log.unit, log.timeS[1], log.values[1]);
 * ```
 */
export async function readSensorLog(
  path: string,
  options: SensorLogOptions = {},
): Promise<SensorLog> {
  const { onNotice, timeUnit } = options;
  if (timeUnit && !Object.hasOwn(TIME_UNITS, timeUnit)) {
    throw new UsageError(`"${timeUnit}" is not one of ${Object.keys(TIME_UNITS).join(", ")}.`);
  }
  const table = await openTable(path, { maxRows: MAX_ANALYSIS_ROWS, onNotice });
  const sample = await firstRows(table);
  if (sample.length < 2) throw tooFew(path);
  const { time, value, others } = chooseColumns(table, sample, options);
  const nameOf = (column: number) => JSON.stringify(table.columns[column].name);
  if (others.length > 0) {
    onNotice?.(
      `${path}: using the column ${nameOf(value)}. For ` +
        `${others.slice(0, 5).map(nameOf).join(" or ")}, give --sensor-column.`,
    );
  }
  const isClock = sample.some((row) => parseClockTime(row.cells[time]));
  const readTime = isClock ? clockReader(time) : (row: Row) => table.number(row, time);
  const times: number[] = [], values: number[] = [];
  for await (const rows of table.batches()) {
    for (const row of rows) {
      // The time is read first: clock times count from the first row, even if it has no reading.
      const at = readTime(row), reading = table.number(row, value);
      if (Number.isNaN(reading)) continue;
      if (!(at >= (times.at(-1) ?? -Infinity))) throw timeError(table, row, time, at);
      times.push(at);
      values.push(reading);
    }
  }
  if (!(times.at(-1)! > times[0])) throw tooFew(path);

  let unit = isClock ? "s" : timeUnit ?? statedUnit(table.columns[time]);
  if (!unit) {
    unit = guessUnit(new Float64Array(times));
    onNotice?.(
      `${path}: the column ${nameOf(time)} has no unit, and was read as time in ${unit}. ` +
        "If that is wrong, give --sensor-time-unit.",
    );
  }
  const [unitS] = TIME_UNITS[unit], timeS = new Float64Array(times).map((at) => at * unitS);
  if (spreadRepeats(timeS)) {
    onNotice?.(`${path}: rows share their timestamps, so they were spaced evenly between them.`);
  }
  return {
    name: path,
    label: table.hasHeader ? table.columns[value].label : "Sensor",
    unit: table.columns[value].unit,
    timeS,
    values: new Float64Array(values),
  };
}

async function firstRows(table: Table): Promise<Row[]> {
  const sample: Row[] = [];
  for await (const row of table) if (sample.push(row) >= 2000) break;
  return sample;
}

function tooFew(path: string): GoniotagError {
  return new GoniotagError(
    `${path} has no two readings at different times. A sensor log needs a column of times and ` +
      "one of numbers; if a spreadsheet has cut the seconds off, use the logger's own file.",
  );
}

function timeError(table: Table, row: Row, column: number, at: number): GoniotagError {
  const why = Number.isNaN(at)
    ? "is no time. Correct it, or choose another column with --sensor-time"
    : "is earlier than the row above. Sort the rows by time or, if the logger restarted, keep one run";
  return table.cellError(row, column, why);
}

/** Reads clock times as seconds since the first, across midnight too. */
function clockReader(column: number): (row: Row) => number {
  let previous: ClockTime | undefined, offsetS = 0;
  return (row) => {
    const clock = parseClockTime(row.cells[column]);
    if (!clock) return NaN;
    if (!previous) offsetS = -clock.seconds;
    else if (clock.date && previous.date) {
      if (clock.date !== previous.date) offsetS += DAY_S * daysBetween(previous.date, clock.date);
    } else if (previous.seconds - clock.seconds > 0.9 * clock.wrapS) offsetS += clock.wrapS;
    previous = clock;
    return Math.round((clock.seconds + offsetS) * 1e6) / 1e6;
  };
}

/** The unit in a header: in brackets, or as a word, as in `elapsedMs` and `ms_since_start`. */
function statedUnit({ name, unit }: Column): TimeUnit | undefined {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, " ").match(/\p{L}+/gu) ?? [];
  // A lone letter is a unit only at the end.
  const spellings = unit ? [unit] : words.toReversed().filter((word, i) => !i || word.length > 1);
  return spellings.flatMap((spelled) =>
    (Object.keys(TIME_UNITS) as TimeUnit[]).filter((key) =>
      TIME_UNITS[key][1].test(nameKey(spelled))
    )
  )[0];
}

/** Unix times tell their unit by their size; otherwise a logger takes over one reading a second. */
function guessUnit(times: Float64Array): TimeUnit {
  const units = ["s", "ms", "us", "ns"] as const, interval = usualIntervalS(times);
  const isUnix = (unit: TimeUnit) => Math.abs(times[0] * TIME_UNITS[unit][0] - 2e9) < 1e9;
  const unix = units.find((unit) => isUnix(unit) && interval * TIME_UNITS[unit][0] < 100);
  if (unix) return unix;
  // Spreadsheets count days from 1900.
  if (times[0] > 36_000 && times[0] < 73_000 && interval < 5e-5) return "d";
  const isWholeMs = interval === 1 && times.length > 5000 && times.every(Number.isInteger);
  return isWholeMs ? "ms" : units.find((unit) => interval * TIME_UNITS[unit][0] < 1.5) ?? "s";
}

/** Where a clock is coarser than the logger, spaces the rows of each tick over that tick. */
function spreadRepeats(timeS: Float64Array): boolean {
  const starts = [...timeS.keys()].filter((i) => timeS[i] !== timeS[i - 1]);
  if (starts.length > 0.8 * timeS.length) return false;
  const tickS = usualIntervalS(timeS), ticksS = starts.map((start) => timeS[start]);
  const counts = starts.map((start, tick) => (starts[tick + 1] ?? timeS.length) - start);
  starts.forEach((start, tick) => {
    // The log starts and ends within a tick, so those two take their neighbour's rate.
    const neighbour = tick === 0 ? counts[1] : tick === starts.length - 1 ? counts[tick - 1] : 0;
    const slots = Math.max(counts[tick], neighbour), skipped = tick === 0 ? slots - counts[0] : 0;
    const spanS = Math.min(tickS, (ticksS[tick + 1] ?? Infinity) - ticksS[tick]);
    for (let i = 0; i < counts[tick]; i++) timeS[start + i] += spanS * (skipped + i) / slots;
  });
  return true;
}
