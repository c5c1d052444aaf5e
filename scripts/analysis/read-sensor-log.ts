import { GoniotagError, UsageError } from "../errors.ts";
import { openTable, type Row, type Table } from "../formats/read-table.ts";
import { guessUnit, statedUnit, TIME_UNITS, type TimeUnit } from "../formats/time-units.ts";
import { option } from "../option-name.ts";
import type { SensorLog } from "./align-sensor.ts";
import { MAX_ANALYSIS_ROWS } from "./read-angle-series.ts";
import { chooseColumns, readingScore } from "../formats/sensor-columns.ts";
import { statedTiming } from "../formats/stated-timing.ts";
import { readSamples } from "./sensor-samples.ts";
import { usualIntervalS } from "../math/signal.ts";

/** Thousands of years from now, and far below today's Unix time in milliseconds. */
const LATEST_UNIX_S = 1e11;

/** How to read a sensor log. What is left out is worked out from the file. */
export interface SensorLogOptions {
  /** The readings' column, by name or by number from 1. */
  column?: string | number;
  /** The times' column, by name or by number from 1. */
  timeColumn?: string | number;
  /** The unit of times that are plain numbers. */
  timeUnit?: TimeUnit;
  /** Readings a second, for a log without times. The first reading is then at 0 s. */
  rateHz?: number;
  /** A workbook's sheet, by name or by number from 1. */
  sheet?: string | number;
  /** Told of each guess that was made. */
  onNotice?: (message: string) => void;
}

const SUMMARY_ROWS = 50;

/**
 * Reads one channel of a log of pressure, voltage or force, as a board, a logger or Excel wrote it.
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
  const { onNotice, timeUnit, rateHz, sheet } = options;
  checkOptions(options);
  const rateSheet = async (table: Table) => {
    const sample = await firstRows(table), { value } = chooseColumns(table, sample, options);
    // A sheet of a few rows is a summary, and one without a sensor's name may hold the angles.
    return 1 + 2 * Number(sample.length > SUMMARY_ROWS) +
      Number(readingScore(table.columns[value]) > 0);
  };
  const table = await openTable(path, {
    isLog: true,
    keepComments: true,
    maxRows: MAX_ANALYSIS_ROWS,
    onNotice,
    sheet,
    rateSheet,
  });
  const sample = await firstRows(table);
  if (sample.length < 2) throw tooFew(path);
  const columns = chooseColumns(table, sample, options), { time, value, others } = columns;
  const nameOf = (column: number) => JSON.stringify(table.columns[column].name);
  if (others.length > 0) {
    onNotice?.(
      `${table.name}: using the column ${nameOf(value)}. For ` +
        `${others.slice(0, 5).map(nameOf).join(" or ")}, give ${option("column")}.`,
    );
  }
  const { startS = 0, intervalS } = statedTiming(table.details, value);
  const isStated = columns.isNumbered && intervalS && !rateHz && !(timeUnit && time !== undefined);
  const timing = isStated ? { startS, intervalS } : undefined;
  const { times, values } = await readSamples(table, sample, columns, { timing, onNotice });
  if (!(times.at(-1)! > times[0])) throw tooFew(path);

  const isInSeconds = time === undefined || timing || columns.isClock || columns.fraction;
  let unit = isInSeconds ? "s" : timeUnit ?? statedUnit(table.columns[time]);
  if (!unit) {
    unit = guessUnit(times, usualIntervalS(times));
    onNotice?.(
      `${table.name}: the column ${nameOf(time!)} has no unit, and was read as time in ${unit}. ` +
        `If that is wrong, give ${option("timeUnit")}.`,
    );
  }
  if (timing) {
    const stepS = Number(timing.intervalS.toPrecision(6));
    onNotice?.(
      `${table.name}: the samples are timed by its header, ${stepS} s apart from ${startS} s. ` +
        `If that is wrong, give ${option("rateHz")}.`,
    );
  }
  const [unitS] = TIME_UNITS[unit];
  const timeS = times.map((at) =>
    timing ? startS + at * timing.intervalS : at * unitS / (rateHz ?? 1)
  );
  if (timeS[0] > LATEST_UNIX_S) {
    throw new GoniotagError(
      `${table.name}: ${times[0]} is too large for a time in ${unit}. ` +
        `Correct the header, or give ${option("timeUnit")}.`,
    );
  }
  if (spreadRepeats(timeS)) {
    onNotice?.(
      `${table.name}: rows share their timestamps, so they were spaced evenly between them.`,
    );
  }
  const { label, unit: valueUnit } = table.columns[value];
  return { name: path, label: table.hasHeader ? label : "Sensor", unit: valueUnit, timeS, values };
}

function checkOptions({ timeUnit, timeColumn, rateHz }: SensorLogOptions): void {
  if (timeUnit && !Object.hasOwn(TIME_UNITS, timeUnit)) {
    throw new UsageError(`"${timeUnit}" is not one of ${Object.keys(TIME_UNITS).join(", ")}.`);
  }
  if (rateHz === undefined) return;
  if (!(rateHz > 0 && Number.isFinite(rateHz))) {
    throw new UsageError(`The sensor's rate must be above 0 readings a second, not ${rateHz}.`);
  }
  if ((timeColumn ?? timeUnit) !== undefined) {
    throw new UsageError("The sensor's rate replaces its column of times. Give only one of them.");
  }
}

async function firstRows(table: Table): Promise<Row[]> {
  const sample: Row[] = [];
  for await (const row of table) if (row.comment === undefined && sample.push(row) >= 2000) break;
  return sample;
}

function tooFew(path: string): GoniotagError {
  return new GoniotagError(
    `${path} has no two readings at different times. A sensor log needs a column of times and ` +
      "one of numbers; if a spreadsheet has cut the seconds off, use the logger's own file.",
  );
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
