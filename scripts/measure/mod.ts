export { angleColumns, type AngleRow, angleRow } from "./angle-table.ts";
export type { Measurement, PlaneSource, Status } from "./measurement.ts";
export { markerShapes, measurementShapes } from "./overlay.ts";
export { readRig } from "./rig.ts";
export type { MeasureOptions, MeasureSettings, Method, Perspective, Rig } from "./settings.ts";
