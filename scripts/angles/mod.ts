export { type AngleRow, angleRow } from "./angle-table.ts";
export { interiorAngleDeg } from "./interior-angle.ts";
export type {
  ChainMeasurement,
  Measurement,
  MeasurementStatus,
  PlaneSource,
} from "./measurement.ts";
export type {
  Chain,
  FurtherCamera,
  MeasureOptions,
  MeasureSettings,
  Rig,
  UnmarkedOptions,
} from "../settings/released.ts";
export { readRig } from "../settings/rig-file.ts";
export type { AdjustMode, LearntChain, MotionMode, PerspectiveMode } from "../settings/settings.ts";
export type { MeasureMethod } from "../settings/targets.ts";
