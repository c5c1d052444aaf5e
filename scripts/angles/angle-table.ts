/** The angle table: its columns, and a measurement as one row. */
import { rounded } from "../outputs/write-table.ts";
import type {
  FrameMeasurement,
  Measurement,
  MeasurementStatus,
  PlaneSource,
} from "./measurement.ts";
import { type Cell, columnsOf } from "./quantities.ts";
import { chainPrefix, fromReleased } from "./released.ts";
import { fromMeasureSettings, type MeasureSettings } from "../settings/released.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";

const TIME_DIGITS = 6;
/** A run's columns are worked out once, and not for each row. */
const knownColumns = new WeakMap<Settings, ReturnType<typeof chainColumns>>();

/** One row of the angle table, as a plain object. What the table leaves empty is null. */
export interface AngleRow {
  /** Counts from 0. */
  frame: number;
  /** Seconds since the first frame. */
  time_s: number;
  /** `ok`, or why there is no reading. */
  status: MeasurementStatus;
  /** The interior angle at the vertex, 0 to 180. */
  angle_deg: number | null;
  /** The signed deviation from straight. */
  bend_deg: number | null;
  /** The standard uncertainty of the reading from the picture. */
  sigma_deg: number | null;
  /** What corrected the perspective. */
  plane: PlaneSource;
  /** How far the last marker is turned against the first. */
  tip_rotation_deg: number | null;
  /** `uncertainty_deg`; the points, the joints and further chains, as far as the rig gives them. */
  [column: string]: number | string | null;
}

/** The table's columns, which depend on the settings alone. */
export function angleColumns(settings: Settings): string[] {
  return ["frame", "time_s", ...chainColumns(settings).map(({ name }) => name)];
}

/**
 * A measurement as a row of the angle table, with the same columns and rounding.
 *
 * ```ts
 * import { measureFrames } from "../../mod.ts";
 *
 * for await (const { measurement, settings } of measureFrames("tests/fixtures/recording-v1")) {
 *   console.log(angleRow(measurement, settings).angle_deg);
 * }
 * ```
 */
export function angleRow(measurement: Measurement, settings: MeasureSettings): AngleRow {
  return tableRow(fromReleased(measurement), fromMeasureSettings(settings));
}

export function tableRow({ frame, timeS, chains }: FrameMeasurement, settings: Settings): AngleRow {
  const row: Record<string, Cell> = { frame, time_s: rounded(timeS, TIME_DIGITS) };
  const columns = knownColumns.getOrInsertComputed(settings, chainColumns);
  for (const { name, chain, digits = 0, read } of columns) {
    const cell = read(chains[chain] ?? {});
    row[name] = typeof cell === "number" ? rounded(cell, digits) : cell;
  }
  return row as AngleRow;
}

function chainColumns(settings: Settings) {
  return settings.chains.flatMap(({ target }, chain) =>
    columnsOf(traitsOf(target).pointCount, settings, chain)
      .map((one) => ({ ...one, name: chainPrefix(chain) + one.column, chain }))
  );
}
