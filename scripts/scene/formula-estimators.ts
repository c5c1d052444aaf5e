/** The estimators `single`, `average` and `axis`: which markers each takes, and when none. */
import type { Point } from "../core/types.ts";
import { applyPose, composePoses, turnBetweenDeg, vec3 } from "../math/rigid.ts";
import { projectRays } from "../core/lens.ts";
import type { MarkerCorners, Pose } from "../core/pose.ts";
import { checkMarkerConsistency, type InconsistentPair, resolveTolerances } from "./consistency.ts";
import { failedFit, fitCorners, type PoseTask } from "./fit-corners.ts";
import { judgeMarker, type MarkerPose } from "./marker-pose.ts";
import { placeOf } from "./places.ts";
import { poseFromAxisMarkers, poseFromMarkers, spansAxes } from "./pose-formulas.ts";
import { idsOf, movedReason, nameMarkers, noPose, type ScenePose } from "./scene-pose.ts";

type Posed = MarkerPose & { marker: MarkerCorners; isUncertain: boolean };

/** Among how many markers the largest triangle is sought. */
const AXIS_CANDIDATES = 12;

/** The markers whose id is seen once, the best rotation first. */
function posedMarkers({ scene, optics }: PoseTask, markers: readonly MarkerCorners[]): Posed[] {
  return [...Map.groupBy(markers, ({ id }) => id).values()].flatMap(([marker, twin]) => {
    if (twin) return [];
    const judged = judgeMarker(marker, placeOf(scene, marker.id).sizeCm, optics);
    return judged ? [{ ...judged.found, marker, isUncertain: judged.isUncertain }] : [];
  }).sort((a, b) => a.sigmaDeg - b.sigmaDeg);
}

function inconsistency({ ids, distance, rotation }: InconsistentPair): ScenePose {
  const how = distance
    ? `are ${distance.seenCm.toFixed(1)} cm apart instead of ${distance.expectedCm.toFixed(1)}`
    : `are turned ${rotation?.errorDeg.toFixed(1)}° from their places`;
  return noPose("poor-fit", `${nameMarkers(ids)} ${how}; check the scene and the tolerances`);
}

function reading({ scene, optics }: PoseTask, pose: Pose, used: Posed[]): ScenePose {
  const points = used.flatMap(({ id }) => placeOf(scene, id).cornersCm)
    .map((corner) => applyPose(pose, corner));
  const projected = projectRays(points.map(([x, y, z]): Point => [x / z, y / z]), optics);
  const squares = used.flatMap(({ marker }) => marker.corners)
    .reduce((sum, [x, y], i) => sum + (x - projected[i][0]) ** 2 + (y - projected[i][1]) ** 2, 0);
  const figures = { rmsPx: Math.sqrt(squares / points.length), sigmaDeg: null, sigmaCm: null };
  return { status: "ok", reason: "", pose, ...figures, usedIds: idsOf(used), movedIds: [] };
}

/** Each ambiguous marker takes the side that the fit of all corners supports, or is set aside. */
function decided(task: PoseTask, posed: Posed[], guide?: Pose | null): Posed[] {
  return posed.flatMap((marker) => {
    if (!marker.isAmbiguous) return [marker];
    if (!guide) return [];
    const { rotation } = composePoses(placeOf(task.scene, marker.id), guide);
    const offDeg = ({ pose }: { pose: Pose }) => turnBetweenDeg(pose.rotation, rotation);
    return offDeg(marker) <= offDeg(marker.alternative)
      ? marker
      : { ...marker, ...marker.alternative };
  });
}

function fromRotations(task: PoseTask, posed: Posed[], guide?: Pose | null): ScenePose {
  const { scene, options } = task;
  const sure = decided(task, posed, guide).filter(({ isUncertain }) => !isUncertain);
  if (sure.length < 2) return fitCorners(task, [(sure[0] ?? posed[0]).marker]);
  const { consistent, inconsistent, failures } = checkMarkerConsistency(scene, sure, options);
  if (consistent.length === 0) return inconsistency(failures[0]);

  // Two groups can each agree within themselves, and not with the other.
  const { angleToleranceDeg, distanceToleranceCm } = resolveTolerances(options);
  const [split] = checkMarkerConsistency(scene, consistent, {
    angleToleranceDeg: 2 * angleToleranceDeg,
    distanceToleranceCm: 2 * distanceToleranceCm,
  }).failures;
  if (split) return inconsistency(split);

  const used = options.estimator === "single" ? consistent.slice(0, 1) : consistent;
  return { ...reading(task, poseFromMarkers(scene, used), used), movedIds: idsOf(inconsistent) };
}

