/** The core's pose solvers. They fit; whether to trust a fit is decided in `scripts/scene`. */
import * as core from "../../core-wasm/pkg/core.js";
import { UsageError } from "../errors.ts";
import type { Matrix3, Vector3 } from "./vector.ts";
import { lensParameters } from "./lens.ts";
import type { Optics, Point } from "./types.ts";

/**
 * Where a scene or a marker is: `camera = rotation · point + translationCm`. The camera's frame is
 * OpenCV's, with x right, y down and z forward.
 */
export interface Pose {
  /** A true rotation. */
  rotation: Matrix3;
  /** Where the origin is in the camera's frame. */
  translationCm: Vector3;
}

/** One marker: where the scene has its corners, and where the picture has them. */
export interface Sighting {
  id: number;
  cornersCm: readonly Vector3[];
  cornersPx: readonly Point[];
  /** How far the marker may be from its stated place. */
  toleranceCm: number;
  /** The error that the lens model and the detector may cause by themselves. */
  slackPx: number;
}

/** A minimum of the squared pixel errors. */
export interface PoseFit {
  pose: Pose;
  /** The sum of the squared errors, in px². */
  squares: number;
  /** The rotation's standard uncertainty for an error of one pixel in each coordinate. */
  radiansPerPx: number;
  /** The translation's, likewise. */
  cmPerPx: number;
}

/** The best fit, then its mirror image about the line of sight, refined. They may be the same. */
export type FitPair = [best: PoseFit, mirror: PoseFit];

/** In the order of the core's `Failure`. */
const FAILURES = ["unusable", "disagreement", "tie"] as const;

/** Why the core found no pose. */
export type FitFailure = typeof FAILURES[number];

const SIGHTING_LENGTH = 23;
const FIT_LENGTH = 15;

function flatten(sightings: readonly Sighting[]): Float64Array {
  const numbers = new Float64Array(sightings.length * SIGHTING_LENGTH);
  let at = 0;
  for (const { id, toleranceCm, slackPx, cornersCm, cornersPx } of sightings) {
    numbers[at++] = id;
    numbers[at++] = toleranceCm;
    numbers[at++] = slackPx;
    if (cornersPx.length !== 4) throw new UsageError(`Marker ${id} needs four corners.`);
    for (let i = 0; i < 4; i++) {
      const point = cornersCm[i], pixel = cornersPx[i];
      numbers[at++] = point[0];
      numbers[at++] = point[1];
      numbers[at++] = point[2];
      numbers[at++] = pixel[0];
      numbers[at++] = pixel[1];
    }
  }
  return numbers;
}

function vectorAt(numbers: Float64Array, at: number): Vector3 {
  return [numbers[at], numbers[at + 1], numbers[at + 2]];
}

function matrixAt(numbers: Float64Array, at: number): Matrix3 {
  return [vectorAt(numbers, at), vectorAt(numbers, at + 3), vectorAt(numbers, at + 6)];
}

function fitsIn(numbers: Float64Array): FitPair {
  const fitAt = (at: number): PoseFit => ({
    pose: { rotation: matrixAt(numbers, at), translationCm: vectorAt(numbers, at + 9) },
    squares: numbers[at + 12],
    radiansPerPx: numbers[at + 13],
    cmPerPx: numbers[at + 14],
  });
  return [fitAt(1), fitAt(1 + FIT_LENGTH)];
}

/** Both poses of one marker. Where there is one minimum only, the second is left unrefined. */
export function fitMarker(
  sighting: Sighting,
  optics: Optics,
): { fits: FitPair; hasTwoMinima: boolean } | null {
  const numbers = core.fit_marker_poses(flatten([sighting]), lensParameters(optics));
  return numbers.length === 0 ? null : { fits: fitsIn(numbers), hasTwoMinima: numbers[0] === 1 };
}

/** One fit over the corners of the markers that agree, with the indices of those markers. */
export function fitScene(
  sightings: readonly Sighting[],
  optics: Optics,
): { fits: FitPair; used: number[] } | FitFailure {
  const numbers = core.fit_scene_pose(flatten(sightings), lensParameters(optics));
  if (numbers[0] !== 0) return FAILURES[numbers[0] - 1];
  return { fits: fitsIn(numbers), used: Array.from(numbers.subarray(1 + 2 * FIT_LENGTH)) };
}

/** The rotation nearest to a matrix; null unless its numbers are finite. */
export function nearestRotation(matrix: Matrix3): Matrix3 | null {
  const numbers = core.nearest_rotation_to(Float64Array.from(matrix.flat()));
  return numbers.length === 0 ? null : matrixAt(numbers, 0);
}
