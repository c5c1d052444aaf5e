// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";

export function assertNear(actual, expected, tolerance, what = "value") {
  const message = `${what} is ${actual}, not within ${tolerance} of ${expected}`;
  assert.ok(Math.abs(actual - expected) <= tolerance, message);
}

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);

/** fx, fy, cx and cy. */
export const matrixNumbers = ({ K }) => [K[0][0], K[1][1], K[0][2], K[1][2]];

export const warningKinds = ({ warnings }) => warnings.map(({ kind }) => kind);
