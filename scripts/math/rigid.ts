/**
 * Rotations and poses. The arithmetic is wgpu-matrix's, on plain arrays of doubles; this file takes
 * the library's public shapes to it and back. Rotations are active and right-handed.
 */
import { mat4n as mat4, quatn as quat, vec3n as vec3 } from "npm:wgpu-matrix@3.4.2";
import type { Pose } from "../core/pose.ts";
import type { Matrix3, Quaternion, Vector3 } from "../core/types.ts";
import { RADIANS_PER_DEGREE } from "./degrees.ts";

export { quat, vec3 };

/** A unit quaternion as `quat` takes it: x, y, z, w. */
export type Quat = number[];

/** With the cosine of the second Euler angle below this, the other two turn about one axis. */
const GIMBAL_LOCK = 1e-8;

/** A quaternion of any length as a unit one; NaN for the zero quaternion. */
export function toQuat({ w, x, y, z }: Quaternion): Quat {
  const q = [x, y, z, w];
  return quat.divScalar(q, quat.length(q), q);
}

export function toQuaternion([x, y, z, w]: Quat): Quaternion {
  return { w, x, y, z };
}

function toMat4([x, y, z]: Matrix3): number[] {
  return [x[0], y[0], z[0], 0, x[1], y[1], z[1], 0, x[2], y[2], z[2], 0, 0, 0, 0, 1];
}

function toMatrix3(m: number[]): Matrix3 {
  return [[m[0], m[4], m[8]], [m[1], m[5], m[9]], [m[2], m[6], m[10]]];
}

export function quatToMatrix(q: Quat): Matrix3 {
  return toMatrix3(mat4.fromQuat(q));
}

/** Of q and −q, which are one rotation, the one with w ≥ 0. */
export function matrixToQuat(rotation: Matrix3): Quat {
  const q = quat.normalize(quat.fromMat(toMat4(rotation)));
  return q[3] < 0 ? quat.scale(q, -1) : q;
}

export function rotate([x, y, z]: Matrix3, vector: Vector3): Vector3 {
  return [vec3.dot(x, vector), vec3.dot(y, vector), vec3.dot(z, vector)];
}

function transpose(matrix: Matrix3): Matrix3 {
  const m = toMat4(matrix);
  return toMatrix3(mat4.transpose(m, m));
}

/** Where a pose takes a point: for a scene's pose, from the scene to the camera's frame. */
export function applyPose({ rotation, translationCm }: Pose, pointCm: Vector3): Vector3 {
  const rotated = rotate(rotation, pointCm);
  return vec3.add(rotated, translationCm, rotated);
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
  return { rotation, translationCm: vec3.negate(rotate(rotation, pose.translationCm)) };
}

/** The pose that applies `first` and then `second`. */
export function composePoses(first: Pose, second: Pose): Pose {
  return {
    rotation: toMatrix3(mat4.multiply(toMat4(second.rotation), toMat4(first.rotation))),
    translationCm: applyPose(second, first.translationCm),
  };
}

/** The rotation with x along `right` and y leaning towards `up`; null if the two span no plane. */
export function rotationAlong(right: Vector3, up: Vector3): Matrix3 | null {
  const x: Vector3 = vec3.normalize(right), z: Vector3 = vec3.normalize(vec3.cross(right, up));
  return vec3.length(z) > 0 ? transpose([x, vec3.cross(z, x), z]) : null;
}

export function meanPoint(points: readonly Vector3[]): Vector3 {
  return vec3.divScalar(points.reduce((sum, point) => vec3.add(sum, point)), points.length);
}

/** From 0 to 180. `vec3.angle` and `quat.angle` can give NaN for two that are equal. */
export function angleBetweenDeg(a: Vector3, b: Vector3): number {
  return Math.atan2(vec3.length(vec3.cross(a, b)), vec3.dot(a, b)) / RADIANS_PER_DEGREE;
}

/** The angle of the rotation from one orientation to the other. */
export function turnBetweenDeg(a: Matrix3, b: Matrix3): number {
  const turn = quat.multiply(quat.conjugate(matrixToQuat(a)), matrixToQuat(b));
  return 2 * Math.atan2(vec3.length(turn), Math.abs(turn[3])) / RADIANS_PER_DEGREE;
}

/** Turns about the moving axes in an order: `xyz` is Rx · Ry · Rz. The angles are x, y and z. */
export function eulerToQuat(anglesDeg: Vector3, order: "xyz" | "zxy"): Quat {
  const [x, y, z] = vec3.scale(anglesDeg, RADIANS_PER_DEGREE);
  return quat.fromEuler(x, y, z, order);
}

/** The inverse of {@link eulerToQuat}. Where the second turn is ±90°, the third is 0. */
export function eulerAnglesDeg(m: Matrix3, order: "xyz" | "zxy"): Vector3 {
  const [i, j, k] = order === "xyz" ? [0, 1, 2] : [2, 0, 1];
  const cosine = Math.hypot(m[i][i], m[i][j]), isLocked = cosine < GIMBAL_LOCK;
  const angles: Vector3 = [0, 0, 0];
  angles[i] = isLocked ? Math.atan2(m[k][j], m[j][j]) : Math.atan2(-m[j][k], m[k][k]);
  angles[j] = Math.atan2(m[i][k], cosine);
  angles[k] = isLocked ? 0 : Math.atan2(-m[i][j], m[i][i]);
  return vec3.divScalar(angles, RADIANS_PER_DEGREE);
}
