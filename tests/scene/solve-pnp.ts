// @ts-nocheck: tests carry no type annotations.
// OpenCV 5's answer for the same corners.
import { loadOpenCv5 } from "../support/opencv.ts";

const cv = await loadOpenCv5();

/** `{ R, t }` from the method that `start` names, refined by OpenCV until it stops moving. */
export function solvePnP(points, pixels, { K, D }, start = "SOLVEPNP_SQPNP") {
  const matrix = (rows) => cv.matFromArray(rows.length, rows[0].length, cv.CV_64F, rows.flat());
  const inputs = [points, pixels, K, [D]].map(matrix);
  const [rvec, tvec, rotation] = [new cv.Mat(), new cv.Mat(), new cv.Mat()];
  cv.solvePnP(...inputs, rvec, tvec, false, cv[start]);
  for (let i = 0; i < 5; i++) cv.solvePnP(...inputs, rvec, tvec, true, cv.SOLVEPNP_ITERATIVE);
  cv.Rodrigues(rvec, rotation);
  const R = [0, 3, 6].map((row) => [...rotation.data64F.subarray(row, row + 3)]);
  const t = [...tvec.data64F];
  for (const mat of [...inputs, rvec, tvec, rotation]) mat.delete();
  return { R, t };
}

export const squareOf = (sizeCm) =>
  [[-1, 1], [1, 1], [1, -1], [-1, -1]].map(([x, y]) => [x * sizeCm / 2, y * sizeCm / 2, 0]);
