import assert from "node:assert/strict";

/** Asserts that a number, or each of a list, is there and near what is expected. */
export function near(
  actual: number | readonly number[] | null | undefined,
  expected: number | number[],
  tolerance = 1e-6,
): void {
  const [found, wanted] = [[actual ?? NaN].flat(), [expected].flat()];
  assert.equal(found.length, wanted.length);
  assert.ok(
    found.every((value, i) => Math.abs(value - wanted[i]) <= tolerance),
    `${found} is not ${wanted}`,
  );
}
