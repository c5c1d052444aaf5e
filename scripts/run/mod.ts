export { Application, type ApplicationOptions } from "./application.ts";
export { measure, measureFrames } from "./measure.ts";
export type { MeasureInputOptions } from "./settings-for.ts";
export type { MeasuredFrame } from "./angle-step.ts";
export { openSource, type OpenSourceOptions } from "./open-source.ts";
