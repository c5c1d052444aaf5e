// @ts-nocheck: tests carry no type annotations.
// Films with the camera as its JSON argument says, and prints what happened as JSON.
import { openCamera } from "../../scripts/sources/camera.ts";
import * as drivers from "../../scripts/sources/camera-drivers.ts";
import { listCameras } from "../../scripts/sources/list-cameras.ts";
import { ffmpegsWith } from "../support/camera.ts";

const { camera = 0, options, frameCount = Infinity, busyMs = 0, list, driver } = JSON.parse(
  Deno.args[0],
);
const result = { frames: [], notices: [], cameras: list && await listCameras() };
try {
  const onNotice = (text) => result.notices.push(text);
  const source = await openCamera(camera, { ...options, onNotice }, drivers[driver]);
  result.mode = source.mode;
  for await (const { timeS, picture, fault, jpeg } of source) {
    const [level, color] = [picture?.luma[0], picture?.rgb && [...picture.rgb.subarray(0, 3)]];
    result.frames.push({ timeS, level, color, fault, isJpeg: !!jpeg, wallS: Date.now() / 1000 });
    result.droppedFrames = source.droppedFrames;
    if (result.frames.length >= frameCount) break;
    // Blocks the thread, as measuring does.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, busyMs);
  }
} catch (error) {
  result.error = `${error.name}: ${error.message}`;
}
console.log(
  JSON.stringify({
    ...result,
    leftRunning: ffmpegsWith(Deno.env.get("TESTCAM_DIR") ?? Deno.env.get("STAND_IN")),
  }),
);
