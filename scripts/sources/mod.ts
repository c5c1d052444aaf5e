export type { CameraOptions } from "./camera.ts";
export type { CameraDevice } from "./camera-drivers.ts";
export type { CameraMode } from "./camera-modes.ts";
export type { TimingOptions } from "./clock.ts";
export type { Action, Frame, FrameSource, RotationDeg, SourceOptions } from "./frame.ts";
export { type CameraInfo, listCameras } from "./list-cameras.ts";
export type { PartOptions } from "./part.ts";
export { readPicture } from "./read-picture.ts";
