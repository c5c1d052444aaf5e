// A measurement as the first eight cells of the classic tool's table.

import { rounded } from "../outputs/write-table.ts";
import type { ChainMeasurement } from "../angles/measurement.ts";
import { distance, interiorAngleDeg } from "../angles/interior-angle.ts";
import type { Point } from "../core/types.ts";

const LOST: readonly string[] = new Array(8).fill("-1");

/**
 * The two ends, the vertex, 3 for its place, and the angle between those very numbers. Points are in
 * the plane where there is one. A longer chain gives its ends and its middle; a hinge has no vertex.
 */
export function classicCells({ pointsInPlane: chain }: ChainMeasurement): readonly string[] {
  if (!chain || chain.length < 3) return LOST;
  const exact = [0, chain.length - 1, chain.length >> 1].map((index) => chain[index]);
  // Enough decimals to keep the angle to 0.0001°, whatever the plane's unit.
  const shortest = Math.min(distance(exact[0], exact[2]), distance(exact[1], exact[2]));
  const decimals = Math.min(12, Math.max(3, Math.ceil(6.5 - Math.log10(shortest))));
  const points = exact.map(([x, y]): Point => [rounded(x, decimals), rounded(y, decimals)]);
  const angleDeg = interiorAngleDeg(points[0], points[2], points[1]);
  return [...points.flat().map((value) => value.toFixed(decimals)), "3", angleDeg.toFixed(4)];
}
