/** Boards, calibration, calibration files and undistortion. */
export { distortPoints, projectRays, undistortPoints, unprojectPixels } from "../vision/lens.ts";
export { type Board, boardCornersMm } from "./board.ts";
export {
  type BoardCorner,
  BoardDetector,
  type BoardDetectorOptions,
  type BoardSighting,
  type BoardView,
} from "./board-detector.ts";
export { calibrateCamera } from "./calibrate-camera.ts";
export {
  calibrateSource,
  type CalibrateSourceOptions,
  type SourceCalibration,
} from "./calibrate-source.ts";
export type {
  CalibrateOptions,
  Calibration,
  CalibrationView,
  CalibrationWarning,
  CornerResidual,
  LensParameter,
  ViewFit,
} from "./calibration.ts";
export { opticsForSize } from "./fit-optics.ts";
export { parseOptics, readOptics } from "./read-optics.ts";
export { type UndistortOptions, undistortPicture } from "./undistort-picture.ts";
export { calibrationPicture } from "./verdict-picture.ts";
export { formatOptics, type OpticsFormat, writeOptics } from "./write-optics.ts";
