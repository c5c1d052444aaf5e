// From the angle table's columns to a series, for files, rows and measurements alike.
import type { AngleRow } from "../angles/angle-table.ts";
import { type Column, columnsOf } from "../angles/quantities.ts";
import { chainPrefix, packChains } from "../angles/released.ts";
import type { AngleSeries } from "./angle-series.ts";

/** What every series has, whatever else its table holds. */
type SeriesCore = Pick<AngleSeries, "frame" | "timeS" | "status" | "bendDeg" | "plane">;

const POINT_KEYS = ["pointsPx", "pointsMm", "depthsMm"];
/** A table without points is taken for that of the classic rig. */
const USUAL_POINT_COUNT = 3;

/** The column, unless it is empty throughout. */
export function ifMeasured(column: Float64Array | undefined): Float64Array | undefined {
  return column?.some(Number.isFinite) ? column : undefined;
}

/** The columns of numbers that a series takes beside the bend. */
export function seriesColumns(pointCount: number): Column[] {
  return columnsOf(pointCount).filter(({ key, inSeries }) => inSeries || POINT_KEYS.includes(key));
}

/** Each chain of a table that `has` some columns: the start of their names, and its points. */
export function chainsIn(has: (column: string) => boolean) {
  const chains: { prefix: string; pointCount: number }[] = [];
  for (let prefix = ""; !prefix || has(`${prefix}bend_deg`); prefix = chainPrefix(chains.length)) {
    let pointCount = 0;
    while (["px", "mm"].some((unit) => has(`${prefix}x${pointCount + 1}_${unit}`))) pointCount++;
    chains.push({ prefix, pointCount });
  }
  return chains;
}

/** One chain's series, from the values of its {@link seriesColumns}. */
export function chainSeries(
  core: SeriesCore,
  pointCount: number,
  valuesOf: (column: Column) => Float64Array | undefined,
): AngleSeries {
  const all = seriesColumns(pointCount).map((one) => ({
    ...one,
    values: ifMeasured(valuesOf(one)),
  }));
  const pointsIn = (unit: "mm" | "px"): AngleSeries["points"] => {
    const [x, y, z] = [..."xyz"].map((axis) =>
      all.flatMap(({ column, entry, values }) =>
        values && column === `${axis}${entry + 1}_${unit}` ? [values] : []
      )
    );
    if (pointCount === 0 || x.length < pointCount || y.length < pointCount) return;
    return { unit, x, y, ...z.length === pointCount && { z } };
  };
  const kept = Object.fromEntries(
    [...Map.groupBy(all.filter(({ inSeries }) => inSeries), ({ key }) => key)]
      .map(([key, list]) => {
        const values = list.map((one) => one.values);
        return [key, list[0].length ? values.every(Boolean) && values || undefined : values[0]];
      }),
  );
  return {
    ...core,
    ...kept,
    sigmaDeg: kept.sigmaDeg as Float64Array ?? core.timeS.map(() => NaN),
    pointCount: pointCount || USUAL_POINT_COUNT,
    points: pointsIn("mm") ?? pointsIn("px"),
    pointsPx: pointsIn("px"),
  };
}

/** At least one row of the angle table as a series, as if the table had been read from a file. */
export function rowsToSeries(rows: readonly AngleRow[]): AngleSeries {
  const numbers = (name: string) => Float64Array.from(rows, (row) => row[name] as number ?? NaN);
  const [frame, timeS] = ["frame", "time_s"].map(numbers);
  const chains = chainsIn((name) => name in rows[0]).map(({ prefix, pointCount }) => {
    const [status, plane] = ["status", "plane"].map((name) =>
      rows.map((row) => `${row[prefix + name]}`)
    );
    const core = { frame, timeS, status, plane, bendDeg: numbers(`${prefix}bend_deg`) };
    return chainSeries(core, pointCount, ({ column }) => numbers(prefix + column));
  });
  return packChains(chains);
}
