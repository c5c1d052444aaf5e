import type { Point } from "../core/types.ts";

/** A rectangle's corners, clockwise from the top left where y runs down. */
export function boxOutline(left: number, top: number, right: number, bottom: number): Point[] {
  return [[left, top], [right, top], [right, bottom], [left, bottom]];
}

/** So many points round an ellipse or a circle, beginning on its x axis. */
export function roundOutline(count: number, [x, y]: Point, rx: number, ry = rx): Point[] {
  return Array.from({ length: count }, (_, i) => {
    const angle = 2 * Math.PI * i / count;
    return [x + rx * Math.cos(angle), y + ry * Math.sin(angle)];
  });
}
