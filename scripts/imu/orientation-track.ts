// The head's orientation at any moment between the IMU's samples, and never beyond them.

import { UsageError } from "../errors.ts";
import { normalizeQuaternion, type Quaternion, quaternionNorm, slerp } from "../core/rotation.ts";
import type { Vector3 } from "../core/vector.ts";
import { checkOrientation } from "./series.ts";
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
  add({ timestampNs, orientation: q }: TimedOrientation, accelerationG?: Vector3 | null): void {
    if (timestampNs === null || q === null || !(quaternionNorm(q) > 0)) return;
    this.#originNs ??= timestampNs;
    const [ax, ay, az] = accelerationG ?? NO_ACCELERATION;
    this.#records.push(this.timeOf(timestampNs), [q.w, q.x, q.y, q.z, ax, ay, az]);
  }

  /** Call after the last {@linkcode add}. */
  finish(): void {
    this.#records.sort();
  }

  /** A timestamp as a time of this track; NaN for none. */
  timeOf(timestampNs: bigint | null): number {
    return timestampNs === null ? NaN : Number(timestampNs - (this.#originNs ?? 0n));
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

  orientation(index: number): Quaternion {
    const records = this.#records;
    return {
      w: records.field(index, 0),
      x: records.field(index, 1),
      y: records.field(index, 2),
      z: records.field(index, 3),
    };
  }

  /** In the IMU's frame; NaN where the sample has none. */
  accelerationG(index: number): Vector3 {
    const records = this.#records;
    return [records.field(index, 4), records.field(index, 5), records.field(index, 6)];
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
  at(timeNs: number): Quaternion | NoOrientation {
    if (Number.isNaN(timeNs)) return "no-timestamp";
    const index = this.#records.lastUpTo(timeNs);
    if (index < 0) return "before-imu";
    const sinceNs = timeNs - this.timeNs(index);
    if (sinceNs === 0) return normalizeQuaternion(this.orientation(index));
    if (index === this.length - 1) return "after-imu";
    if (this.hasGapAfter(index)) return "imu-gap";
    const stepNs = this.timeNs(index + 1) - this.timeNs(index);
    return slerp(this.orientation(index), this.orientation(index + 1), sinceNs / stepNs);
  }
}

/**
 * The orientations at other timestamps, such as the gaze's, by slerp along the shorter arc. Null
 * before the first sample, after the last, and between two that are more than `maxGapS` (0.1) apart.
 *
 * ```ts
 * import { resampleOrientations } from "./mod.ts";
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
  for (const sample of samples) {
    checkTimestamp(sample.timestampNs);
    if (sample.orientation !== null) checkOrientation(sample.orientation);
    track.add(sample);
  }
  track.finish();
  return Array.from(timestampsNs, (timestampNs) => {
    const found = track.at(track.timeOf(checkTimestamp(timestampNs)));
    return typeof found === "string" ? null : found;
  });
}

function checkTimestamp(timestampNs: bigint | null): bigint | null {
  if (timestampNs === null || typeof timestampNs === "bigint") return timestampNs;
  throw new UsageError(
    `The timestamp ${timestampNs} is no BigInt. Make it with BigInt(text), since a number ` +
      "cannot hold all its digits.",
  );
}
