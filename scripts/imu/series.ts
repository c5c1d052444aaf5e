// The arguments of the transformations: each is a sample or a series, as in NumPy's broadcasting.

import { UsageError } from "../errors.ts";
import type { Quaternion } from "../core/types.ts";
import { type Quat, toQuat } from "../math/rigid.ts";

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

/** Applies `transform` to each sample with its orientation. One of either serves a whole series. */
export function mapOriented<
  Sample,
  Input extends OneOrSeries<Sample>,
  Orientation extends OneOrSeries<Quaternion>,
  Result,
>(
  input: Input,
  orientation: Orientation,
  transform: (sample: Sample, q: Quat) => Result,
): ResultFor<Input | Orientation, Result> {
  const samples: OneOrSeries<Sample> = input, orientations: OneOrSeries<Quaternion> = orientation;
  const pair = (sample: Sample, q: Quaternion) => transform(sample, checkedQuat(q));
  let result: unknown;
  if (!isSeries(samples)) result = mapOne(orientations, (q: Quaternion) => pair(samples, q));
  else if (!isSeries(orientations)) result = mapOne(samples, (s: Sample) => pair(s, orientations));
  else if (samples.length === orientations.length) {
    result = orientations.map((q, i) =>
      q === null || samples[i] === null ? null : pair(samples[i], q)
    );
  } else {
    throw new UsageError(
      `A series of ${samples.length} samples cannot be paired with ${orientations.length} ` +
        "orientations. resampleOrientations() gives one for each timestamp.",
    );
  }
  return result as ResultFor<Input | Orientation, Result>;
}

/** Refuses an array, as the order of its four numbers differs between programs. */
export function checkedQuat(orientation: Quaternion): Quat {
  if (typeof orientation?.w === "number") return toQuat(orientation);
  throw new UsageError("An orientation is an object with the numbers w, x, y and z.");
}
