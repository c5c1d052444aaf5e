// A marker scene's pose at any moment: measured in the video's frames, and carried from them by
// the IMU. The IMU knows how the head turns but not how it moves, so a pose is carried only briefly,
// and only while the frames show that the head's movement matters little.

import type { Vector3 } from "../../core/types.ts";
import {
  angleBetweenDeg,
  matrixToQuat,
  type Quat,
  quat,
  quatToMatrix,
  vec3,
} from "../../math/rigid.ts";
import { indexAt } from "../../math/signal.ts";
import type { Pose } from "../../core/pose.ts";
import type { Head } from "../head.ts";
import { NS_PER_S, SAME_MOMENT_NS } from "../timestamps.ts";
import { CAMERA_TO_IMU } from "../transforms.ts";

/** Long enough for a glance away or a passing hand. */
const DEFAULT_MAX_CARRY_S = 0.5;

/** Frames further apart than this have lost some between them. */
const FRAME_STEP_NS = 0.1 * NS_PER_S;
/** A pose that the head's movement may have put this far off is not used. */
const MAX_DRIFT_DEG = 1;
/** Drift is judged over these shares of a pose's age: a head that sways can seem still over one. */
const DRIFT_SPAN_SHARES = [1, 1 / 3];

/** Where a pose comes from. */
export type PoseSource = "markers" | "imu-between-frames" | "imu-no-markers" | "interpolated";

/** A pose for a moment, and how far off the nearest frame that measured one is. */
export interface CarriedPose {
  pose: Pose;
  source: PoseSource;
  ageNs: number;
}

/** Why there is no pose for a moment. */
export type NoPose = "no-markers" | "no-imu" | "head-moved";

/** A `Pose` with a quaternion, to compose with the IMU's rotations. */
interface Transform {
  rotation: Quat;
  translationCm: Vector3;
}

/** A frame in which the markers gave a pose. */
interface Keyframe extends Transform {
  timeNs: number;
  frame: number;
}

function blend(from: Transform, to: Transform, fraction: number): Transform {
  return {
    rotation: quat.normalize(quat.slerp(from.rotation, to.rotation, fraction)),
    translationCm: vec3.lerp(from.translationCm, to.translationCm, fraction),
  };
}

export class PoseTrack {
  readonly #keyframes: Keyframe[] = [];
  readonly #timesNs: number[] = [];
  readonly #maxCarryNs: number;

  /** Drift is judged at `probeCm`, a point among the scene's areas. */
  constructor(private head: Head, private probeCm: Vector3, maxCarryS = DEFAULT_MAX_CARRY_S) {
    this.#maxCarryNs = maxCarryS * NS_PER_S;
  }

  /** Adds the pose that the markers gave in a frame. Frames come in the order of their times. */
  add(timeNs: number, frame: number, pose: Pose): void {
    this.#keyframes.push({ ...pose, rotation: matrixToQuat(pose.rotation), timeNs, frame });
    this.#timesNs.push(timeNs);
  }

