import type { Measurement } from "../angles/measurement.ts";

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
  /** How many markers lie along the actuator; 2 for a hinge. */
  pointCount: number;
  /** How far the last marker is turned against the first, where that was measured. */
  tipRotationDeg?: Float64Array;
  /** The signed curvature, where the scale is known. */
  curvaturePerMm?: Float64Array;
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

/** The column, unless it is empty throughout. */
export function ifMeasured(column: Float64Array | undefined): Float64Array | undefined {
  return column?.some(Number.isFinite) ? column : undefined;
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
  const all = [...measurements];
  const further = all.find(({ furtherChains }) => furtherChains)?.furtherChains?.map((_, chain) =>
    chainSeries(
      all.map(({ frame, timeS, furtherChains }) => ({ frame, timeS, ...furtherChains?.[chain] })),
    )
  );
  return { ...chainSeries(all), ...further?.length && { furtherChains: further } };
}

function chainSeries(all: Partial<Measurement>[]): AngleSeries {
  const column = (read: (one: typeof all[number], index: number) => number | null | undefined) =>
    Float64Array.from(all, (one, index) => read(one, index) ?? NaN);
  const pointsIn = (unit: "mm" | "px"): AngleSeries["points"] => {
    const key = unit === "mm" ? "pointsMm" : "pointsPx", chain = all.find((one) => one[key])?.[key];
    if (!chain) return;
    const [x, y] = [0, 1].map((axis) =>
      chain.map((_, point) => column((one) => one[key]?.[point]?.[axis]))
    );
    if (unit === "px" || !all.some(({ depthsMm }) => depthsMm)) return { unit, x, y };
    return { unit, x, y, z: chain.map((_, point) => column(({ depthsMm }) => depthsMm?.[point])) };
  };
  const pointsPx = pointsIn("px"), points = pointsIn("mm") ?? pointsPx;
  return {
    frame: column(({ frame }, index) => frame ?? index),
    timeS: column(({ timeS }) => timeS),
    status: all.map(({ status, bendDeg }) => status ?? (Number.isFinite(bendDeg) ? "ok" : "empty")),
    bendDeg: column(({ bendDeg }) => bendDeg),
    sigmaDeg: column(({ sigmaDeg }) => sigmaDeg),
    uncertaintyDeg: ifMeasured(column(({ uncertaintyDeg }) => uncertaintyDeg)),
    plane: all.map(({ plane }) => plane ?? ""),
    pointCount: points?.x.length ?? 3,
    tipRotationDeg: ifMeasured(column(({ tipRotationDeg }) => tipRotationDeg)),
    curvaturePerMm: ifMeasured(column(({ curvaturePerMm }) => curvaturePerMm)),
    twistDeg: ifMeasured(column(({ twistDeg }) => twistDeg)),
    directionDeg: ifMeasured(column(({ directionDeg }) => directionDeg)),
    points,
    pointsPx,
  };
}
