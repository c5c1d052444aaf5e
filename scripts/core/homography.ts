import * as core from "../../core-wasm/pkg/core.js";
import { fail } from "../errors.ts";
import { flattenPoints } from "./flat-points.ts";
import type { Homography, Point } from "./types.ts";

/** The core answers with nine numbers, or with none. */
function asHomography(h: Float64Array): Homography | null {
  return h.length === 0 ? null : [...h];
}

/** Like {@link findHomography}, but gives null where the points fix no map. */
export function tryHomography(from: readonly Point[], to: readonly Point[]): Homography | null {
  return asHomography(core.fit_homography(flattenPoints(from), flattenPoints(to)));
}

/**
 * The projective map that takes four or more points closest to their partners, by least squares on
 * the distances in `to`. Its last number is 1 or -1, whichever makes the divisor positive among
 * `from`.
 *
 * ```ts
 * const toMm = findHomography(
 *   [[102, 95], [530, 110], [498, 400], [131, 420]],
 *   [[0, 0], [150, 0], [150, 100], [0, 100]],
 * );
 * console.log(applyHomography(toMm, [320, 240]));
 * ```
 */
export function findHomography(from: readonly Point[], to: readonly Point[]): Homography {
  if (from.length !== to.length || from.length < 4) {
    fail(
      `A homography needs four or more pairs of points, but got ${from.length} and ${to.length}.`,
    );
  }
  return tryHomography(from, to) ?? fail(
    "These points fix no homography. Give finite points in the same order on both sides, " +
      "four of them with no three on a line.",
  );
}

/**
 * Where a homography takes a point.
 *
 * ```ts
 * console.log(applyHomography([2, 0, 10, 0, 2, 0, 0, 0, 1], [3, 4])); // [ 16, 8 ]
 * ```
 */
export function applyHomography(homography: Homography, point: Point): Point {
  const h = homography, [x, y] = point;
  const divisor = h[6] * x + h[7] * y + h[8];
  return [(h[0] * x + h[1] * y + h[2]) / divisor, (h[3] * x + h[4] * y + h[5]) / divisor];
}

/**
 * The map that undoes a homography.
 *
 * ```ts
 * console.log(invertHomography([2, 0, 0, 0, 2, 0, 0, 0, 1])); // Halves x and y.
 * ```
 */
export function invertHomography(homography: Homography): Homography {
  return asHomography(core.invert_homography(new Float64Array(homography))) ??
    fail("This homography has no inverse: it must be nine numbers of full rank.");
}

/** The map that applies `first` and then `second`. */
export function composeHomographies(first: Homography, second: Homography): Homography {
  const both = core.compose_homographies(new Float64Array(first), new Float64Array(second));
  return asHomography(both) ?? fail("A homography must be nine numbers, row by row.");
}
