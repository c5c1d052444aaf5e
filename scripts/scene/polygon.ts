/** Polygons in a plane. */
import { fail } from "../errors.ts";
import type { Point } from "../core/types.ts";

/** By the even-odd rule. */
export function polygonContains(polygon: readonly Point[], [x, y]: Point): boolean {
  let isInside = false;
  polygon.forEach(([x1, y1], i) => {
    const [x2, y2] = polygon[(i + 1) % polygon.length];
    if (y1 > y !== y2 > y && x < x1 + (y - y1) / (y2 - y1) * (x2 - x1)) isInside = !isInside;
  });
  return isInside;
}

function side(a: Point, b: Point, p: Point): number {
  return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
}

/** Whether two edges cross. Touching is not crossing. */
function crossesItself(polygon: readonly Point[]): boolean {
  const end = (i: number) => polygon[(i + 1) % polygon.length];
  const parts = (i: number, j: number) =>
    side(polygon[i], end(i), polygon[j]) * side(polygon[i], end(i), end(j)) < -1e-12;
  for (let i = 0; i < polygon.length; i++) {
    for (let j = i + 2; j < polygon.length; j++) if (parts(i, j) && parts(j, i)) return true;
  }
  return false;
}

/**
 * The order in which to join points. Four that make a bow tie are untied, as ArGaze's guide lists
 * a rectangle row by row. Refuses an outline that crosses itself all the same.
 */
export function joiningOrder(points: readonly Point[]): number[] {
  const orders = [[...points.keys()], ...points.length === 4 ? [[0, 1, 3, 2], [0, 2, 1, 3]] : []];
  return orders.find((order) => !crossesItself(order.map((i) => points[i]))) ??
    fail("its outline crosses itself. List the corners in order.");
}
