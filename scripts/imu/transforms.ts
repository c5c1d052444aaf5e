// Between Neon's three frames, all right-handed:
//   scene camera: x right, y down, z forward
//   IMU:          x right, y forward, z up
//   world:        x east, y magnetic north, z up, with its origin at the IMU
// An orientation is the quaternion of imu.csv, which rotates from the IMU's frame to the world's.

import type { Quaternion, Vector3 } from "../core/types.ts";
import { eulerToQuat, type Quat, vec3 } from "../math/rigid.ts";
import { mapOne, mapOriented, type OneOrSeries, type ResultFor } from "./series.ts";
import { type SphericalAngles, sphericalToSceneCamera } from "./spherical.ts";

/** The vendor's figure: the camera looks 12° below the IMU's heading. */
export const CAMERA_TO_IMU: Quat = eulerToQuat([-102, 0, 0], "xyz");
/** The vendor's figure for where the camera sits in the IMU's frame. */
const CAMERA_IN_IMU_MM: Vector3 = [0, -1.3, -6.62];
/** The axis of the IMU along which the head points. */
export const FORWARD: Vector3 = [0, 1, 0];

/** One eye, in the scene camera's frame or the world's. */
export interface EyeState {
  /** The centre of the eyeball. */
  centerMm: Vector3;
  /** The direction of its optical axis. */
  axis: Vector3;
}

/**
 * A vector in the IMU's frame, as seen in the world.
 *
 * ```ts
 * const facingWest = { w: Math.SQRT1_2, x: 0, y: 0, z: Math.SQRT1_2 };
 * console.log(imuToWorld([0, 1, 0], facingWest)); // [-1, 0, 0]
 * console.log(imuToWorld([0, 1, 0], [facingWest, null])); // a series in, a series out
 * ```
 */
export function imuToWorld<
  Vector extends OneOrSeries<Vector3>,
  Orientation extends OneOrSeries<Quaternion>,
>(vector: Vector, orientation: Orientation): ResultFor<Vector | Orientation, Vector3> {
  return mapOriented(vector, orientation, toWorld);
}

/**
 * Where the IMU points: its forward axis as a unit vector in the world.
 *
 * ```ts
 * console.log(headingInWorld({ w: 1, x: 0, y: 0, z: 0 })); // [0, 1, 0]: north
 * ```
 */
export function headingInWorld<Orientation extends OneOrSeries<Quaternion>>(
  orientation: Orientation,
): ResultFor<Orientation, Vector3> {
  return imuToWorld(FORWARD, orientation);
}

/**
 * The measured acceleration in the world: (0, 0, 1) g at rest, unless gravity is removed.
 *
 * ```ts
 * const level = { w: 1, x: 0, y: 0, z: 0 };
 * console.log(accelerationInWorld([0, 0, 1], level, { removeGravity: true })); // [0, 0, 0]
 * ```
 */
export function accelerationInWorld<
  Acceleration extends OneOrSeries<Vector3>,
  Orientation extends OneOrSeries<Quaternion>,
>(
  accelerationG: Acceleration,
  orientation: Orientation,
  options: { removeGravity?: boolean } = {},
): ResultFor<Acceleration | Orientation, Vector3> {
  const offsetG: Vector3 = [0, 0, options.removeGravity ? -1 : 0];
  const convert = (g: Vector3, q: Quat): Vector3 => vec3.add(toWorld(g, q), offsetG);
  return mapOriented(accelerationG, orientation, convert);
}

/**
 * A point in the scene camera's frame, in the IMU's. `shiftMm` is where the camera sits in the
 * IMU's frame, by default (0, −1.3, −6.62); for a direction, give (0, 0, 0).
 *
 * ```ts
 * console.log(sceneCameraToImu([0, 0, 0])); // [0, -1.3, -6.62]
 * ```
 */
