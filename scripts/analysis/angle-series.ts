import type { ChainMeasurement, Measurement } from "../angles/measurement.ts";
import { packChains, unpackChains } from "../angles/released.ts";
import { chainSeries } from "./series-columns.ts";

/** The readings of a trial as columns, one entry a frame, with NaN where there is no reading. */
export interface AngleSeries {
  /** The frames' numbers. */
  frame: Float64Array;
  /** Seconds since the first frame, never decreasing. */
  timeS: Float64Array;
  /** `ok`, or why there is no reading. */
  status: string[];
  /** The signed deviation from straight. */
  bendDeg: Float64Array;
  /** The standard uncertainty of each reading from the picture. */
  sigmaDeg: Float64Array;
  /** The combined standard uncertainty of each reading, where it is known. */
  uncertaintyDeg?: Float64Array;
  /** What corrected the perspective; empty where that is not known. */
  plane: string[];
  /** How many markers lie along the actuator; 2 for a hinge, and 1 for a lone marker. */
  pointCount: number;
  /** How far the last marker is turned against the first, where that was measured. */
  tipRotationDeg?: Float64Array;
  /** The signed curvature, where the scale is known. */
  curvaturePerMm?: Float64Array;
  /** Of a bare body: the combined standard uncertainty of its tip's rotation. */
  tipUncertaintyDeg?: Float64Array;
  /** Of a bare body: its length in the picture. */
  lengthPx?: Float64Array;
  /** The same in the plane of bending, where the scale is known. */
  lengthMm?: Float64Array;
  /** Of a bare body: how far each tenth of it turns, base first. */
  turnsDeg?: Float64Array[];
  /** With spatial motion, the last marker's turn about the actuator's own axis. */
  twistDeg?: Float64Array;
  /** With spatial motion, the direction in which it bends. */
  directionDeg?: Float64Array;
  /** The x and y of each marker, base first, where they are known; with spatial motion also z. */
  points?: { unit: "mm" | "px"; x: Float64Array[]; y: Float64Array[]; z?: Float64Array[] };
  /** The same in the picture. */
  pointsPx?: AngleSeries["points"];
  /** The readings of the second chain and on, where the rig has several. */
  furtherChains?: AngleSeries[];
}

/**
 * Measurements as columns, ready for {@link analyzeAngles}.
 *
 * @example
 * ```ts
 * const series = toAngleSeries([{ timeS: 0, bendDeg: 1.5 }, { timeS: 0.04, bendDeg: null }]);
 * ```
 */
export function toAngleSeries(
  measurements: Iterable<
    Pick<Measurement, "timeS" | "bendDeg"> & Partial<Measurement> & {
      uncertaintyDeg?: number | null;
    }
  >,
): AngleSeries {
  const all = [...measurements],
    rows = all.map(unpackChains<Partial<ChainMeasurement>, ChainMeasurement>);
  const frame = Float64Array.from(all, (one, index) => one.frame ?? index);
  const timeS = Float64Array.from(all, (one) => one.timeS ?? NaN);
  const length = rows.reduce((most, chains) => Math.max(most, chains.length), 1);
  return packChains(Array.from({ length }, (_, index) => {
    const chain = rows.map((chains) => chains[index] ?? {});
    const numbers = (read: (one: Partial<ChainMeasurement>) => unknown) =>
      Float64Array.from(chain, (one) => read(one) as number ?? NaN);
    const bendDeg = numbers((one) => one.bendDeg), plane = chain.map((one) => one.plane ?? "");
    const status = chain.map((one, i) =>
      one.status ?? (Number.isFinite(bendDeg[i]) ? "ok" : "empty")
    );
    const points = chain.map((one) => one.pointsMm ?? one.pointsPx).find(Boolean) ?? [];
    const core = { frame, timeS, status, bendDeg, plane };
    return chainSeries(core, points.length, ({ read }) => numbers(read));
  }));
}
