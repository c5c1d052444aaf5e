// What is known of the head's orientation over a recording, and how far it can be trusted.

import { GoniotagError } from "../errors.ts";
import type { Quaternion } from "../core/rotation.ts";
import { findGravityConflicts } from "./gravity-check.ts";
import { type NoOrientation, OrientationTrack } from "./orientation-track.ts";
import type { NeonImuSample } from "./read-imu.ts";
import type { SampleTable } from "./sample-table.ts";
import { TimedRecords } from "./timed-records.ts";
import type { Stretch } from "./timestamps.ts";

/** The head at one moment. An orientation that contradicts gravity is given, with that status. */
export type HeadState =
  | { status: "ok" | "contradicts-gravity"; orientation: Quaternion }
  | { status: NoOrientation; orientation: null };

/** No IMU of a Neon samples this quickly, so such steps are in some other unit. */
const LEAST_MEAN_STEP_NS = 100_000;

export class Head {
  readonly gaps: Stretch[];
  readonly conflicts: Stretch[];
  readonly #conflictsByStart = new TimedRecords(1);
  readonly #gapStarts = new TimedRecords(0);

  constructor(readonly track: OrientationTrack) {
    this.gaps = track.gaps();
    this.conflicts = findGravityConflicts(track);
    for (const [fromNs, toNs] of this.conflicts) this.#conflictsByStart.push(fromNs, [toNs]);
    for (const [fromNs] of this.gaps) this.#gapStarts.push(fromNs, []);
  }

  /** Reads the whole of `imu.csv`. */
  static async read(imu: SampleTable<NeonImuSample>, maxGapS?: number): Promise<Head> {
    const track = new OrientationTrack(maxGapS);
    for await (const { samples } of imu.batches()) {
      for (const sample of samples) track.add(sample, sample.accelerationG);
    }
    if (track.length === 0) {
      throw new GoniotagError(
        `${imu.name} has no row with a timestamp and a unit quaternion. Export it again.`,
      );
    }
    track.finish();
    const [fromNs, toNs] = track.span;
    if (toNs - fromNs < (track.length - 1) * LEAST_MEAN_STEP_NS) {
      throw new GoniotagError(
        `${imu.name}: its ${track.length} timestamps span only ${toNs - fromNs} ns, so they ` +
          "were rounded or are not in nanoseconds. Use the file as it was exported.",
      );
    }
    return new Head(track);
  }

  contradictsGravity(timeNs: number): boolean {
    const index = this.#conflictsByStart.lastUpTo(timeNs);
    return index >= 0 && timeNs <= this.#conflictsByStart.field(index, 0);
  }

  /** Whether the IMU ran on between two times. After a gap its heading may start afresh. */
  isUnbroken(oneNs: number, otherNs: number): boolean {
    return this.#gapStarts.lastUpTo(oneNs - 1) === this.#gapStarts.lastUpTo(otherNs - 1);
  }

  at(timeNs: number): HeadState {
    const found = this.track.at(timeNs);
    if (typeof found === "string") return { status: found, orientation: null };
    const status = this.contradictsGravity(timeNs) ? "contradicts-gravity" : "ok";
    return { status, orientation: found };
  }
}
