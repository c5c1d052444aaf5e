/**
 * All that is read of a chain. The angle table, `--send`, the series and the viewer are made from
 * this table, so a new quantity is one function in the core and one row here.
 */
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import type { ChainMeasurement } from "./measurement.ts";

export interface Quantity {
  /** Its name in the core's `Quantities`, in a measurement and in a series. */
  key: keyof ChainMeasurement;
  /** Its column. In a list `#` is the entry's number, and in a point `@` is the axis. */
  column: string;
  /** The decimals in the table. Words and counts have none. */
  digits?: number;
  /** Whether the table has it. By default it always does. */
  applies?(settings: Settings, chain: number): boolean;
  /** The length of a list, for a chain of so many points. */
  length?(pointCount: number): number;
  /** Whether a series keeps it under its key. */
  inSeries?: boolean;
  /** How the viewer lists it, times `factor`. A `detail` is left out beside other chains. */
  shown?: { label: string; unit: string; digits: number; factor?: number; detail?: boolean };
  /** What stands under its plot in a report. */
  caption?: string;
}

const hasMm = ({ referenceSizeMm, scale }: Settings) => (referenceSizeMm ?? scale) !== undefined;
const isBody = ({ chains }: Settings, chain: number) => !!traitsOf(chains[chain].target).isBody;
const hasOnlyMarkerSize = (settings: Settings) =>
  !hasMm(settings) && settings.markerSizeMm !== undefined;
export const inSpace = ({ motion }: Settings) => motion === "spatial";
const eachPoint = (pointCount: number) => pointCount;
const POINTS_MM: Quantity = { key: "pointsMm", column: "@#_mm", digits: 4, length: eachPoint };
const DEPTHS_MM: Quantity = { ...POINTS_MM, key: "depthsMm", column: "z#_mm" };
const OF_BODY = { applies: isBody, inSeries: true };

/** In the order of the columns. A new one goes last, so that no other changes its place. */
export const QUANTITIES: readonly Quantity[] = [
  { key: "status", column: "status" },
  { key: "angleDeg", column: "angle_deg", digits: 4 },
  { key: "bendDeg", column: "bend_deg", digits: 4 },
  { key: "sigmaDeg", column: "sigma_deg", digits: 5, inSeries: true },
  { key: "plane", column: "plane" },
  { key: "tipRotationDeg", column: "tip_rotation_deg", digits: 4, inSeries: true },
  { key: "pointsPx", column: "@#_px", digits: 4, length: eachPoint },
  { ...POINTS_MM, applies: hasMm },
  {
    key: "curvaturePerMm",
    column: "curvature_per_mm",
    digits: 8,
    applies: (settings) => hasMm(settings) || hasOnlyMarkerSize(settings),
    inSeries: true,
    shown: { label: "Curvature", unit: "/m", digits: 2, factor: 1000, detail: true },
  },
  {
    key: "jointsDeg",
    column: "joint#_deg",
    digits: 4,
    // A single joint is the bend itself.
    length: (pointCount) => pointCount > 3 ? pointCount - 2 : 0,
    shown: { label: "Joint #", unit: "°", digits: 2, detail: true },
  },
  { key: "uncertaintyDeg", column: "uncertainty_deg", digits: 5, inSeries: true },
  {
    key: "twistDeg",
    column: "twist_deg",
    digits: 4,
    applies: inSpace,
    inSeries: true,
    shown: { label: "Twist", unit: "°", digits: 1 },
    caption: "The last marker's turn about the actuator's own axis, against the first. It is " +
      "left out where a marker faces the camera too squarely.",
  },
  { key: "twistUncertaintyDeg", column: "twist_uncertainty_deg", digits: 4, applies: inSpace },
  {
    key: "directionDeg",
    column: "direction_deg",
    digits: 4,
    applies: inSpace,
    inSeries: true,
    shown: { label: "Direction", unit: "°", digits: 1 },
    caption: "The direction of bending, left out where the actuator is nearly straight.",
  },
  { ...DEPTHS_MM, applies: (settings) => inSpace(settings) && hasMm(settings) },
  { key: "cameras", column: "cameras", applies: ({ cameras }) => cameras.length > 1 },
  { ...POINTS_MM, applies: hasOnlyMarkerSize },
  { ...DEPTHS_MM, applies: (settings) => inSpace(settings) && hasOnlyMarkerSize(settings) },
  { key: "tipUncertaintyDeg", column: "tip_uncertainty_deg", digits: 4, ...OF_BODY },
  {
    key: "lengthPx",
    column: "length_px",
    digits: 3,
    ...OF_BODY,
    shown: { label: "Length", unit: " px", digits: 1, detail: true },
  },
  {
    key: "lengthMm",
    column: "length_mm",
    digits: 4,
    applies: (settings, chain) => isBody(settings, chain) && hasMm(settings),
    inSeries: true,
  },
  { key: "curvaturePerPx", column: "curvature_per_px", digits: 8, applies: isBody },
  { key: "turnsDeg", column: "turn#_deg", digits: 3, length: () => 10, ...OF_BODY },
  {
    key: "centerlinePx",
    column: "centerline_@#_px",
    digits: 3,
    applies: (settings, chain) => isBody(settings, chain) && !!settings.centerline,
    length: () => 21,
  },
  {
    key: "corrections",
    column: "corrections",
    applies: ({ chains }, chain) => !!chains[chain].corrections?.length,
  },
];

export type Cell = number | string | null;

/** A quantity, or one number of a list. */
export interface Column extends Quantity {
  /** Its place in the list, from 0. */
  entry: number;
  read(chain: Partial<ChainMeasurement>): Cell;
}

/** The columns of a chain of so many points: those that apply, or without settings all. */
export function columnsOf(pointCount: number, settings?: Settings, chain = 0): Column[] {
  const columns: Column[] = [];
  for (const quantity of QUANTITIES) {
    const { key, column, applies, length } = quantity;
    if (settings && applies?.(settings, chain) === false) continue;
    if (columns.some((earlier) => earlier.key === key)) continue;
    for (let entry = 0; entry < (length?.(pointCount) ?? 1); entry++) {
      for (const axis of column.includes("@") ? [0, 1] : [0]) {
        const read = (chain: Partial<ChainMeasurement>) => partOf(partOf(chain[key], entry), axis);
        const name = column.replace("#", `${entry + 1}`).replace("@", "xy"[axis]);
        columns.push({ ...quantity, column: name, entry, read });
      }
    }
  }
  return columns;
}

function partOf(value: unknown, index: number): Cell {
  return (Array.isArray(value) ? value[index] : value) ?? null;
}
