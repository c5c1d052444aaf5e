export { type AngleRow, angleRow } from "./angle-table.ts";
export { interiorAngleDeg } from "./angles.ts";
export type { Measurement, MeasurementStatus, PlaneSource } from "./measurement.ts";
export { readRig } from "./rig.ts";
export type {
  MeasureMethod,
  MeasureOptions,
  MeasureSettings,
  PerspectiveMode,
  Rig,
} from "./settings.ts";
