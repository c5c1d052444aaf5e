// The head's orientation at any moment between the IMU's samples, and never beyond them.

import { UsageError } from "../errors.ts";
import type { Quaternion, Vector3 } from "../core/types.ts";
import { type Quat, quat, toQuaternion, vec3 } from "../math/rigid.ts";
import { indexAt } from "../math/signal.ts";
import { checkedQuat } from "./series.ts";
import { NS_PER_S } from "./timestamps.ts";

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
/** A quaternion and an acceleration. */
const SAMPLE_LENGTH = 7;

/** The IMU's samples. Times are nanoseconds since the first one that was added. */
export class OrientationTrack {
  readonly timesNs: number[] = [];
  /** All samples' numbers in one list: objects would take several times the memory. */
  #numbers: number[] = [];
  readonly #maxGapNs: number;
  #originNs: bigint | null = null;

  constructor(maxGapS = DEFAULT_MAX_GAP_S) {
    if (!(maxGapS > 0)) throw new UsageError(`maxGapS must be above 0, not ${maxGapS}.`);
    this.#maxGapNs = maxGapS * NS_PER_S;
  }

  /** Adds a sample, unless it lacks a time or an orientation. They may come in any order. */
  add({ timestampNs, orientation }: TimedOrientation, accelerationG?: Vector3 | null): void {
    const q = orientation === null ? null : checkedQuat(orientation);
    if (timestampNs === null || q === null || q.some(Number.isNaN)) return;
    this.#originNs ??= timestampNs;
    this.timesNs.push(this.timeOf(timestampNs));
    this.#numbers.push(...q, ...accelerationG ?? NO_ACCELERATION);
  }

  /** Puts the samples in the order of their times. Call it after the last {@linkcode add}. */
  finish(): void {
    const { timesNs } = this;
    if (!timesNs.some((timeNs, index) => timeNs < timesNs[index - 1])) return;
    const order = [...timesNs.keys()].sort((a, b) => timesNs[a] - timesNs[b]);
    this.#numbers = order.flatMap((index) => this.#slice(index, 0, SAMPLE_LENGTH));
    timesNs.sort((a, b) => a - b);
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

  /** The timestamp of the earliest sample. */
  get startNs(): bigint {
    return this.#originNs! + BigInt(this.timesNs[0]);
  }

  /** A time of this track in seconds since its earliest sample. */
  secondsOf(timeNs: number): number {
    return (timeNs - this.timesNs[0]) / NS_PER_S;
  }

  /** In the world; NaN where the sample has none. */
  accelerationG(index: number): Vector3 {
    return vec3.transformQuat(this.#slice(index, 4, SAMPLE_LENGTH), this.#slice(index, 0, 4));
  }

  /** Whether a gap lies between this sample and the next. */
  hasGapAfter(index: number): boolean {
    return this.timesNs[index + 1] - this.timesNs[index] > this.#maxGapNs;
  }

  /** The orientation at a time, or why there is none. */
  at(timeNs: number): Quat | NoOrientation {
    if (Number.isNaN(timeNs)) return "no-timestamp";
    const next = indexAt(this.timesNs, timeNs);
    const [fromNs, toNs] = [this.timesNs[next - 1], this.timesNs[next]];
    if (timeNs === toNs) return this.#slice(next, 0, 4);
    if (next === 0) return "before-imu";
    if (next === this.timesNs.length) return "after-imu";
    if (this.hasGapAfter(next - 1)) return "imu-gap";
    const share = (timeNs - fromNs) / (toNs - fromNs);
    return quat.normalize(quat.slerp(this.#slice(next - 1, 0, 4), this.#slice(next, 0, 4), share));
  }

  #slice(index: number, from: number, to: number): number[] {
    return this.#numbers.slice(SAMPLE_LENGTH * index + from, SAMPLE_LENGTH * index + to);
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
