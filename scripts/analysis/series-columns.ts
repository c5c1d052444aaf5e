// Which of the angle table's columns go where in a series, for files and for rows in memory alike.
import type { AngleRow } from "../angles/angle-table.ts";
import { type AngleSeries, ifMeasured } from "./angle-series.ts";

type HasColumn = (name: string) => boolean;

/** What every series has, whatever else its table holds. */
export type SeriesCore = Pick<AngleSeries, "frame" | "timeS" | "status" | "bendDeg" | "plane">;

const SCALARS = [
  "sigma_deg",
  "uncertainty_deg",
  "tip_rotation_deg",
  "curvature_per_mm",
  "twist_deg",
  "direction_deg",
];

/** What starts the names of each chain's columns: nothing for the first, then `chain2_` and on. */
export function chainPrefixes(has: HasColumn): string[] {
  const prefixes = [""];
  while (has(`chain${prefixes.length + 1}_bend_deg`)) prefixes.push(`chain${prefixes.length + 1}_`);
  return prefixes;
}

/** The names of one coordinate of each point, base first. */
function coordinateColumns(has: HasColumn, axis: string, unit: string): string[] {
  const names: string[] = [];
  while (has(`${axis}${names.length + 1}_${unit}`)) {
    names.push(`${axis}${names.length + 1}_${unit}`);
  }
  return names;
}

/** The columns of numbers that one chain has beside its bend. */
export function extraColumns(has: HasColumn): string[] {
  const points = ["px", "mm"].flatMap((unit) =>
    [..."xyz"].flatMap((axis) => coordinateColumns(has, axis, unit))
  );
  return [...SCALARS.filter(has), ...points];
}

/** One chain's series, from the values of its {@link extraColumns}. */
export function withExtras(core: SeriesCore, extras: Map<string, Float64Array>): AngleSeries {
  const column = (name: string) => ifMeasured(extras.get(name));
  const namesOf = (axis: string, unit: string) =>
    coordinateColumns((name) => extras.has(name), axis, unit);
  const pointCount = Math.max(namesOf("x", "px").length, namesOf("x", "mm").length);
  const pointsIn = (unit: "mm" | "px"): AngleSeries["points"] => {
    const [x, y, z] = [..."xyz"].map((axis) =>
      namesOf(axis, unit).flatMap((name) => column(name) ?? [])
    );
    if (pointCount < 2 || x.length < pointCount || y.length < pointCount) return;
    return { unit, x, y, ...z.length === pointCount && { z } };
  };
  return {
    ...core,
    sigmaDeg: column("sigma_deg") ?? new Float64Array(core.timeS.length).fill(NaN),
    uncertaintyDeg: column("uncertainty_deg"),
    pointCount: pointCount < 2 ? 3 : pointCount,
    tipRotationDeg: column("tip_rotation_deg"),
    curvaturePerMm: column("curvature_per_mm"),
    twistDeg: column("twist_deg"),
    directionDeg: column("direction_deg"),
    points: pointsIn("mm") ?? pointsIn("px"),
    pointsPx: pointsIn("px"),
  };
}

/** The first chain's series, which holds the others. */
export function joinChains([first, ...furtherChains]: AngleSeries[]): AngleSeries {
  return furtherChains.length > 0 ? { ...first, furtherChains } : first;
}

/** At least one row of the angle table as a series, as if the table had been read from a file. */
export function rowsToSeries(rows: readonly AngleRow[]): AngleSeries {
  const numbers = (name: string) =>
    Float64Array.from(rows, (row) => row[name] as number | null ?? NaN);
  const [frame, timeS] = ["frame", "time_s"].map(numbers);
  return joinChains(
    chainPrefixes((name) => name in rows[0]).map((prefix) => {
      const [status, plane] = ["status", "plane"].map((name) =>
        rows.map((row) => String(row[prefix + name] ?? row[name]))
      );
      const names = extraColumns((name) => prefix + name in rows[0]);
      const core = { frame, timeS, status, plane, bendDeg: numbers(`${prefix}bend_deg`) };
      return withExtras(core, new Map(names.map((name) => [name, numbers(prefix + name)])));
    }),
  );
}
