/** The angle table: its columns, and a measurement as one row. */
import { rounded } from "../outputs/write-table.ts";
import type { Point } from "../core/types.ts";
import type {
  ChainMeasurement,
  Measurement,
  MeasurementStatus,
  PlaneSource,
} from "./measurement.ts";
import { chainsOf } from "./rig.ts";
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
  /** `uncertainty_deg`; the points, the joints and further chains, as far as the rig gives them. */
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

function rowOf(measurement: Partial<Measurement>, settings: MeasureSettings): Cells {
  const row: Cells = { frame: measurement.frame, time_s: round(measurement.timeS, 6) };
  const measured = [measurement, ...measurement.furtherChains ?? []];
  chainsOf(settings).forEach(({ ids }, chain) => {
    const cells = chainCells(
      measured[chain] ?? {},
      settings.method === "aruco" ? ids.length : 3,
      settings,
    );
    const prefix = chain > 0 ? `chain${chain + 1}_` : "";
    for (const column in cells) row[prefix + column] = cells[column];
  });
  return row;
}

/** Columns that came later stand last, so that no earlier one changes its place. */
function chainCells(
  chain: Partial<ChainMeasurement>,
  pointCount: number,
  { rig, motion, furtherCameras }: MeasureSettings,
): Cells {
  const row: Cells = {
    status: chain.status,
    angle_deg: round(chain.angleDeg, 4),
    bend_deg: round(chain.bendDeg, 4),
    sigma_deg: round(chain.sigmaDeg, 5),
    plane: chain.plane,
    tip_rotation_deg: round(chain.tipRotationDeg, 4),
  };
  const addPoints = (unit: string, points?: Point[] | null): void => {
    for (let point = 0; point < pointCount; point++) {
      row[`x${point + 1}_${unit}`] = round(points?.[point][0], 4);
      row[`y${point + 1}_${unit}`] = round(points?.[point][1], 4);
    }
  };
  addPoints("px", chain.pointsPx);
  if (rig.referenceSizeMm) addPoints("mm", chain.pointsMm);
  if (rig.referenceSizeMm || rig.markerSizeMm) {
    row.curvature_per_mm = round(chain.curvaturePerMm, 8);
  }
  for (let joint = 0; pointCount > 3 && joint < pointCount - 2; joint++) {
    row[`joint${joint + 1}_deg`] = round(chain.jointsDeg?.[joint], 4);
  }
  row.uncertainty_deg = round(chain.uncertaintyDeg, 5);
  if (motion === "spatial") {
    row.twist_deg = round(chain.twistDeg, 4);
    row.twist_uncertainty_deg = round(chain.twistUncertaintyDeg, 4);
    row.direction_deg = round(chain.directionDeg, 4);
    for (let point = 0; rig.referenceSizeMm && point < pointCount; point++) {
      row[`z${point + 1}_mm`] = round(chain.depthsMm?.[point], 4);
    }
  }
  if (furtherCameras) row.cameras = chain.cameras ?? null;
  return row;
}

function round(value: number | null | undefined, decimals: number): number | null {
  return typeof value === "number" ? rounded(value, decimals) : null;
}
