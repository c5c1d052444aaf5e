// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";

/** Compares numbers, or lists of them. An empty cell is near nothing. */
export function assertNear(actual, expected, tolerance, what = "") {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  const isNear = (value, i) => got[i] !== "" && Math.abs(got[i] - value) <= tolerance;
  assert(got.length === wanted.length && wanted.every(isNear), `${what} ${got} is not ${wanted}`);
}

/** Compares angles in degrees, whole turns aside. */
export function assertSameAngle(actualDeg, expectedDeg, tolerance) {
  assert.notEqual(actualDeg, "");
  const turns = Math.round((actualDeg - expectedDeg) / 360);
  assertNear(actualDeg - 360 * turns, expectedDeg, tolerance);
}
