/**
 * Goniotag measures bending angles in video from printed markers. It also prints markers and boards,
 * calibrates cameras, finds the pose of marker scenes, and puts Neon gaze into world coordinates.
 *
 * @module
 */
export * from "./scripts/analysis/mod.ts";
export * from "./scripts/angles/mod.ts";
export * from "./scripts/batch/mod.ts";
export * from "./scripts/core/mod.ts";
export * from "./scripts/imu/mod.ts";
export * from "./scripts/notebook/mod.ts";
export * from "./scripts/optics/mod.ts";
export * from "./scripts/plot/mod.ts";
export * from "./scripts/print/mod.ts";
export * from "./scripts/report/mod.ts";
export * from "./scripts/run/mod.ts";
export * from "./scripts/scene/mod.ts";
export * from "./scripts/sources/mod.ts";
export type { OutputOptions } from "./scripts/outputs/outputs.ts";
export { VideoWriter } from "./scripts/outputs/video-writer.ts";
export { GoniotagError, UsageError } from "./scripts/errors.ts";
