export type { FrameFormat } from "./format.ts";
export { openRecording, type Recording } from "./open-recording.ts";
export { isRecording, openSource, type OpenSourceOptions } from "./open-source.ts";
export type { RecordingEntry } from "./read-entries.ts";
export { Recorder, type RecorderOptions } from "./recorder.ts";
