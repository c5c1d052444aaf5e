/** A scene's pose from the poses of its markers: the three formulas that ArGaze's guide names. */
import { fail } from "../errors.ts";
import type { Matrix3, Vector3 } from "../core/types.ts";
import {
  angleBetweenDeg,
  composePoses,
  invertPose,
  meanPoint,
  rotationAlong,
  vec3,
} from "../math/rigid.ts";
import { nearestRotation, type Pose } from "../core/pose.ts";
import type { PosedMarker } from "./consistency.ts";
import { type MarkerScene, placeOf } from "./places.ts";

/** Axes closer than this to one line leave the turn about that line to noise. */
const LEAST_AXIS_ANGLE_DEG = 10;

/**
 * The pose of a scene, going by one of its markers alone.
 *
 * ```ts
 * import { readScene } from "./read-scene.ts";
 *
 * const scene = await readScene("tests/fixtures/scene/desk.obj");
 * // Stand-ins for the results of estimateMarkerPose(): each marker seen just at its place.
 * const markers = [...scene.places].map(([id, pose]) => ({ id, pose }));
 * console.log(poseFromMarker(scene, markers[0]));
 * ```
 */
export function poseFromMarker(scene: MarkerScene, marker: PosedMarker): Pose {
  return composePoses(invertPose(placeOf(scene, marker.id)), marker.pose);
}

/**
 * The average of the poses that each marker gives, with the rotation nearest to their mean.
 *
 * ```ts
 * import { readScene } from "./read-scene.ts";
 *
 * const scene = await readScene("tests/fixtures/scene/desk.obj");
 * // Stand-ins for the results of estimateMarkerPose(): each marker seen just at its place.
 * const markers = [...scene.places].map(([id, pose]) => ({ id, pose }));
 * console.log(poseFromMarkers(scene, markers));
 * ```
 */
export function poseFromMarkers(scene: MarkerScene, markers: readonly PosedMarker[]): Pose {
  if (markers.length === 0) fail("An average pose needs at least one marker.");
  const poses = markers.map((marker) => poseFromMarker(scene, marker));
  const mean = [0, 1, 2].map((row) => meanPoint(poses.map(({ rotation }) => rotation[row])));
  const rotation = nearestRotation(mean as Matrix3) ??
    fail("A marker's pose holds something that is not a number.");
  return { rotation, translationCm: meanPoint(poses.map(({ translationCm }) => translationCm)) };
}

/** Whether an origin and two more points give two usable axes. */
export function spansAxes([origin, first, second]: readonly Vector3[]): boolean {
  const angleDeg = angleBetweenDeg(vec3.subtract(first, origin), vec3.subtract(second, origin));
  return Math.abs(angleDeg - 90) <= 90 - LEAST_AXIS_ANGLE_DEG;
}

/**
 * The pose of a scene from the centres of three markers: one at an origin, and one along each of
 * two axes. No marker's rotation is used, so none can flip it.
 *
 * ```ts
 * import { readScene } from "./read-scene.ts";
 *
 * const scene = await readScene("tests/fixtures/scene/desk.obj");
 * // Stand-ins for the results of estimateMarkerPose(): each marker seen just at its place.
 * const markers = [...scene.places].map(([id, pose]) => ({ id, pose }));
 * console.log(poseFromAxisMarkers(scene, markers[0], markers[1], markers[2]));
 * ```
 */
export function poseFromAxisMarkers(
  scene: MarkerScene,
  origin: PosedMarker,
  horizontal: PosedMarker,
  vertical: PosedMarker,
): Pose {
  const markers = [origin, horizontal, vertical];
  const frameOf = ([o, h, v]: Vector3[]): Pose => {
    const rotation = rotationAlong(vec3.subtract(h, o), vec3.subtract(v, o));
    if (rotation && spansAxes([o, h, v])) return { rotation, translationCm: o };
    const ids = markers.map(({ id }) => id).join(", ");
    fail(`Markers ${ids} lie nearly on one line. Choose three in a corner.`);
  };
  const inScene = frameOf(markers.map(({ id }) => placeOf(scene, id).translationCm));
  return composePoses(invertPose(inScene), frameOf(markers.map(({ pose }) => pose.translationCm)));
}
