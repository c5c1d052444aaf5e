// Rotations: active and right-handed. A quaternion of any length is taken as its unit quaternion.

import { type Matrix3, norm, RADIANS_PER_DEGREE, scale, type Vector3 } from "./vector.ts";

/** A rotation. The fields have names because programs disagree on their order. */
export interface Quaternion {
  /** The scalar part: the cosine of half the angle. */
  w: number;
  /** The axis's x, times the sine of half the angle. */
  x: number;
  /** The axis's y, likewise. */
  y: number;
  /** The axis's z, likewise. */
  z: number;
}

/** The length, which is 1 for a quaternion that was stored without loss. */
export function quaternionNorm({ w, x, y, z }: Quaternion): number {
  return Math.sqrt(w * w + x * x + y * y + z * z);
}

/** The same rotation with length 1; NaN for the zero quaternion. */
export function normalizeQuaternion(q: Quaternion): Quaternion {
  const length = quaternionNorm(q);
  return { w: q.w / length, x: q.x / length, y: q.y / length, z: q.z / length };
}

/** a b, which rotates by b first. */
export function multiplyQuaternions(a: Quaternion, b: Quaternion): Quaternion {
  return {
    w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
    x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
    y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
    z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
  };
}

/** The opposite rotation. */
export function invertQuaternion({ w, x, y, z }: Quaternion): Quaternion {
  return { w, x: -x, y: -y, z: -z };
}

/** The vector, rotated. */
export function rotateVector({ w, x, y, z }: Quaternion, v: Vector3): Vector3 {
  // v + w t + (x, y, z) × t, where t = 2 (x, y, z) × v for a unit quaternion.
  const twice = 2 / (w * w + x * x + y * y + z * z);
  const tx = twice * (y * v[2] - z * v[1]);
  const ty = twice * (z * v[0] - x * v[2]);
  const tz = twice * (x * v[1] - y * v[0]);
  return [
    v[0] + w * tx + y * tz - z * ty,
    v[1] + w * ty + z * tx - x * tz,
    v[2] + w * tz + x * ty - y * tx,
  ];
}

/** The rotation as a matrix. */
export function quaternionToMatrix(q: Quaternion): Matrix3 {
  const { w, x, y, z } = normalizeQuaternion(q);
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ];
}

/** A rotation matrix as a unit quaternion with w ≥ 0. */
export function matrixToQuaternion(matrix: Matrix3): Quaternion {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = matrix;
  // Row i is the quaternion times four times its own component i; the largest loses least.
  const rows = [
    [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
    [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
    [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
    [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
  ];
  const best = rows.reduce((most, row, index) => row[index] > rows[most][most] ? index : most, 0);
  const [w, x, y, z] = rows[best].map((value) => rows[best][0] < 0 ? -value : value);
  return normalizeQuaternion({ w, x, y, z });
}

/** The rotation about an axis of any length. */
export function axisAngleToQuaternion(axis: Vector3, angleDeg: number): Quaternion {
  return rotationVectorToQuaternion(scale(axis, angleDeg * RADIANS_PER_DEGREE / norm(axis)));
}

/** From OpenCV's `rvec`: the axis times the angle in radians. */
export function rotationVectorToQuaternion(vector: Vector3): Quaternion {
  const angle = norm(vector);
  const [x, y, z] = scale(vector, angle === 0 ? 0 : Math.sin(angle / 2) / angle);
  return { w: Math.cos(angle / 2), x, y, z };
}

/** To OpenCV's `rvec`, with an angle of at most π. */
export function quaternionToRotationVector({ w, x, y, z }: Quaternion): Vector3 {
  const sine = norm([x, y, z]);
  const angle = 2 * Math.atan2(sine, Math.abs(w));
  return scale([x, y, z], sine === 0 ? 0 : (w < 0 ? -angle : angle) / sine);
}

/** The angle of the rotation that takes one orientation to the other, 0 to 180. */
export function rotationBetweenDeg(a: Quaternion, b: Quaternion): number {
  const step = multiplyQuaternions(invertQuaternion(a), b);
  return norm(quaternionToRotationVector(step)) / RADIANS_PER_DEGREE;
}

/**
 * The orientation a fraction of the way from one to another, at a steady rate along the shorter
 * arc. It is right where the stored sign flips, as q and −q are one rotation.
 */
export function slerp(from: Quaternion, to: Quaternion, fraction: number): Quaternion {
  const whole = quaternionToRotationVector(multiplyQuaternions(invertQuaternion(from), to));
  const part = rotationVectorToQuaternion(scale(whole, fraction));
  return normalizeQuaternion(multiplyQuaternions(from, part));
}

/** An angle plus the whole turns that bring it nearest to `targetDeg`. */
export function nearestTurnDeg(angleDeg: number, targetDeg: number): number {
  return angleDeg + 360 * Math.round((targetDeg - angleDeg) / 360);
}
