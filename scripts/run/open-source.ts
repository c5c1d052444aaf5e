import type { CameraOptions } from "../sources/camera.ts";
import type { TimingOptions } from "../sources/clock.ts";
import type { FrameSource } from "../sources/frame.ts";
import { openInput } from "../sources/open-input.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { findRecordingTable } from "../sources/find-recording.ts";
import type { Recording } from "../recording/open-recording.ts";

/** Where frames come from: a camera or an input, and not both. */
export interface OpenSourceOptions extends CameraOptions, TimingOptions {
  /** A camera's index, device path, or `http://` or `rtsp://` address. */
  camera?: number | string;
  /** A recording, a video, a picture or a folder of pictures. `fps` gives times to those without. */
  input?: string;
}

/**
 * Opens a camera, a recording, a video, a picture or a folder of pictures as frames with their true
 * times. What cannot be opened is refused here; what fails later, such as a video that is cut
 * short, is thrown by the iteration after the last good frame.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * await using source = await openSource({ input: "tests/fixtures/recording-v1" });
 * for await (const { picture } of source) assert.equal(picture?.width, 480);
 * ```
 */
export async function openSource(options: OpenSourceOptions): Promise<FrameSource> {
  const { camera, input } = options;
  if (camera !== undefined && input !== undefined) {
    throw new UsageError(
      `${option("camera")} and ${option("input")} exclude each other. Give one.`,
    );
  }
  if (camera !== undefined) {
    if ((options.filmedFps ?? options.timestamps) !== undefined) {
      throw new UsageError("A camera stamps its own frames. Only an input can be retimed.");
    }
    return (await import("../sources/camera.ts")).openCamera(camera, options);
  }
  if (input === undefined) {
    const [aCamera, anInput] = [option("camera", 0), option("input", "clip.mp4")];
    throw new UsageError(`Name a camera (${aCamera}) or an input (${anInput}).`);
  }
  if (/^(?:http|rtsp)s?:\/\//i.test(input)) {
    throw new UsageError(`An input is a file. Give a camera's address to ${option("camera")}.`);
  }
  if (await findRecordingTable(input)) {
    return (await import("../recording/open-recording.ts")).openRecording(input, options);
  }
  return openInput(input, options);
}

/** Whether a source is a recording, which has stored settings and can be moved about in. */
export function isRecording(source: FrameSource): source is Recording {
  return source.kind === "recording";
}
