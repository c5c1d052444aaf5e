// The public names for Pupil Labs Neon data. docs/reference/migrating.md has the vendor's.

export type { Matrix3, Quaternion, Vector3 } from "../core/types.ts";
export type { AreaDwell } from "./areas/dwell.ts";
export type { GazeAreasSummary } from "./areas/gaze-on-areas.ts";
export type { NeonExportOptions } from "./conversion.ts";
export { convertNeonExport } from "./convert-export.ts";
export { type NeonEulerAngles, neonEulerToQuaternion, quaternionToNeonEuler } from "./euler.ts";
export { gazePixelToSceneCamera, gazePixelToWorld } from "./gaze-pixel.ts";
export { resampleOrientations, type TimedOrientation } from "./orientation-track.ts";
export { type NeonEyeSample, readNeonEyeStates } from "./read-eye-states.ts";
export { type NeonGazeSample, readNeonGaze } from "./read-gaze.ts";
export { type NeonImuSample, readNeonImu } from "./read-imu.ts";
export type { NeonTableSummary } from "./result-table.ts";
export type { OneOrSeries, ResultFor } from "./series.ts";
export {
  sceneCameraToSpherical,
  type SphericalAngles,
  sphericalToSceneCamera,
  sphericalToWorld,
  worldToSpherical,
} from "./spherical.ts";
export type { NeonExportSummary, NeonStretch } from "./summary.ts";
export {
  accelerationInWorld,
  type EyeState,
  eyeStateToWorld,
  gazeToWorld,
  headingInWorld,
  imuToWorld,
  sceneCameraDirectionToWorld,
  sceneCameraToImu,
  sceneCameraToWorld,
} from "./transforms.ts";
