export type { SensorAlignment, SensorLog } from "./align-sensor.ts";
export { type Analysis, type AnalysisOptions, analyzeAngles } from "./analyze.ts";
export type { AngleKind, AngleSign } from "./angle-kinds.ts";
export { type AngleSeries, toAngleSeries } from "./angle-series.ts";
export type {
  Cycle,
  CycleDirection,
  CycleOptions,
  CycleUncertainty,
  MotionKind,
} from "./cycles.ts";
export type { Hysteresis } from "./hysteresis.ts";
export { type FilteredSignal, lowPass, type LowPassOptions } from "./low-pass.ts";
export type { DataQuality } from "./quality.ts";
export { readAngleSeries } from "./read-angle-series.ts";
export { readSensorLog, type SensorLogOptions } from "./read-sensor-log.ts";
export type { TimeUnit } from "../formats/time-units.ts";
export type { Characterization, TestKind } from "./characterize.ts";
export type { FrequencyPoint } from "./frequency-response.ts";
export type { Level } from "./levels.ts";
export type { CurvePoint, StaticCurve } from "./static-curve.ts";
export type { StepResponse } from "./step-response.ts";
export type { Uncertain } from "./uncertain.ts";
export { cycleRows, type ResultRow, summaryRow } from "./summary.ts";
