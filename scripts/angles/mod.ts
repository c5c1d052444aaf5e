export { type AngleRow, angleRow } from "./angle-table.ts";
export { interiorAngleDeg } from "./interior-angle.ts";
export type {
  ChainMeasurement,
  Measurement,
  MeasurementStatus,
  PlaneSource,
} from "./measurement.ts";
export { readRig } from "./rig-file.ts";
export type {
  AdjustMode,
  Chain,
  FurtherCamera,
  LearntChain,
  MeasureMethod,
  MeasureOptions,
  MeasureSettings,
  MotionMode,
  PerspectiveMode,
  Rig,
} from "./settings.ts";
