import { UsageError } from "../errors.ts";
import { locateMarker, type MarkerCorners, type Pose } from "../core/pose.ts";
import type { Optics } from "../core/types.ts";
import { squareCorners } from "./places.ts";

/** The two poses that the picture of a square allows. */
export interface MarkerPose {
  /** The marker's number in the dictionary. */
  id: number;
  /** The better one. The marker's frame has x right, y up and z out of the print. */
  pose: Pose;
  /** The RMS distance of the corners from where that pose puts them. */
  rmsPx: number;
  /** The standard uncertainty of its rotation, given that it is the right one of the two. */
  sigmaDeg: number;
  /**
   * The marker tilted the other way about the line of sight, refined likewise. Close up, where
   * refining would lead back to `pose`, it is the plain mirror image.
   */
  alternative: { pose: Pose; rmsPx: number };
  /** Whether the two differ, and the corners are too uncertain to tell which is right. */
  isAmbiguous: boolean;
}

/**
 * The pose of one marker, by least squares on the distorted pixels. Null if the corners are no view
 * of a square's front, or lie beyond the fold of the lens curve.
 *
 * ```ts
 * const optics = { K: [[900, 0, 640], [0, 900, 360], [0, 0, 1]], D: [0, 0, 0, 0] };
 * const found = estimateMarkerPose(
 *   { id: 7, corners: [[600, 313], [676, 317], [676, 403], [600, 407]] },
 *   5,
 *   optics,
 * );
 * console.log(found?.pose.translationCm, found?.rmsPx, found?.alternative.rmsPx);
 * ```
 */
export function estimateMarkerPose(
  marker: MarkerCorners,
  sizeCm: number,
  optics: Optics,
): MarkerPose | null {
  if (!(sizeCm > 0 && sizeCm < Infinity)) {
    throw new UsageError(`A marker's size is a number of cm above zero, not ${sizeCm}.`);
  }
  return judgeMarker(marker, sizeCm, optics)?.found ?? null;
}

/** A marker's poses, and whether the picture leaves even the better one's tilt too unsure. */
export function judgeMarker(marker: MarkerCorners, sizeCm: number, optics: Optics) {
  const cornersCm = squareCorners(sizeCm);
  const verdict = locateMarker({ marker, cornersCm, toleranceCm: 0 }, optics);
  if (!verdict) return null;
  const { best: { pose, rmsPx, sigmaDeg }, mirror, isAmbiguous, isUncertain } = verdict;
  const alternative = { pose: mirror.pose, rmsPx: mirror.rmsPx };
  return { found: { id: marker.id, pose, rmsPx, sigmaDeg, alternative, isAmbiguous }, isUncertain };
}
