// A measurement as the first eight cells of the classic tool's table.

import { rounded } from "../common/write-table.ts";
import type { Measurement } from "../measure/measurement.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import { applyHomography } from "../vision/homography.ts";
import { undistortPoints } from "../vision/lens.ts";
import type { Optics, Point } from "../vision/types.ts";

const LOST: readonly string[] = new Array(8).fill("-1");

/**
 * The two ends, the vertex, 3 for its place, and the angle between those very numbers. Points are in
 * the plane where there is one. A longer chain gives its ends and its middle.
 */
export function classicCells(
  { pointsPx, pointsMm, toPlane }: Measurement,
  { width, height }: { width: number; height: number },
  optics?: Optics,
): readonly string[] {
  if (!pointsPx) return LOST;
  const indices = [0, pointsPx.length - 1, pointsPx.length >> 1];
  const chosen = indices.map((index) => pointsPx[index]);
  const ideal = optics ? undistortPoints(chosen, opticsForSize(optics, width, height)) : chosen;
  if (!ideal.every((point): point is Point => point !== null)) return LOST;
  const exact = ideal.map((point, at) =>
    pointsMm?.[indices[at]] ?? (toPlane ? applyHomography(toPlane, point) : point)
  );
  if (!exact.flat().every(Number.isFinite)) return LOST;
  // Enough decimals to keep the angle to 0.0001°, whatever the plane's unit.
  const shortest = Math.min(...arms(exact).map((arm) => Math.hypot(...arm)));
  const decimals = Math.min(12, Math.max(3, Math.ceil(6.5 - Math.log10(shortest))));
  const points = exact.map(([x, y]): Point => [rounded(x, decimals), rounded(y, decimals)]);
  const [[ax, ay], [bx, by]] = arms(points);
  const angleDeg = Math.atan2(Math.abs(ax * by - ay * bx), ax * bx + ay * by) * 180 / Math.PI;
  return [...points.flat().map((value) => value.toFixed(decimals)), "3", angleDeg.toFixed(4)];
}

function arms([first, second, vertex]: Point[]): Point[] {
  return [first, second].map(([x, y]) => [x - vertex[0], y - vertex[1]]);
}
