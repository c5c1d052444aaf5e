// Neon's Euler angles: R = Rz(yaw) Rx(pitch) Ry(roll), which is not the order used in aviation.

import {
  axisAngleToQuaternion,
  multiplyQuaternions,
  type Quaternion,
  quaternionToMatrix,
} from "../core/rotation.ts";
import { RADIANS_PER_DEGREE } from "../core/vector.ts";
import { checkOrientation, mapOne, type OneOrSeries, type ResultFor } from "./series.ts";

/** A head's orientation in Neon's convention: yaw about z, then pitch about x, then roll about y. */
export interface NeonEulerAngles {
  /** From −180 to 180; positive with the head tilted to the right. */
  rollDeg: number;
  /** From −90 to 90; positive looking up. */
  pitchDeg: number;
  /** From −180 to 180; 0 is north, positive turned to the left. */
  yawDeg: number;
}

/** With the cosine of the pitch below this, roll and yaw turn about one axis. */
const GIMBAL_LOCK = 1e-9;

/**
 * Roll, pitch and yaw as in `imu.csv`. Straight up or down, the whole turn counts as yaw.
 *
 * ```ts
 * const facingWest = { w: Math.SQRT1_2, x: 0, y: 0, z: Math.SQRT1_2 };
 * console.log(quaternionToNeonEuler(facingWest).yawDeg); // 90
 * ```
 */
export function quaternionToNeonEuler<Orientation extends OneOrSeries<Quaternion>>(
  orientation: Orientation,
): ResultFor<Orientation, NeonEulerAngles> {
  return mapOne(orientation, (q: Quaternion) => {
    const [[xx, xy], [yx, yy], [zx, zy, zz]] = quaternionToMatrix(checkOrientation(q));
    const level = Math.sqrt(xy * xy + yy * yy);
    const isLocked = level < GIMBAL_LOCK;
    return {
      rollDeg: isLocked ? 0 : Math.atan2(-zx, zz) / RADIANS_PER_DEGREE,
      pitchDeg: Math.atan2(zy, level) / RADIANS_PER_DEGREE,
      yawDeg: (isLocked ? Math.atan2(yx, xx) : Math.atan2(-xy, yy)) / RADIANS_PER_DEGREE,
    };
  });
}

/**
 * The orientation that has this roll, pitch and yaw in Neon's convention.
 *
 * ```ts
 * console.log(neonEulerToQuaternion({ rollDeg: 0, pitchDeg: 10, yawDeg: 90 }));
 * ```
 */
export function neonEulerToQuaternion<Angles extends OneOrSeries<NeonEulerAngles>>(
  angles: Angles,
): ResultFor<Angles, Quaternion> {
  return mapOne(angles, ({ rollDeg, pitchDeg, yawDeg }: NeonEulerAngles) =>
    [
      axisAngleToQuaternion([0, 0, 1], yawDeg),
      axisAngleToQuaternion([1, 0, 0], pitchDeg),
      axisAngleToQuaternion([0, 1, 0], rollDeg),
    ].reduce(multiplyQuaternions));
}
