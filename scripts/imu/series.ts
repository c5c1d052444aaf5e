// The arguments of the transformations: each is a sample or a series, as in NumPy's broadcasting.

import { UsageError } from "../errors.ts";
import type { Quaternion } from "../core/rotation.ts";

/** One sample, or a series of them in which null marks a missing one. */
export type OneOrSeries<Sample> = Sample | readonly (Sample | null)[];

/** One result if every argument is one sample; else a series, with null where an input has null. */
export type ResultFor<Arguments, Result> = [Extract<Arguments, readonly (object | null)[]>] extends
  [never] ? Result
  : null extends Extract<Arguments, readonly (object | null)[]>[number] ? (Result | null)[]
  : Result[];

/** A list of numbers is one vector or pixel, not a series. */
export function isSeries<Sample>(value: OneOrSeries<Sample>): value is readonly (Sample | null)[] {
  return Array.isArray(value) && typeof value[0] !== "number";
}

/** Applies `transform` to one sample, or to each of a series. */
export function mapOne<Sample, Input extends OneOrSeries<Sample>, Result>(
  input: Input,
  transform: (sample: Sample) => Result,
): ResultFor<Input, Result> {
  const samples: OneOrSeries<Sample> = input;
  const result = isSeries(samples)
    ? samples.map((sample) => sample === null ? null : transform(sample))
    : transform(samples);
  return result as ResultFor<Input, Result>;
}

/** Applies `transform` to pairs. One sample serves a whole series of the other argument. */
export function mapPairs<A, B, First extends OneOrSeries<A>, Second extends OneOrSeries<B>, Result>(
  first: First,
  second: Second,
  transform: (a: A, b: B) => Result,
): ResultFor<First | Second, Result> {
  const as: OneOrSeries<A> = first, bs: OneOrSeries<B> = second;
  let result: unknown;
  if (!isSeries(as)) {
    result = isSeries(bs) ? mapOne(bs, (b: B) => transform(as, b)) : transform(as, bs);
  } else if (!isSeries(bs)) result = mapOne(as, (a: A) => transform(a, bs));
  else if (as.length === bs.length) {
    result = as.map((a, index) => {
      const b = bs[index];
      return a === null || b === null ? null : transform(a, b);
    });
  } else {
    throw new UsageError(
      `A series of ${as.length} samples cannot be paired with ${bs.length} orientations. ` +
        "resampleOrientations() gives one for each timestamp.",
    );
  }
  return result as ResultFor<First | Second, Result>;
}

/** The article's users come with arrays, whose order has changed over the years. */
export function checkOrientation(orientation: Quaternion): Quaternion {
  if (typeof orientation?.w === "number") return orientation;
  throw new UsageError("An orientation is an object with the numbers w, x, y and z.");
}
