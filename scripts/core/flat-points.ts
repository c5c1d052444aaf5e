import type { Point } from "./types.ts";

/** Points as the core takes them: x, y, x, y and so on. */
export function flattenPoints(points: readonly Point[]): Float64Array {
  const numbers = new Float64Array(2 * points.length);
  points.forEach(([x, y], i) => {
    numbers[2 * i] = x;
    numbers[2 * i + 1] = y;
  });
  return numbers;
}

/** The inverse of {@link flattenPoints}. */
export function pairUp(numbers: Float64Array): Point[] {
  return Array.from({ length: numbers.length / 2 }, (_, i) => [numbers[2 * i], numbers[2 * i + 1]]);
}
