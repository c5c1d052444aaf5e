/** The angle table: its columns, and a measurement as one row. */
import { rounded } from "../common/write-table.ts";
import type { Point } from "../vision/types.ts";
import type { Measurement, PlaneSource, Status } from "./measurement.ts";
import type { MeasureSettings } from "./settings.ts";

/** One row of the angle table, as a plain object. What the table leaves empty is null. */
export interface AngleRow {
  /** Counts from 0. */
  frame: number;
  /** Seconds since the first frame. */
  time_s: number;
  /** `ok`, or why there is no reading. */
  status: Status;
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

type Cell = AngleRow[string];
type Column = [name: string, read: (measurement: Measurement) => Cell];

/** The table's columns, which depend on the settings alone. */
export function angleColumns(settings: MeasureSettings): string[] {
  return columnsOf(settings).map(([name]) => name);
}

/** A measurement as a row, rounded as the table is. */
export function angleRow(measurement: Measurement, settings: MeasureSettings): AngleRow {
  const cells = columnsOf(settings).map(([name, read]) => [name, read(measurement)]);
  return Object.fromEntries(cells);
}

function columnsOf({ rig, method }: MeasureSettings): Column[] {
  const pointCount = method === "aruco" ? rig.ids.length : 3;
  const columns: Column[] = [
    ["frame", (m) => m.frame],
    ["time_s", (m) => round(m.timeS, 6)],
    ["status", (m) => m.status],
    ["angle_deg", (m) => round(m.angleDeg, 4)],
    ["bend_deg", (m) => round(m.bendDeg, 4)],
    ["sigma_deg", (m) => round(m.sigmaDeg, 5)],
    ["plane", (m) => m.plane],
    ["tip_rotation_deg", (m) => round(m.tipRotationDeg, 4)],
    ...pointColumns(pointCount, "px", (m) => m.pointsPx),
  ];
  if (rig.referenceSizeMm) {
    columns.push(...pointColumns(pointCount, "mm", (m) => m.pointsMm));
    columns.push(["curvature_per_mm", (m) => round(m.curvaturePerMm, 8)]);
  }
  for (let joint = 0; pointCount > 3 && joint < pointCount - 2; joint++) {
    columns.push([`joint${joint + 1}_deg`, (m) => round(m.jointsDeg?.[joint], 4)]);
  }
  return columns;
}

function pointColumns(count: number, unit: string, points: (m: Measurement) => Point[] | null) {
  return Array.from({ length: count }, (_, point) =>
    ["x", "y"].map((letter, axis): Column => [
      `${letter}${point + 1}_${unit}`,
      (m) => round(points(m)?.[point][axis], 4),
    ])).flat();
}

function round(value: number | null | undefined, decimals: number): number | null {
  return typeof value === "number" ? rounded(value, decimals) : null;
}
