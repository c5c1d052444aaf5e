// The head's orientation at any moment between the IMU's samples, and never beyond them.

import { UsageError } from "../errors.ts";
import type { Quaternion, Vector3 } from "../core/types.ts";
import { type Quat, quat, toQuaternion, vec3 } from "../math/rigid.ts";
import { checkedQuat } from "./series.ts";
import { TimedRecords } from "./timed-records.ts";
import { NS_PER_S, type TimeInterval } from "./timestamps.ts";

/** The IMU's own steps are under 20 ms, so this is several lost samples in a row. */
const DEFAULT_MAX_GAP_S = 0.1;

/** An orientation at a moment. */
export interface TimedOrientation {
  /** UTC nanoseconds; null where they are missing. */
  timestampNs: bigint | null;
  /** From the IMU's frame to the world's; null where it is missing. */
  orientation: Quaternion | null;
}

/** Why there is no orientation for a moment. */
export type NoOrientation = "before-imu" | "after-imu" | "imu-gap" | "no-timestamp";

const NO_ACCELERATION: Vector3 = [NaN, NaN, NaN];

/** The IMU's samples. Times are nanoseconds since the first one that was added. */
export class OrientationTrack {
  readonly #records = new TimedRecords(7);
  readonly #maxGapNs: number;
  #originNs: bigint | null = null;

  constructor(maxGapS = DEFAULT_MAX_GAP_S) {
    if (!(maxGapS > 0)) throw new UsageError(`maxGapS must be above 0, not ${maxGapS}.`);
    this.#maxGapNs = maxGapS * NS_PER_S;
  }

  get length(): number {
    return this.#records.length;
  }

  /** From the earliest sample to the latest. */
  get span(): TimeInterval {
    return [this.timeNs(0), this.timeNs(this.length - 1)];
  }

  /** Adds a sample, unless it lacks a time or an orientation. They may come in any order. */
  add({ timestampNs, orientation }: TimedOrientation, accelerationG?: Vector3 | null): void {
    const q = orientation === null ? null : checkedQuat(orientation);
    if (timestampNs === null || q === null || q.some(Number.isNaN)) return;
    this.#originNs ??= timestampNs;
    this.#records.push(this.timeOf(timestampNs), q.concat(accelerationG ?? NO_ACCELERATION));
  }

  /** Call after the last {@linkcode add}. */
  finish(): void {
    this.#records.sort();
  }

  /** A timestamp as a time of this track; NaN for none. */
  timeOf(timestampNs: bigint | null): number {
    if (timestampNs === null) return NaN;
    if (typeof timestampNs === "bigint") return Number(timestampNs - (this.#originNs ?? 0n));
    throw new UsageError(
      `The timestamp ${timestampNs} is no BigInt. Make it with BigInt(text), since a number ` +
        "cannot hold all its digits.",
    );
  }

  /** A time of this track as a timestamp. */
  timestampOf(timeNs: number): bigint {
    return (this.#originNs ?? 0n) + BigInt(timeNs);
  }

  /** A time of this track in seconds since its earliest sample. */
  secondsOf(timeNs: number): number {
    return (timeNs - this.timeNs(0)) / NS_PER_S;
  }

  timeNs(index: number): number {
    return this.#records.timeNs(index);
  }

  orientation(index: number): Quat {
    return this.#records.fields(index, 0, 4);
  }

  /** In the world; NaN where the sample has none. */
  accelerationG(index: number): Vector3 {
    return vec3.transformQuat(this.#records.fields(index, 4, 3), this.orientation(index));
  }

  /** Whether a gap lies between this sample and the next. */
  hasGapAfter(index: number): boolean {
    return index + 1 < this.length && this.timeNs(index + 1) - this.timeNs(index) > this.#maxGapNs;
  }

  /** The gaps, each from the sample before it to the sample after it. */
  gaps(): TimeInterval[] {
    const gaps: TimeInterval[] = [];
    for (let index = 0; index < this.length; index++) {
      if (this.hasGapAfter(index)) gaps.push([this.timeNs(index), this.timeNs(index + 1)]);
    }
    return gaps;
  }

  /** The orientation at a time, or why there is none. */
  at(timeNs: number): Quat | NoOrientation {
    if (Number.isNaN(timeNs)) return "no-timestamp";
    const index = this.#records.lastUpTo(timeNs);
    if (index < 0) return "before-imu";
    const sinceNs = timeNs - this.timeNs(index);
    if (sinceNs === 0) return this.orientation(index);
    if (index === this.length - 1) return "after-imu";
    if (this.hasGapAfter(index)) return "imu-gap";
    const stepNs = this.timeNs(index + 1) - this.timeNs(index);
    const q = quat.slerp(this.orientation(index), this.orientation(index + 1), sinceNs / stepNs);
    return quat.normalize(q, q);
  }
}

/**
 * The orientations at other timestamps, such as the gaze's, by slerp along the shorter arc. Null
 * before the first sample, after the last, and between two that are more than `maxGapS` (0.1) apart.
 *
 * ```ts
 * const imu = [
 *   { timestampNs: 1760676790100000000n, orientation: { w: 1, x: 0, y: 0, z: 0 } },
 *   { timestampNs: 1760676790110000000n, orientation: { w: -0.9998, x: 0, y: 0, z: -0.02 } },
 * ];
 * const [halfway, tooLate] = resampleOrientations(imu, [1760676790105000000n, 1760676791000000000n]);
 * console.log(halfway?.z, tooLate); // 0.01, null
 * ```
 */
export function resampleOrientations(
  samples: Iterable<TimedOrientation>,
  timestampsNs: Iterable<bigint | null>,
  options: { maxGapS?: number } = {},
): (Quaternion | null)[] {
  const track = new OrientationTrack(options.maxGapS);
  for (const sample of samples) track.add(sample);
  track.finish();
  return Array.from(timestampsNs, (timestampNs) => {
    const found = track.at(track.timeOf(timestampNs));
    return typeof found === "string" ? null : toQuaternion(found);
  });
}
