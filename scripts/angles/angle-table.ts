/** The angle table: its columns, and a measurement as one row. */
import { rounded } from "../outputs/write-table.ts";
import type { Point } from "../core/types.ts";
import type { Measurement, MeasurementStatus, PlaneSource } from "./measurement.ts";
import type { MeasureSettings } from "./settings.ts";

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
  /** The points, the curvature and the joints, as far as the rig gives them. */
  [column: string]: number | string | null;
}

/** The table's columns, which depend on the settings alone. */
export function angleColumns(settings: MeasureSettings): string[] {
  return Object.keys(rowOf({}, settings));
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
  return rowOf(measurement, settings) as AngleRow;
}

type Cells = Record<string, AngleRow[string] | undefined>;

function rowOf(measurement: Partial<Measurement>, { rig, method }: MeasureSettings): Cells {
  const row: Cells = {
    frame: measurement.frame,
    time_s: round(measurement.timeS, 6),
    status: measurement.status,
    angle_deg: round(measurement.angleDeg, 4),
    bend_deg: round(measurement.bendDeg, 4),
    sigma_deg: round(measurement.sigmaDeg, 5),
    plane: measurement.plane,
    tip_rotation_deg: round(measurement.tipRotationDeg, 4),
  };
  const pointCount = method === "aruco" ? rig.ids.length : 3;
  const addPoints = (unit: string, points?: Point[] | null): void => {
    for (let point = 0; point < pointCount; point++) {
      row[`x${point + 1}_${unit}`] = round(points?.[point][0], 4);
      row[`y${point + 1}_${unit}`] = round(points?.[point][1], 4);
    }
  };
  addPoints("px", measurement.pointsPx);
  if (rig.referenceSizeMm) {
    addPoints("mm", measurement.pointsMm);
    row.curvature_per_mm = round(measurement.curvaturePerMm, 8);
  }
  for (let joint = 0; pointCount > 3 && joint < pointCount - 2; joint++) {
    row[`joint${joint + 1}_deg`] = round(measurement.jointsDeg?.[joint], 4);
  }
  return row;
}

function round(value: number | null | undefined, decimals: number): number | null {
  return typeof value === "number" ? rounded(value, decimals) : null;
}
