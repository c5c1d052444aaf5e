/** The default estimator: one robust fit over all corners, reported only if it can be trusted. */
import { unprojectPixels } from "../core/lens.ts";
import { type FitFailure, fitScene } from "../core/pose.ts";
import type { Optics } from "../core/types.ts";
import { judgeFits, type LastPose, type MarkerCorners, sightingOf } from "./judge-fit.ts";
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
export const LARGEST_SIGMA_DEG = 5;
/**
 * Two or three markers can hide a moved one by tilting the pose, and leave little error to show for
 * it. So less uncertainty is accepted from a misfit than from noise, unless a tolerance was given.
 */
const LARGEST_STRAINED_SIGMA_DEG = 1.5;

export function failedFit(failure: FitFailure, markers: readonly MarkerCorners[]): ScenePose {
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
  const { scene, optics, options } = task;
  const sightings = markers.map((marker) => {
    const { cornersCm, sizeCm } = placeOf(scene, marker.id);
    return sightingOf(marker, cornersCm, options.placeToleranceCm ?? PLACE_TOLERANCE * sizeCm);
  });
  const found = fitScene(sightings, optics);
  if (typeof found === "string") return failedFit(found, markers);

  const used = found.used.map((index) => markers[index]), usedIds = idsOf(used);
  const judged = judgeFits(found.fits, used, task.last);
  const { rivalDeg, isStrained, pictureSigmaDeg, ...reading } = judged;
  const isBent = isStrained && used.length > 1 && pictureSigmaDeg > LARGEST_STRAINED_SIGMA_DEG;
  if (isBent && options.placeToleranceCm === undefined) return failedFit("disagreement", used);
  const remedy = "come closer, or bring more markers into view";
  if (rivalDeg !== null) {
    const poses = `two poses ${rivalDeg.toFixed(0)}° apart`;
    return noPose("ambiguous", `${poses} fit ${nameMarkers(usedIds)}; ${remedy}`);
  }
  // One marker's misfit has two degrees of freedom, so a sigma from it can be twice too large.
  const limitDeg = LARGEST_SIGMA_DEG * (isStrained && used.length === 1 ? 2 : 1);
  if (!(pictureSigmaDeg <= limitDeg)) {
    return noPose("uncertain", `the tilt is unsure by more than ${limitDeg}°; ${remedy}`);
  }
  // A marker beyond the fold of the lens curve is left out through no fault of its own.
  const movedIds = idsOf(
    markers.filter(({ id, corners }) =>
      !usedIds.includes(id) && !unprojectPixels(corners, optics).includes(null)
    ),
  );
  return { status: "ok", reason: movedReason(movedIds), ...reading, usedIds, movedIds };
}
