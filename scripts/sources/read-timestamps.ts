// Each frame's time, from the file that a capture program wrote beside its video.

import { GoniotagError } from "../errors.ts";
import { clockReader, parseClockTime } from "../formats/clock-time.ts";
import { nameKey } from "../formats/column-name.ts";
import { fileStart } from "../formats/file-start.ts";
import { openTable, type Row, type Table } from "../formats/read-table.ts";
import { guessUnit, statedUnit, TIME_UNITS, type TimeUnit } from "../formats/time-units.ts";

/** Two days at 30 fps. */
const MAX_TIMES = 5_200_000;
const SAMPLE_ROWS = 200;
const TIME_NAME = /time|stamp|zeit|temps|tiempo|elapsed|clock|epoch|^(?:t|ts|pts)$/;
/** Times of something else than the moment of a frame. */
const OTHER_NAME = /exposure|duration|delta|interval|diff|^dt/;
/** A clock that gives more of its frames the time of the one before is too coarse for them. */
const MOST_SHARED = 0.1;

/** The times in seconds since the first, in the file's order. */
export async function readTimestamps(
  path: string,
  onNotice?: (message: string) => void,
): Promise<Float64Array> {
  const table = await openTable(path, { maxRows: MAX_TIMES, onNotice });
  const { column, isClock } = await timeColumn(table, onNotice);
  const [times, readClock] = [[] as number[], clockReader()];
  let sharedCount = 0;
  for await (const row of table) {
    const time = isClock ? readClock(row.cells[column]) : table.number(row, column);
    if (!Number.isFinite(time)) {
      throw table.cellError(row, column, "is no time. Each frame needs one");
    }
    if (time < times.at(-1)!) {
      throw table.cellError(row, column, "is earlier than the row above. List the frames in order");
    }
    sharedCount += Number(time === times.at(-1));
    times.push(time);
  }
  if (sharedCount > MOST_SHARED * times.length) {
    throw new GoniotagError(
      `${path}: ${sharedCount} of ${times.length} frames have the time of the one before. If a ` +
        "spreadsheet has rounded them, use the capture program's own file.",
    );
  }
  const unit = isClock ? "s" : unitOf(path, table, column, times, onNotice);
  return Float64Array.from(times, (time) => (time - times[0]) * TIME_UNITS[unit][0]);
}

/** The column that rises and is no counter, and by preference is named for time. */
async function timeColumn(table: Table, onNotice?: (message: string) => void) {
  const sample: Row[] = [];
  for await (const row of table) if (sample.push(row) >= SAMPLE_ROWS) break;
  checkDecimalCommas(table, sample);
  const [best, ...others] = table.columns.map((described, column) => {
    const isClock = sample.some((row) => parseClockTime(row.cells[column]));
    const readClock = clockReader();
    const values = sample.map((row) =>
      isClock ? readClock(row.cells[column]) : Number(table.numberOrWhy(row, column))
    );
    const steps = values.slice(1).map((value, at) => value - values[at]);
    const rises = steps.filter((step) => step > 0).length >= (1 - MOST_SHARED) * steps.length;
    const key = nameKey(described.label);
    const isNamed = isClock || TIME_NAME.test(key) || statedUnit(described) !== undefined;
    const counts = steps.filter((step) => step === 1).length > steps.length / 2;
    const mayBe = !OTHER_NAME.test(key) && (isNamed || (!table.hasHeader && rises && !counts));
    // A bare `pts` may count in the ticks of a container.
    const rank = table.columns.length === 1 || mayBe
      ? 1 + 2 * Number(rises) + Number(key !== "pts")
      : 0;
    return { column, isClock, rank, name: JSON.stringify(described.name) };
  }).sort((a, b) => b.rank - a.rank);
  if (best.rank === 0) {
    const names = table.columns.slice(0, 30).map(({ name }) => JSON.stringify(name)).join(", ");
    throw new GoniotagError(
      `${table.name}: found no column of times among ${names}. Name it time_s or time_ms.`,
    );
  }
  const rivals = others.filter(({ rank }) => rank === best.rank).map(({ name }) => name);
  if (rivals.length > 0) {
    onNotice?.(
      `${table.name}: the times are those of ${best.name}, not of ${rivals.join(" or ")}.`,
    );
  }
  return best;
}

/** A list such as `33,367` looks like two columns, of which neither is the time. */
function checkDecimalCommas(table: Table, sample: Row[]): void {
  if (table.hasHeader || table.columns.length !== 2) return;
  const isDigits = sample.every(({ cells }) => /^-?\d+,\d*$/.test(cells.join()));
  const isNumbered = sample.every(({ cells }, at) => +cells[0] === +sample[0].cells[0] + at);
  if (!isDigits || isNumbered) return;
  throw new GoniotagError(
    `${table.name} may hold two columns, or one with decimal commas. Write decimal points, or ` +
      "name the columns in a first row.",
  );
}

function unitOf(
  path: string,
  table: Table,
  column: number,
  times: number[],
  onNotice?: (message: string) => void,
): TimeUnit {
  const isTimecodes = /^\W*time(?:code|stamp) format v2/.test(
    fileStart(path, 80).replace(/[^ -~]/g, ""),
  );
  const stated = isTimecodes ? "ms" : statedUnit(table.columns[column]);
  if (stated || times.length < 2) return stated ?? "s";
  const step = (times.at(-1)! - times[0]) / (times.length - 1);
  const unit = guessUnit(new Float64Array(times), step);
  if (Math.abs(step - 1) < 0.5 && times[0] < 1e9) {
    throw new GoniotagError(
      `${path}: its numbers rise by about 1, so they may be seconds, milliseconds or a count of ` +
        "frames. Head the column time_s or time_ms.",
    );
  }
  onNotice?.(
    `${path}: its times have no unit and were read in ${unit}, which makes ` +
      `${Number((1 / step / TIME_UNITS[unit][0]).toPrecision(4))} fps. If that is wrong, head ` +
      "the column time_s, time_ms or time_us.",
  );
  return unit;
}
