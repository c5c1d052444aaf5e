/** The core's pose solvers. */
import * as core from "../../core-wasm/pkg/core.js";
import type { LastPose, MarkerVerdict, SceneVerdict } from "../../core-wasm/pkg/core.js";
import { UsageError } from "../errors.ts";
import type { Matrix3, Optics, Point, Vector3 } from "./types.ts";
import { lensParameters } from "./lens.ts";

export type { LastPose, NoConsensus } from "../../core-wasm/pkg/core.js";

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

/** What a pose needs of a detected marker. A `Marker` will do, or another detector's corners. */
export interface MarkerCorners {
  /** Its number in the dictionary. */
  id: number;
  /** In the picture's own, distorted pixels, clockwise from the print's top left. */
  corners: readonly Point[];
  /** The standard uncertainty of its centre. Default: 0.15, a sub-pixel detector's. */
  sigmaPx?: number;
}

/** A detected marker, where the scene has its corners, and how far from there it may be. */
export interface PlacedMarker {
  marker: MarkerCorners;
  cornersCm: readonly Vector3[];
  toleranceCm: number;
}

const DEFAULT_SIGMA_PX = 0.15;
const NUMBERS_PER_MARKER = 23;

function pack(placed: readonly PlacedMarker[]): Float64Array {
  const numbers = new Float64Array(placed.length * NUMBERS_PER_MARKER);
  let at = 0;
  for (const { marker: { id, corners, sigmaPx }, cornersCm, toleranceCm } of placed) {
    if (corners.length !== 4) throw new UsageError(`Marker ${id} needs four corners.`);
    numbers[at++] = id;
    numbers[at++] = toleranceCm;
    numbers[at++] = Number.isFinite(sigmaPx) ? sigmaPx! : DEFAULT_SIGMA_PX;
    for (let i = 0; i < 4; i++) {
      for (let axis = 0; axis < 3; axis++) numbers[at++] = cornersCm[i][axis];
      for (let axis = 0; axis < 2; axis++) numbers[at++] = corners[i][axis];
    }
  }
  return numbers;
}

/** Both poses of one marker, if its corners are a view of a square's front. */
export function locateMarker(placed: PlacedMarker, optics: Optics): MarkerVerdict | undefined {
  return core.locate_marker(pack([placed]), lensParameters(optics));
}

/** One fit over the markers that agree. `isRough` says that the places are known to be inexact. */
export function locateScene(
  placed: readonly PlacedMarker[],
  optics: Optics,
  last: LastPose | undefined,
  isRough: boolean,
): SceneVerdict {
  return core.locate_scene(pack(placed), lensParameters(optics), last, isRough);
}

/** The rotation nearest to a matrix; null unless its numbers are finite. */
export function nearestRotation(matrix: Matrix3): Matrix3 | null {
  const numbers = Array.from(core.nearest_rotation_to(Float64Array.from(matrix.flat())));
  return numbers.length === 0 ? null : [0, 3, 6].map((at) => numbers.slice(at, at + 3)) as Matrix3;
}
