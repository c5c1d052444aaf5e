export {
  decodePicture,
  type DecodePictureOptions,
  encodePng,
  type EncodePngOptions,
} from "./codec.ts";
export { detectMarkers, Detector, type DetectorOptions } from "./detector.ts";
export { type Dictionary, DICTIONARY_NAMES, getDictionary, markerCells } from "./dictionary.ts";
export { drawShapes, warpPicture } from "./draw.ts";
export type { Rejection } from "./rejection.ts";
export type { Color, Shape } from "./shape.ts";
export { applyHomography, findHomography, invertHomography } from "./homography.ts";
export { distortPoints, undistortPoints } from "./lens.ts";
export type { Homography, LensModel, Marker, Optics, Picture, Point } from "./types.ts";
