/** Boards, calibration, calibration files and undistortion. */
export type { Board } from "./board.ts";
export {
  type BoardCorner,
  BoardDetector,
  type BoardDetectorOptions,
  type BoardSighting,
  type BoardView,
} from "./board-detector.ts";
export { calibrateCamera } from "./calibrate-camera.ts";
export type {
  CalibrateOptions,
  Calibration,
  CalibrationView,
  CalibrationWarning,
  CornerResidual,
  LensParameter,
  ViewFit,
} from "./calibration.ts";
export { type Chessboard, type ChessboardView, findChessboard } from "./chessboard.ts";
export { opticsForSize } from "./fit-optics.ts";
export { readOptics } from "./read-optics.ts";
export { type UndistortOptions, undistortPicture } from "./undistort-picture.ts";
export { type OpticsFormat, writeOptics } from "./write-optics.ts";
