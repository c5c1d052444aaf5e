import type { Point } from "../core/types.ts";
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";

/**
 * The interior angle at `vertex`, from 0 to 180 degrees. It corrects no perspective.
 *
 * ```ts
 * console.log(interiorAngleDeg([10, 0], [0, 0], [0, 25])); // 90
 * ```
 */
export function interiorAngleDeg(first: Point, vertex: Point, last: Point): number {
  const [[a, b], [c, d]] = [first, last].map(([x, y]) => [x - vertex[0], y - vertex[1]]);
  return Math.abs(Math.atan2(a * d - b * c, a * c + b * d)) / RADIANS_PER_DEGREE;
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