  /** The pose at a time of the head's track, or why there is none. */
  at(timeNs: number): CarriedPose | NoPose {
    const [before, after] = this.#around(timeNs);
    const [sinceNs, untilNs] = [
      before ? timeNs - before.timeNs : Infinity,
      after ? after.timeNs - timeNs : Infinity,
    ];
    const ageNs = Math.min(sinceNs, untilNs);
    const found = ({ rotation, translationCm }: Transform, source: PoseSource): CarriedPose => ({
      pose: { rotation: quatToMatrix(rotation), translationCm },
      source: ageNs <= SAME_MOMENT_NS ? "markers" : source,
      ageNs,
    });

    if (before && after) {
      const fraction = sinceNs / (sinceNs + untilNs);
      const [early, late] = [this.#carry(before, timeNs), this.#carry(after, timeNs)];
      if (after.frame === before.frame + 1 && sinceNs + untilNs <= FRAME_STEP_NS) {
        if (early && late) return found(blend(early, late, fraction), "imu-between-frames");
        return found(blend(before, after, fraction), "interpolated");
      }
      if (early && late && sinceNs + untilNs <= 2 * this.#maxCarryNs) {
        // Blending follows a steady movement exactly, but not one that starts or stops halfway, or
        // goes there and back.
        const nearShare = Math.min(fraction, 1 - fraction);
        const driftDeg = Math.max(
          this.#apartDeg(early, late) * nearShare,
          (this.#driftDeg(fraction < 0.5 ? before : after, timeNs) ?? 0) * (1 - nearShare),
        );
        if (driftDeg > MAX_DRIFT_DEG) return "head-moved";
        return found(blend(early, late, fraction), "imu-no-markers");
      }
    }

    const nearest = sinceNs <= untilNs ? before : after;
    if (!nearest || ageNs > Math.max(this.#maxCarryNs, SAME_MOMENT_NS)) return "no-markers";
    const carried = this.#carry(nearest, timeNs);
    if (ageNs <= SAME_MOMENT_NS) return found(carried ?? nearest, "markers");
    if (!carried) return "no-imu";
    // A lone frame shows nothing of the movement, so it serves only its own surroundings.
    const driftDeg = this.#driftDeg(nearest, timeNs) ?? (ageNs <= FRAME_STEP_NS / 2 ? 0 : Infinity);
    return driftDeg > MAX_DRIFT_DEG ? "head-moved" : found(carried, "imu-no-markers");
  }

  /** The last frame up to a time, and the first after it. */
  #around(timeNs: number): (Keyframe | undefined)[] {
    const index = indexAt(this.#timesNs, timeNs),
      next = index + Number(this.#timesNs[index] === timeNs);
    return [this.#keyframes[next - 1], this.#keyframes[next]];
  }

  /** A frame's pose, turned as the camera has turned by another time; null without a sound IMU. */
  #carry(keyframe: Keyframe, timeNs: number): Transform | null {
    const [then, now] = [this.head.at(keyframe.timeNs), this.head.at(timeNs)];
    if (then.status !== "ok" || now.status !== "ok") return null;
    if (!this.head.isUnbroken(keyframe.timeNs, timeNs)) return null;
    const turn = quat.multiply(
      quat.conjugate(quat.multiply(now.orientation, CAMERA_TO_IMU)),
      quat.multiply(then.orientation, CAMERA_TO_IMU),
    );
    return {
      rotation: quat.multiply(turn, keyframe.rotation),
      translationCm: vec3.transformQuat(keyframe.translationCm, turn),
    };
  }

  /** How far apart two poses put the areas, as seen from the camera. */
  #apartDeg(one: Transform, other: Transform): number {
    const seen = ({ rotation, translationCm }: Transform): Vector3 =>
      vec3.add(vec3.transformQuat(this.probeCm, rotation), translationCm);
    return angleBetweenDeg(seen(one), seen(other));
  }

  /** The error to expect of carrying a frame's pose to a time, judged on the frame's other side. */
  #driftDeg(keyframe: Keyframe, timeNs: number): number | null {
    const ageNs = timeNs - keyframe.timeNs;
    const rates = DRIFT_SPAN_SHARES.map((share) => this.#driftDegPerNs(keyframe, -share * ageNs));
    return rates.every((rate) => rate !== null) ? Math.max(...rates) * Math.abs(ageNs) : null;
  }

  /** How quickly a carried pose drifts, between a frame and one about `offsetNs` from it. */
  #driftDegPerNs(keyframe: Keyframe, offsetNs: number): number | null {
    const around = this.#around(keyframe.timeNs + offsetNs);
    for (const other of offsetNs < 0 ? around : around.reverse()) {
      const spanNs = other ? (other.timeNs - keyframe.timeNs) * Math.sign(offsetNs) : 0;
      if (!other || spanNs <= 0 || spanNs > 2 * this.#maxCarryNs + FRAME_STEP_NS) continue;
      const carried = this.#carry(other, keyframe.timeNs);
      if (carried) return this.#apartDeg(carried, keyframe) / spanNs;
    }
    return null;
  }
}
