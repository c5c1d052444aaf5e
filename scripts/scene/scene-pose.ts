/** What is said about a scene's pose in one frame, and the options for finding it. */
import { UsageError } from "../errors.ts";
import type { Pose } from "../core/pose.ts";
import { listed } from "../formats/listed.ts";
import { type ConsistencyTolerances, resolveTolerances } from "./consistency.ts";
import type { MarkerScene } from "./places.ts";
import { spansAxes } from "./pose-formulas.ts";

/** `ok`, or why a frame has no pose. */
export type PoseStatus =
  | "ok"
  | "no-markers"
  | "too-few-markers"
  | "ambiguous"
  | "uncertain"
  | "poor-fit"
  | "missing-frame"
  | "damaged-frame"
  | "excluded";

/** One robust fit over all corners, or one of the three formulas on the markers' own poses. */
export type PoseEstimator = "corners" | "single" | "average" | "axis";

export const POSE_ESTIMATORS: readonly PoseEstimator[] = ["corners", "single", "average", "axis"];

/** How to find a scene's pose. The two consistency tolerances serve the three formulas only. */
export interface ScenePoseOptions extends ConsistencyTolerances {
  /** Default: `corners`. */
  estimator?: PoseEstimator;
  /** How far a marker may be from its stated place. Default: 5% of its side. */
  placeToleranceCm?: number;
  /** For `axis`. Default: the three markers in view that make the largest triangle. */
  axisIds?: [origin: number, horizontal: number, vertical: number];
}

/** A scene's pose in one frame. Unless `status` is `ok`, the pose and its figures are null. */
export interface ScenePose {
  /** `ok`, or why there is no pose. */
  status: PoseStatus;
  /** In words: why there is no pose, or which markers were left out. Empty when all is well. */
  reason: string;
  /** From the scene's frame to the camera's. */
  pose: Pose | null;
  /** The RMS distance of the used corners from where the pose puts them. */
  rmsPx: number | null;
  /** The standard uncertainty of the rotation. A formula leaves it null if `corners` has no pose. */
  sigmaDeg: number | null;
  /** The standard uncertainty of the translation, likewise. */
  sigmaCm: number | null;
  /** The markers that the pose rests on. */
  usedIds: number[];
  /** The markers in view that were left out, as they are not where the scene has them. */
  movedIds: number[];
}

export function noPose(status: Exclude<PoseStatus, "ok">, reason: string): ScenePose {
  const figures = { rmsPx: null, sigmaDeg: null, sigmaCm: null };
  return { status, reason, pose: null, ...figures, usedIds: [], movedIds: [] };
}

/** The ids of some markers, each once and in order. */
export function idsOf(markers: readonly { id: number }[]): number[] {
  return [...new Set(markers.map(({ id }) => id))].sort((a, b) => a - b);
}

/** Such as "marker 3" or "markers 3, 4". */
export function nameMarkers(ids: readonly number[]): string {
  return `${ids.length === 1 ? "marker" : "markers"} ${listed(ids, 12)}`;
}

export function movedReason(ids: readonly number[]): string {
  return ids.length === 0 ? "" : `left out as moved: ${nameMarkers(ids)}`;
}

export function checkPoseOptions(scene: MarkerScene, options: ScenePoseOptions): void {
  const { estimator = "corners", placeToleranceCm = 1, axisIds } = options;
  resolveTolerances(options);
  if (!POSE_ESTIMATORS.includes(estimator)) {
    throw new UsageError(`"${estimator}" is no estimator. Use ${POSE_ESTIMATORS.join(", ")}.`);
  }
  if (!(placeToleranceCm > 0)) throw new UsageError("The place tolerance must be above zero.");
  if (!axisIds) return;
  const centers = axisIds.flatMap((id) => [scene.places.get(id)?.translationCm].filter((c) => !!c));
  if (axisIds.length !== 3 || centers.length !== 3 || !spansAxes(centers)) {
    throw new UsageError(
      `The axis markers (${axisIds.join(", ")}) must be three that are not on one line. ` +
        `The scene has ${nameMarkers([...scene.places.keys()])}.`,
    );
  }
}