/** The three with the largest triangle, beginning at the corner opposite its longest side. */
function widestCorner({ scene }: PoseTask, posed: Posed[]): Posed[] {
  const few = posed.slice(0, AXIS_CANDIDATES);
  const centers = few.map(({ id }) => placeOf(scene, id).translationCm);
  let widest: Posed[] = [], largest = 0;
  for (const [o, origin] of centers.entries()) {
    const arms = centers.map((center) => vec3.subtract(center, origin));
    for (const [h, first] of arms.entries()) {
      for (const [v, second] of arms.entries()) {
        const area = vec3.length(vec3.cross(first, second));
        const isOrdered = vec3.length(second) <= vec3.length(first) &&
          vec3.length(first) <= vec3.distance(first, second) + 1e-9;
        if (area > largest && isOrdered) [widest, largest] = [[few[o], few[h], few[v]], area];
      }
    }
  }
  return widest;
}

function fromAxes(task: PoseTask, posed: Posed[]): ScenePose {
  const { scene, options: { axisIds, distanceToleranceCm } } = task;
  const three = axisIds?.flatMap((id) => posed.filter((marker) => marker.id === id)) ??
    widestCorner(task, posed);
  const isCorner = three.length === 3 &&
    spansAxes(three.map(({ id }) => placeOf(scene, id).translationCm)) &&
    spansAxes(three.map(({ pose }) => pose.translationCm));
  if (!isCorner) {
    const wanted = axisIds ? nameMarkers(axisIds) : "three markers that are not on one line";
    return noPose("too-few-markers", `the axis estimator needs ${wanted}`);
  }
  const tolerances = { angleToleranceDeg: Infinity, distanceToleranceCm };
  const [failure] = checkMarkerConsistency(scene, three, tolerances).failures;
  if (failure) return inconsistency(failure);
  return reading(task, poseFromAxisMarkers(scene, three[0], three[1], three[2]), three);
}

export function estimateByFormula(task: PoseTask, markers: readonly MarkerCorners[]): ScenePose {
  const posed = posedMarkers(task, markers);
  if (posed.length === 0) {
    return failedFit(idsOf(markers).length < markers.length ? "tie" : "unusable", markers);
  }
  // The pairwise check passes a marker that slid round another, which the fit of all does not.
  const { estimator, distanceToleranceCm, placeToleranceCm = distanceToleranceCm } = task.options;
  const guide = posed.length > 1
    ? fitCorners({ ...task, options: { placeToleranceCm } }, posed.map(({ marker }) => marker))
    : undefined;
  const leftOut = guide?.movedIds ?? [];
  const kept = posed.filter(({ id }) => !leftOut.includes(id));
  const found = estimator === "axis"
    ? fromAxes(task, kept)
    : fromRotations(task, kept, guide?.pose);
  const movedIds = [...leftOut, ...found.movedIds].sort((a, b) => a - b);
  const reason = [found.reason, movedReason(movedIds)].filter(Boolean).join("; ");
  // A formula has no covariance, but it is as far from the truth as from the fit of all corners.
  if (found.pose && found.sigmaDeg === null && guide?.pose) {
    const gapDeg = turnBetweenDeg(found.pose.rotation, guide.pose.rotation);
    found.sigmaDeg = Math.hypot(guide.sigmaDeg!, gapDeg);
    const gapCm = vec3.distance(found.pose.translationCm, guide.pose.translationCm);
    found.sigmaCm = Math.hypot(guide.sigmaCm!, gapCm);
  }
  return { ...found, reason, movedIds: found.pose ? movedIds : [] };
}
