/** The default estimator: the core's one robust fit over all corners, with its verdict in words. */
import { unprojectPixels } from "../core/lens.ts";
import { type LastPose, locateScene, type MarkerCorners, type NoConsensus } from "../core/pose.ts";
import type { Optics } from "../core/types.ts";
import { type MarkerScene, placeOf } from "./places.ts";
import {
  idsOf,
  movedReason,
  nameMarkers,
  noPose,
  type ScenePose,
  type ScenePoseOptions,
} from "./scene-pose.ts";

/** All that an estimator needs beside the markers. */
export interface PoseTask {
  scene: MarkerScene;
  optics: Optics;
  options: ScenePoseOptions;
  last?: LastPose;
}

/** The default place tolerance, as a share of the marker's side. */
const PLACE_TOLERANCE = 0.05;
const SURER_POSE_REMEDY = "come closer, or bring more markers into view";

export function failedFit(failure: NoConsensus, markers: readonly MarkerCorners[]): ScenePose {
  const ids = idsOf(markers), named = nameMarkers(ids);
  if (failure === "unusable") {
    return noPose("poor-fit", `the lens model gives no pose for ${named}; check the optics`);
  }
  if (failure === "tie" && ids.length < markers.length) {
    return noPose("ambiguous", `of ${named}, one is in view twice; cover the stray copy`);
  }
  return noPose(
    "poor-fit",
    ids.length === 1
      ? `${named} does not look square; check that it is flat, and check the optics`
      : `${named} disagree; check their places and the optics, or raise the place tolerance`,
  );
}

export function fitCorners(task: PoseTask, markers: readonly MarkerCorners[]): ScenePose {
  const { scene, optics, last, options: { placeToleranceCm } } = task;
  const placed = markers.map((marker) => {
    const { cornersCm, sizeCm } = placeOf(scene, marker.id);
    return { marker, cornersCm, toleranceCm: placeToleranceCm ?? PLACE_TOLERANCE * sizeCm };
  });
  const verdict = locateScene(placed, optics, last, placeToleranceCm !== undefined);
  if (verdict.kind === "uncertain") {
    const cause = `the tilt is unsure by more than ${verdict.limitDeg}°`;
    return noPose("uncertain", `${cause}; ${SURER_POSE_REMEDY}`);
  }
  if (verdict.kind === "rejected") return failedFit(verdict.cause, markers);
  const used = verdict.used.map((index) => markers[index]), usedIds = idsOf(used);
  if (verdict.kind === "misfit") return failedFit("disagreement", used);
  if (verdict.kind === "ambiguous") {
    const poses = `two poses ${verdict.gapDeg.toFixed(0)}° apart`;
    return noPose("ambiguous", `${poses} fit ${nameMarkers(usedIds)}; ${SURER_POSE_REMEDY}`);
  }
  // A marker beyond the fold of the lens curve is left out through no fault of its own.
  const movedIds = idsOf(
    markers.filter(({ id, corners }) =>
      !usedIds.includes(id) && !unprojectPixels(corners, optics).includes(null)
    ),
  );
  const { pose, rmsPx, sigmaDeg, sigmaCm } = verdict.reading, reason = movedReason(movedIds);
  return { status: "ok", reason, pose, rmsPx, sigmaDeg, sigmaCm, usedIds, movedIds };
}
