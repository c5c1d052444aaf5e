/** Marker scenes: their files, their poses, and their areas of interest. */
export type { MarkerCorners, Pose } from "../core/pose.ts";
export { type Area, type AreaPicture, createArea } from "./area.ts";
export type { AreaHit } from "./area-hit.ts";
export {
  areaAtPixel,
  type CameraView,
  type SceneStyle,
  type SceneView,
  type WatchedScene,
} from "./camera-view.ts";
export {
  checkMarkerConsistency,
  type ConsistencyTolerances,
  type InconsistentPair,
  type MarkerConsistency,
  type PosedMarker,
} from "./consistency.ts";
export { estimateMarkerPose, type MarkerPose } from "./marker-pose.ts";
export {
  createScene,
  filterMarkers,
  type MarkerPlace,
  type MarkerScene,
  type PlaceOptions,
} from "./places.ts";
export { poseFromAxisMarkers, poseFromMarker, poseFromMarkers } from "./pose-formulas.ts";
export { rectifyArea } from "./project-area.ts";
export { readAreas } from "./read-areas.ts";
export { readSceneCamera, type ReadSceneCameraOptions } from "./read-camera.ts";
export { readScene, writeScene } from "./read-scene.ts";
export { invertPose } from "../math/rigid.ts";
export { SceneCamera, type SceneCameraOptions } from "./scene-camera.ts";
export { sceneShapes } from "./scene-overlay.ts";
export type { PoseEstimator, PoseStatus, ScenePose, ScenePoseOptions } from "./scene-pose.ts";
export { estimateScenePose } from "./scene-tracker.ts";
