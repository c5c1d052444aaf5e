// What is known of the head's orientation over a recording, and how far it can be trusted.

import { indexAt } from "../math/signal.ts";
import { fail } from "../errors.ts";
import type { Quat } from "../math/rigid.ts";
import { findGravityConflicts } from "./gravity-check.ts";
import { type NoOrientation, OrientationTrack } from "./orientation-track.ts";
import type { NeonImuSample } from "./read-imu.ts";
import type { SampleTable } from "./samples.ts";
import type { TimeInterval } from "./timestamps.ts";

/** The head at one moment. An orientation that contradicts gravity is given, with that status. */
export type HeadState =
  | { status: "ok" | "contradicts-gravity"; orientation: Quat }
  | { status: NoOrientation; orientation: null };

/** No IMU of a Neon samples this quickly, so such steps are in some other unit. */
const MIN_MEAN_STEP_NS = 100_000;

export class Head {
  readonly gaps: TimeInterval[];
  readonly conflicts: TimeInterval[];
  readonly #conflictEndsNs: number[];
  readonly #gapStartsNs: number[];

  constructor(readonly track: OrientationTrack) {
    this.gaps = track.timesNs.flatMap((timeNs, index, timesNs): TimeInterval[] =>
      track.hasGapAfter(index) ? [[timeNs, timesNs[index + 1]]] : []
    );
    this.conflicts = findGravityConflicts(track);
    this.#conflictEndsNs = this.conflicts.map(([, toNs]) => toNs);
    this.#gapStartsNs = this.gaps.map(([fromNs]) => fromNs);
  }

  /** Reads the whole of `imu.csv`. */
  static async read(imu: SampleTable<NeonImuSample>, maxGapS?: number): Promise<Head> {
    const track = new OrientationTrack(maxGapS);
    for await (const { samples } of imu.batches()) {
      for (const sample of samples) track.add(sample, sample.accelerationG);
    }
    track.finish();
    const { length } = track.timesNs, spanNs = track.timesNs[length - 1] - track.timesNs[0];
    if (length === 0) {
      fail(`${imu.name} has no row with a timestamp and a unit quaternion. Export it again.`);
    }
    if (spanNs < (length - 1) * MIN_MEAN_STEP_NS) {
      fail(
        `${imu.name}: its ${length} timestamps span only ${spanNs} ns, so they ` +
          "were rounded or are not in nanoseconds. Use the file as it was exported.",
      );
    }
    return new Head(track);
  }

  contradictsGravity(timeNs: number): boolean {
    const next = this.conflicts.at(indexAt(this.#conflictEndsNs, timeNs));
    return next !== undefined && next[0] <= timeNs;
  }

  /** Whether the IMU ran on between two times. After a gap its heading may start afresh. */
  isUnbroken(oneNs: number, otherNs: number): boolean {
    return indexAt(this.#gapStartsNs, oneNs) === indexAt(this.#gapStartsNs, otherNs);
  }

  at(timeNs: number): HeadState {
    const found = this.track.at(timeNs);
    if (typeof found === "string") return { status: found, orientation: null };
    const status = this.contradictsGravity(timeNs) ? "contradicts-gravity" : "ok";
    return { status, orientation: found };
  }
}
