// Vectors and matrices in three dimensions. Vectors are columns.

/** A point or direction in space. */
export type Vector3 = [x: number, y: number, z: number];

/** A 3 × 3 matrix, row by row. */
export type Matrix3 = [Vector3, Vector3, Vector3];

/** Multiply degrees by this for radians. */
export const RADIANS_PER_DEGREE = Math.PI / 180;

/** a + b. */
export function add(a: Vector3, b: Vector3): Vector3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

/** a − b. */
export function subtract(a: Vector3, b: Vector3): Vector3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** The vector times a number. */
export function scale(v: Vector3, factor: number): Vector3 {
  return [v[0] * factor, v[1] * factor, v[2] * factor];
}

/** The scalar product. */
export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** The vector product. */
export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The length. */
export function norm(v: Vector3): number {
  return Math.sqrt(dot(v, v));
}

/** The same direction with length 1; NaN for the zero vector. */
export function normalize(v: Vector3): Vector3 {
  return scale(v, 1 / norm(v));
}

/** The angle between two directions, 0 to 180. */
export function angleBetweenDeg(a: Vector3, b: Vector3): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b)) / RADIANS_PER_DEGREE;
}

/** m v. */
export function applyMatrix(m: Matrix3, v: Vector3): Vector3 {
  return [dot(m[0], v), dot(m[1], v), dot(m[2], v)];
}

/** The transpose, which for a rotation is the inverse. */
export function transpose([a, b, c]: Matrix3): Matrix3 {
  return [[a[0], b[0], c[0]], [a[1], b[1], c[1]], [a[2], b[2], c[2]]];
}

/** a b, which applies b first. */
export function multiplyMatrices(a: Matrix3, b: Matrix3): Matrix3 {
  const columns = transpose(b);
  return [applyMatrix(columns, a[0]), applyMatrix(columns, a[1]), applyMatrix(columns, a[2])];
}
