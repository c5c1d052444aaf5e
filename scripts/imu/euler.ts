// Neon's Euler angles: R = Rz(yaw) Rx(pitch) Ry(roll), which is not the order used in aviation.

import type { Quaternion } from "../core/types.ts";
import { eulerAnglesDeg, eulerToQuat, quatToMatrix, toQuaternion } from "../math/rigid.ts";
import { checkedQuat, mapOne, type OneOrSeries, type ResultFor } from "./series.ts";

/** A head's orientation in Neon's convention: yaw about z, then pitch about x, then roll about y. */
export interface NeonEulerAngles {
  /** From −180 to 180; positive with the head tilted to the right. */
  rollDeg: number;
  /** From −90 to 90; positive looking up. */
  pitchDeg: number;
  /** From −180 to 180; 0 is north, positive turned to the left. */
  yawDeg: number;
}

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
    const [pitchDeg, rollDeg, yawDeg] = eulerAnglesDeg(quatToMatrix(checkedQuat(q)), "zxy");
    return { rollDeg, pitchDeg, yawDeg };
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
  return mapOne(angles, ({ rollDeg, pitchDeg, yawDeg }: NeonEulerAngles) => {
    return toQuaternion(eulerToQuat([pitchDeg, rollDeg, yawDeg], "zxy"));
  });
}