export function sceneCameraToImu<Point extends OneOrSeries<Vector3>>(
  pointMm: Point,
  shiftMm: Vector3 = CAMERA_IN_IMU_MM,
): ResultFor<Point, Vector3> {
  return mapOne(pointMm, (point: Vector3) => pointToImu(point, shiftMm));
}

/**
 * A point in the scene camera's frame, in the world. `shiftMm` is as for `sceneCameraToImu`.
 *
 * ```ts
 * console.log(sceneCameraToWorld([0, 0, 500], { w: 1, x: 0, y: 0, z: 0 }));
 * ```
 */
export function sceneCameraToWorld<
  Point extends OneOrSeries<Vector3>,
  Orientation extends OneOrSeries<Quaternion>,
>(
  pointMm: Point,
  orientation: Orientation,
  shiftMm: Vector3 = CAMERA_IN_IMU_MM,
): ResultFor<Point | Orientation, Vector3> {
  return mapOriented(pointMm, orientation, (p: Vector3, q) => toWorld(pointToImu(p, shiftMm), q));
}

/**
 * A direction in the scene camera's frame, in the world. It is only turned, never shifted.
 *
 * ```ts
 * console.log(sceneCameraDirectionToWorld([1, 0, 0], { w: 1, x: 0, y: 0, z: 0 })); // east
 * ```
 */
export function sceneCameraDirectionToWorld<
  Direction extends OneOrSeries<Vector3>,
  Orientation extends OneOrSeries<Quaternion>,
>(direction: Direction, orientation: Orientation): ResultFor<Direction | Orientation, Vector3> {
  return mapOriented(direction, orientation, directionToWorld);
}

/**
 * An eye of `3d_eye_states.csv` in the world: its centre as a point, its axis as a direction.
 *
 * ```ts
 * const level = { w: 1, x: 0, y: 0, z: 0 };
 * console.log(eyeStateToWorld({ centerMm: [-31, 15, -35], axis: [0, 0, 1] }, level));
 * ```
 */
export function eyeStateToWorld<
  Eye extends OneOrSeries<EyeState>,
  Orientation extends OneOrSeries<Quaternion>,
>(eye: Eye, orientation: Orientation): ResultFor<Eye | Orientation, EyeState> {
  return mapOriented(eye, orientation, eyeToWorld);
}

/**
 * The elevation and azimuth of `gaze.csv` as a unit vector in the world.
 *
 * ```ts
 * import { gazeToWorld, worldToSpherical } from "./mod.ts";
 * const gaze = gazeToWorld({ elevationDeg: 0, azimuthDeg: 0 }, { w: 1, x: 0, y: 0, z: 0 });
 * console.log(worldToSpherical(gaze).elevationDeg); // -12, as the camera looks down a little
 * ```
 */
export function gazeToWorld<
  Angles extends OneOrSeries<SphericalAngles>,
  Orientation extends OneOrSeries<Quaternion>,
>(gaze: Angles, orientation: Orientation): ResultFor<Angles | Orientation, Vector3> {
  const convert = (angles: SphericalAngles, q: Quat) =>
    directionToWorld(sphericalToSceneCamera(angles), q);
  return mapOriented(gaze, orientation, convert);
}

export function toWorld(vector: Vector3, orientation: Quat): Vector3 {
  return vec3.transformQuat(vector, orientation);
}

function pointToImu(pointMm: Vector3, shiftMm: Vector3): Vector3 {
  return vec3.add(vec3.transformQuat(pointMm, CAMERA_TO_IMU), shiftMm);
}

export function directionToWorld(direction: Vector3, orientation: Quat): Vector3 {
  return toWorld(vec3.transformQuat(direction, CAMERA_TO_IMU), orientation);
}

export function eyeToWorld({ centerMm, axis }: EyeState, orientation: Quat): EyeState {
  return {
    centerMm: toWorld(pointToImu(centerMm, CAMERA_IN_IMU_MM), orientation),
    axis: directionToWorld(axis, orientation),
  };
}
