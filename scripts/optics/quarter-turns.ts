/** Pixels and optics in a picture that is turned clockwise by a multiple of 90°. */
import type { Optics, Point } from "../core/types.ts";

export type Size = [width: number, height: number];

const quartersOf = (turnDeg: number): number => (turnDeg / 90 % 4 + 4) % 4;

export function turnSize([width, height]: Size, turnDeg: number): Size {
  return turnDeg % 180 === 0 ? [width, height] : [height, width];
}

export function turnPixel([x, y]: Point, [width, height]: Size, turnDeg: number): Point {
  const [right, below] = [width - 1 - x, height - 1 - y];
  const turned: Point[] = [[x, y], [below, x], [right, below], [y, right]];
  return turned[quartersOf(turnDeg)];
}

/** `size` is that of the pictures before the turn. */
export function turnOptics(optics: Optics, size: Size, turnDeg: number): Optics {
  const [[fx, , cx], [, fy, cy]] = optics.K, D = [...optics.D];
  const [across, down] = turnSize([fx, fy], turnDeg), [x, y] = turnPixel([cx, cy], size, turnDeg);
  // The decentring terms are a vector, (p2, p1), which turns with the picture.
  if (optics.model !== "fisheye" && D.length > 0) {
    [D[3], D[2]] = turnPixel([D[3], D[2]], [1, 1], turnDeg);
  }
  const K = [[across, 0, x], [0, down, y], [0, 0, 1]];
  return { ...optics, dimensions: turnSize(size, turnDeg), K, D };
}
