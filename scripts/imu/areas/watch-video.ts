// Finds the marker scenes in every frame of the scene video, and puts the poses on the IMU's clock.

import { basename } from "node:path";
import { openInput } from "../../sources/open-input.ts";
import { fail } from "../../errors.ts";
import type { Area } from "../../scene/area.ts";
import { meanPoint } from "../../math/rigid.ts";
import type { SceneCamera } from "../../scene/scene-camera.ts";
import { option } from "../../option-name.ts";
import type { Conversion } from "../conversion.ts";
import { allSamples, openSamples } from "../samples.ts";
import { PoseTrack } from "./pose-track.ts";

/** A scene with areas, followed through the video. */
export interface FollowedScene {
  name: string;
  areas: readonly Area[];
  poses: PoseTrack;
}

/** A container's frame count is an estimate; one off by more than these together is wrong. */
const COUNT_TOLERANCE = 0.05;
const COUNT_TOLERANCE_FRAMES = 2;

async function readFrameTimes(path: string, { head, onNotice }: Conversion): Promise<number[]> {
  let lastNs = -Infinity;
  const read = ({ line }: { line: number }, timestampNs: bigint | null): number => {
    const timeNs = head.track.timeOf(timestampNs);
    if (timeNs >= lastNs) return lastNs = timeNs;
    fail(
      `${path}, line ${line}: the timestamp is empty or earlier than the one before, but ` +
        "each row must be the next frame of the video. Use the file as it was exported.",
    );
  };
  return allSamples(await openSamples({ columns: [], reader: () => read }, path, onNotice));
}

export async function watchVideo(conversion: Conversion, camera: SceneCamera) {
  const { files: { folder, frameTimes, sceneTimes, videos }, head, options, onNotice } = conversion;
  if (!frameTimes) {
    fail(
      `${folder} has no world_timestamps.csv, which says when each frame of the scene video was ` +
        "taken. Export the recording again, with its video.",
    );
  }
  // Neon Player's world.mp4 has the gaze drawn over the markers. Its scene.mp4 has times of its own.
  const isPlain = (path: string) => sceneTimes && basename(path).toLowerCase() === "scene.mp4";
  const held = `${folder} holds ${videos.length || "no"} videos`;
  const video = options.video || videos.find(isPlain) || videos.length === 1 && videos[0] ||
    fail(`${held}. Name the scene video with ${option("video")}.`);
  const timesPath = isPlain(video) ? sceneTimes! : frameTimes;
  const timesNs = await readFrameTimes(timesPath, conversion);
  const mismatch = (count: string) =>
    `${video} has ${count} frames, but ${timesPath} has ${timesNs.length} timestamps, so frames ` +
    "and gaze cannot be matched. Use the untrimmed video of this export.";
  const scenes = camera.scenes.map(({ name, areas = [] }): FollowedScene | null => {
    if (areas.length === 0) return null;
    const probeCm = meanPoint(areas.map((area) => meanPoint(area.outlineCm)));
    return { name, areas, poses: new PoseTrack(head, probeCm, options.maxCarryS) };
  });

  let [frames, framesWithPose] = [0, 0];
  await using source = await openInput(video, { onNotice });
  const { frameCount = timesNs.length } = source;
  const tolerance = COUNT_TOLERANCE_FRAMES + COUNT_TOLERANCE * timesNs.length;
  if (Math.abs(frameCount - timesNs.length) > tolerance) fail(mismatch(`about ${frameCount}`));
  for await (const frame of source) {
    if (++frames > timesNs.length) continue;
    const poses = camera.watch(frame).scenes.map(({ pose }, index) => scenes[index] && pose);
    poses.forEach((pose, at) => pose && scenes[at]?.poses.add(timesNs[frames - 1], frames, pose));
    framesWithPose += Number(poses.some(Boolean));
    conversion.onProgress("frames", frames, timesNs.length);
  }
  if (frames !== timesNs.length) fail(mismatch(String(frames)));
  if (framesWithPose === 0) {
    const remedy = "`goniotag pose` on the same files says why.";
    onNotice(`The markers of ${options.scene} gave a pose in no frame of ${video}. ${remedy}`);
  }
  return { scenes: scenes.filter((scene) => scene !== null), frames, framesWithPose };
}
