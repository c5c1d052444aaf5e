// An angle that another program measured, such as Tracker or Kinovea.
import { type AngleSeries, toAngleSeries } from "../analysis/angle-series.ts";
import { MAX_ANALYSIS_ROWS, readTime } from "../analysis/read-angle-series.ts";
import { GoniotagError } from "../errors.ts";
import { openTable } from "../formats/read-table.ts";
import { isTimeNamed, namedColumn } from "../formats/sensor-columns.ts";
import { guessUnit, statedUnit, TIME_UNITS } from "../formats/time-units.ts";
import { nearestTurnDeg, RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { usualIntervalS } from "../math/signal.ts";
import { extent } from "../math/statistics.ts";
import { option } from "../option-name.ts";
import type { TrialOptions } from "./load-trial.ts";

/** Two turns. Larger numbers are degrees. */
const LARGEST_RADIANS = 4 * Math.PI;

/** The angle's column is taken for the bend, or for the interior angle if that is asked for. */
export async function readForeignSeries(path: string, options: TrialOptions): Promise<AngleSeries> {
  const { onNotice, columns: { angleColumn, timeColumn, angleUnit } = {} } = options;
  const expect = [timeColumn, angleColumn].filter((name) => name !== undefined);
  const table = await openTable(path, { expect, maxRows: MAX_ANALYSIS_ROWS, onNotice });
  const angle = namedColumn(table, angleColumn ?? "bend_deg");
  const time = namedColumn(
    table,
    timeColumn ?? (table.columns.findIndex(isTimeNamed) + 1 || "time"),
  );
  const times: number[] = [], values: number[] = [];
  for await (const row of table) {
    if (!row.cells[time] && !row.cells[angle]) continue;
    times.push(readTime(table, row, time, times.at(-1)));
    values.push(table.number(row, angle));
  }
  const nameOf = (column: number) =>
    `${path}: the column ${JSON.stringify(table.columns[column].name)}`;
  let timeUnit = statedUnit(table.columns[time]);
  if (!timeUnit) {
    timeUnit = guessUnit(Float64Array.from(times), usualIntervalS(Float64Array.from(times)));
    if (timeUnit !== "s") {
      onNotice?.(`${nameOf(time)} has no unit, and was read as time in ${timeUnit}.`);
    }
  }
  const unit = angleUnit ?? table.columns[angle].unit;
  const [min, max] = extent(values);
  if (!unit && min <= max && Math.max(-min, max) <= LARGEST_RADIANS) {
    throw new GoniotagError(
      `${nameOf(angle)} may be in degrees or in radians. Say which with ${option("angleUnit")}.`,
    );
  }
  const factor = /^rad/i.test(unit ?? "") ? 1 / RADIANS_PER_DEGREE : 1;
  let lastDeg = factor * values.find(Number.isFinite)!;
  return toAngleSeries(values.map((value, i) => {
    // The angle may wrap round at 180° or at 360°.
    const angleDeg = Number.isNaN(value) ? NaN : lastDeg = nearestTurnDeg(factor * value, lastDeg);
    return {
      timeS: times[i] * TIME_UNITS[timeUnit][0],
      bendDeg: options.angle === "interior" ? 180 - angleDeg : angleDeg,
    };
  }));
}
