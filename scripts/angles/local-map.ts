/** What a homography does close to a point, as two by two matrices. */
import type { Matrix2 } from "../core/sighting.ts";
import type { Homography, Point } from "../core/types.ts";

/** The divisor of a homography at a point. */
export function depthAt(h: Homography, [x, y]: Point): number {
  return h[6] * x + h[7] * y + h[8];
}

/** The derivative of a homography at `point`, which it takes to `[x, y]`. */
export function slopeAt(h: Homography, point: Point, [x, y]: Point): Matrix2 {
  const depth = depthAt(h, point);
  return [
    (h[0] - x * h[6]) / depth,
    (h[3] - y * h[6]) / depth,
    (h[1] - x * h[7]) / depth,
    (h[4] - y * h[7]) / depth,
  ];
}

export function transform(m: Matrix2, [x, y]: Point): Point {
  return [m[0] * x + m[2] * y, m[1] * x + m[3] * y];
}

export function multiply(m: Matrix2, n: Matrix2): Matrix2 {
  return [
    m[0] * n[0] + m[2] * n[1],
    m[1] * n[0] + m[3] * n[1],
    m[0] * n[2] + m[2] * n[3],
    m[1] * n[2] + m[3] * n[3],
  ];
}

export function transpose([a, b, c, d]: Matrix2): Matrix2 {
  return [a, c, b, d];
}

export function determinant(m: Matrix2): number {
  return m[0] * m[3] - m[1] * m[2];
}

export function invert(m: Matrix2): Matrix2 {
  const scale = 1 / determinant(m);
  return [m[3] * scale, -m[1] * scale, -m[2] * scale, m[0] * scale];
}

/** How much longer lengths come out, on average over directions. */
export function magnification(m: Matrix2): number {
  return Math.sqrt(Math.abs(determinant(m)));
}

/** How far a square comes out from square: its relative stretch along x, and its shear. */
export function deformation(m: Matrix2): Point {
  const [xx, xy, , yy] = multiply(m, transpose(m));
  return [(xx - yy) / (xx + yy), 2 * xy / (xx + yy)];
}

export function difference(to: Point, from: Point): Point {
  return [to[0] - from[0], to[1] - from[1]];
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

/** From one direction to another, in radians, positive clockwise on the screen. */
export function turnBetween(from: Point, to: Point): number {
  return Math.atan2(from[0] * to[1] - from[1] * to[0], from[0] * to[0] + from[1] * to[1]);
}
