// Finds the marker scenes in every frame of the scene video, and puts the poses on the IMU's clock.

import { openInput } from "../../sources/open-input.ts";
import type { DecodeOptions } from "../../formats/decode-text.ts";
import { GoniotagError } from "../../errors.ts";
import type { Area } from "../../scene/area.ts";
import { meanPoint } from "../../scene/rigid.ts";
import type { SceneCamera } from "../../scene/scene-camera.ts";
import type { Head } from "../head.ts";
import { openNeonTable } from "../sample-table.ts";
import { timestampReader } from "../timestamps.ts";
import { PoseTrack } from "./pose-track.ts";

/** A scene with areas, followed through the video. */
export interface FollowedScene {
  name: string;
  areas: readonly Area[];
  poses: PoseTrack;
}

/** What the scene video showed. */
export interface WatchedVideo {
  scenes: FollowedScene[];
  frames: number;
  framesWithPose: number;
}

interface WatchOptions extends DecodeOptions {
  maxCarryS?: number;
  onFrames(done: number, total: number): void;
}

/** A container's frame count is an estimate; one off by more than these together is wrong. */
const COUNT_TOLERANCE = 0.05;
const COUNT_TOLERANCE_FRAMES = 2;

async function readFrameTimes(path: string, head: Head, options: DecodeOptions): Promise<number[]> {
  const table = await openNeonTable(path, [], options);
  const timestampOf = timestampReader(table);
  const timesNs: number[] = [];
  for await (const row of table) {
    const timeNs = head.track.timeOf(timestampOf(row));
    if (!(timeNs >= (timesNs.at(-1) ?? -Infinity))) {
      throw new GoniotagError(
        `${path}, line ${row.line}: the timestamp is empty or earlier than the one before, but ` +
          "each row must be the next frame of the video. Use the file as it was exported.",
      );
    }
    timesNs.push(timeNs);
  }
  return timesNs;
}

export async function watchVideo(
  paths: { video: string; frameTimes: string },
  camera: SceneCamera,
  head: Head,
  options: WatchOptions,
): Promise<WatchedVideo> {
  const timesNs = await readFrameTimes(paths.frameTimes, head, options);
  const mismatch = (count: string): GoniotagError =>
    new GoniotagError(
      `${paths.video} has ${count} frames, but ${paths.frameTimes} has ${timesNs.length} ` +
        "timestamps, so frames and gaze cannot be matched. Use the untrimmed video of this export.",
    );
  const scenes = camera.scenes.map(({ name, areas = [] }): FollowedScene | null => {
    if (areas.length === 0) return null;
    const probeCm = meanPoint(areas.map((area) => meanPoint(area.outlineCm)));
    return { name, areas, poses: new PoseTrack(head, probeCm, options.maxCarryS) };
  });

  let [frames, framesWithPose] = [0, 0];
  await using source = await openInput(paths.video, { onNotice: options.onNotice });
  const { frameCount = timesNs.length } = source;
  const tolerance = COUNT_TOLERANCE_FRAMES + COUNT_TOLERANCE * timesNs.length;
  if (Math.abs(frameCount - timesNs.length) > tolerance) throw mismatch(`about ${frameCount}`);
  for await (const frame of source) {
    if (++frames > timesNs.length) continue;
    const poses = camera.watch(frame).scenes.map(({ pose }, index) => scenes[index] && pose);
    poses.forEach((pose, at) => pose && scenes[at]?.poses.add(timesNs[frames - 1], frames, pose));
    framesWithPose += Number(poses.some(Boolean));
    options.onFrames(frames, timesNs.length);
  }
  if (frames !== timesNs.length) throw mismatch(String(frames));
  return { scenes: scenes.filter((scene) => scene !== null), frames, framesWithPose };
}
