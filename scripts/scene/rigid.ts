/** Arithmetic on poses. */
import { matrixToQuaternion, rotationBetweenDeg } from "../core/rotation.ts";
import {
  add,
  applyMatrix,
  cross,
  type Matrix3,
  multiplyMatrices,
  normalize,
  RADIANS_PER_DEGREE,
  scale,
  transpose,
  type Vector3,
} from "../core/vector.ts";
import type { Pose } from "../core/pose.ts";

/** Where a pose takes a point: for a scene's pose, from the scene to the camera's frame. */
export function applyPose({ rotation, translationCm }: Pose, pointCm: Vector3): Vector3 {
  return add(applyMatrix(rotation, pointCm), translationCm);
}

/**
 * The opposite map. The inverse of a scene's pose has the camera's position as its translation.
 *
 * ```ts
 * const { translationCm } = invertPose({
 *   rotation: [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
 *   translationCm: [0, 0, 80],
 * });
 * console.log(translationCm); // The camera is 80 cm in front of the scene.
 * ```
 */
export function invertPose(pose: Pose): Pose {
  const rotation = transpose(pose.rotation);
  return { rotation, translationCm: scale(applyMatrix(rotation, pose.translationCm), -1) };
}

/** The pose that applies `first` and then `second`. */
export function composePoses(first: Pose, second: Pose): Pose {
  return {
    rotation: multiplyMatrices(second.rotation, first.rotation),
    translationCm: applyPose(second, first.translationCm),
  };
}

/** The angle of the rotation from one orientation to the other. */
export function turnBetweenDeg(a: Matrix3, b: Matrix3): number {
  return rotationBetweenDeg(matrixToQuaternion(a), matrixToQuaternion(b));
}

/** The rotation whose x axis is along `right` and whose y axis leans towards `up`. */
export function rotationAlong(right: Vector3, up: Vector3): Matrix3 {
  const x = normalize(right), z = normalize(cross(right, up));
  return transpose([x, cross(z, x), z]);
}

export function meanPoint(points: readonly Vector3[]): Vector3 {
  return scale(points.reduce(add), 1 / points.length);
}

/** Rx(a) · Ry(b) · Rz(c), which is how a scene's JSON gives a rotation. */
export function rotationFromAngles(anglesDeg: Vector3): Matrix3 {
  const [ca, cb, cc] = anglesDeg.map((angle) => Math.cos(angle * RADIANS_PER_DEGREE));
  const [sa, sb, sc] = anglesDeg.map((angle) => Math.sin(angle * RADIANS_PER_DEGREE));
  return [
    [cb * cc, -cb * sc, sb],
    [ca * sc + sa * sb * cc, ca * cc - sa * sb * sc, -sa * cb],
    [sa * sc - ca * sb * cc, sa * cc + ca * sb * sc, ca * cb],
  ];
}

/** The inverse of {@link rotationFromAngles}. Where b is ±90°, c is 0. */
export function anglesOfRotation([x, y, z]: Matrix3): Vector3 {
  const cosineB = Math.hypot(x[0], x[1]);
  const [a, c] = cosineB < 1e-8
    ? [Math.atan2(z[1], y[1]), 0]
    : [Math.atan2(-y[2], z[2]), Math.atan2(-x[1], x[0])];
  return scale([a, Math.atan2(x[2], cosineB), c], 1 / RADIANS_PER_DEGREE);
}
