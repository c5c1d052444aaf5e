// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { join } from "node:path";
import {
  cameraArguments,
  cameraTest,
  ffmpegsWith,
  readCameraLog,
  runWithCamera,
  TESTCAM,
} from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import { succeeded } from "../support/run-command.ts";
import { ffmpeg } from "./media.ts";

/** Frame n of the clip is a grey of 20 + 10 n. */
async function film(cameraOptions, job = {}) {
  using folder = tempFolder();
  const [clip, log] = [folder.join("steps.mkv"), folder.join("log.txt")];
  await ffmpeg("-f lavfi -i color=s=64x48:d=0.8,format=gray,geq=20+10*N -c:v ffv1", clip);
  const args = ["run", "-A", join(import.meta.dirname, "film.ts"), JSON.stringify(job)];
  const { stdout } = succeeded(await runWithCamera(clip, ["--log", log, ...cameraOptions], args));
  const result = JSON.parse(stdout);
  assert.deepEqual(result.leftRunning, []);
  return { ...result, log: readCameraLog(log) };
}

/** Finds each frame in the camera's log by its time, and checks that it shows that moment. */
function matchToLog({ frames, log }) {
  const shows = (entry, { level }) => Math.abs(20 + 10 * entry.clipIndex - level) <= 2;
  const start = frames.find(({ fault }) => !fault);
  const origin = log.find((entry) => shows(entry, start)).timeS - start.timeS;
  return frames.map((frame) => {
    const entry = log.find(({ timeS }) => Math.abs(timeS - origin - frame.timeS) < 2.5e-6);
    assert.ok(entry && (frame.fault || shows(entry, frame)), JSON.stringify(frame));
    return entry;
  });
}

cameraTest("a camera gives MJPEG at its own times, also without Huffman tables", async () => {
  const job = { frameCount: 15, options: { color: true }, list: true };
  const result = await film(["--formats", "yuyv,mjpeg", "--no-dht", "--fps", "29.97"], job);
  assert.equal(result.mode, "64x48 mjpeg at 29.97 fps");
  assert.deepEqual([result.error, result.notices, result.frames[0].timeS], [undefined, [], 0]);
  assert.equal(matchToLog(result).length, 15);
  assert.ok(result.frames.every(({ isJpeg, color, level }) => isJpeg && color[1] === level));
  const modes = ["yuyv422", "mjpeg"].map((format) => ({ format, width: 64, height: 48 }));
  assert.deepEqual(result.cameras, [{ index: 0, device: "/dev/video0", name: "Camera", modes }]);
});

cameraTest("an uncompressed camera opens by its path, and says what it cannot do", async () => {
  const options = { size: [640, 480], fps: 60, color: true };
  const job = { camera: "/dev/v4l/by-id/usb cam", frameCount: 8, options };
  const result = await film(["--formats", "yuyv", "--device", job.camera], job);
  assert.equal(matchToLog(result).length, 8);
  assert.match(result.notices[0], /not offer 640x480 at 60 fps; it gives 64x48 yuyv422 at 30 fps/);
});

cameraTest("a slow consumer gets fresh frames, and the rest are counted", async () => {
  for (const job of [{ busyMs: 250, frameCount: 10 }, { busyMs: 1500, frameCount: 3 }]) {
    const result = await film([], job);
    const sequences = matchToLog(result).map(({ sequence }) => sequence);
    const passed = sequences.at(-1) - sequences[0] + 1;
    assert.equal(result.droppedFrames, passed - job.frameCount);
    // Had the frames queued up, the camera's time would have advanced by one frame in each turn.
    assert.ok(result.frames.at(-1).timeS > 0.5 * (job.frameCount - 1) * job.busyMs / 1000);
  }
});

cameraTest("a damaged frame is a reported gap", async () => {
  const result = await film(["--fault", "corrupt:3"], { frameCount: 24 });
  matchToLog(result).forEach(({ sequence }, index) =>
    assert.equal(result.frames[index].fault, sequence % 3 === 2 ? "damaged-frame" : undefined)
  );
  assert.match(result.notices[0], /is a gap: camera \/dev\/video0 sent it damaged.*cable/);
  assert.ok(result.notices.length <= 6);
});

const FAULTS = [
  ["missing", [], { camera: 3 }, /video3 was not found.*`listCameras`/],
  ["busy", ["--fault", "busy"], {}, /video0 is busy. Close the other program/],
  ["denied", ["--fault", "denied"], {}, /permission denied.*video group/],
  ["no camera", [], { camera: "/dev/null" }, /null is not a camera/],
  ["unplugged", ["--fault", "unplug:20"], {}, /video0 was unplugged.*cable/],
  ["stalled", ["--fault", "stall:20"], { options: { stallTimeoutS: 2 } }, /has stalled.*Unplug/],
  ["mute", ["--fault", "stall:0"], { options: { stallTimeoutS: 0.1 } }, /has stalled/],
];

cameraTest("a camera's faults come with their remedy, and leave no ffmpeg", async () => {
  await Promise.all(FAULTS.map(async ([name, cameraOptions, job, message]) => {
    const { error, frames } = await film(cameraOptions, job);
    assert.match(error, /^GoniotagError: Camera /, name);
    assert.match(error, message);
    assert.equal(frames.length > 0, ["unplugged", "stalled"].includes(name), name);
  }));
});

async function until(isSo, what) {
  for (let tries = 0; !isSo(); tries++) {
    assert.ok(tries < 1000, what);
    await setTimeout(20);
  }
}

cameraTest(
  "no ffmpeg outlives a run that is killed outright, even on a silent camera",
  async () => {
    using folder = tempFolder();
    const clip = folder.join("grey.mkv");
    await ffmpeg("-f lavfi -i color=gray:s=64x48:d=0.2", clip);
    await Promise.all(["stall:0", "stall:3", "corrupt:9"].map(async (fault, index) => {
      const job = { camera: `/dev/killed-${Deno.pid}-${index}`, options: { stallTimeoutS: 60 } };
      const film = ["run", "-A", join(import.meta.dirname, "film.ts"), JSON.stringify(job)];
      const args = cameraArguments(clip, ["--device", job.camera, "--fault", fault], film);
      const run = new Deno.Command(TESTCAM, { args, stdout: "null" }).spawn();
      const filming = () => ffmpegsWith(`-framerate\x0030\x00-i\x00${job.camera}`);
      try {
        await until(() => filming().length > 0, "ffmpeg never started");
        // Until it has fallen silent, a broken pipe would end it.
        await setTimeout(1000);
        run.kill("SIGKILL");
        await until(() => filming().length === 0, `ffmpeg outlives its run (${fault})`);
      } finally {
        await run[Symbol.asyncDispose]();
        for (const pid of filming()) Deno.kill(Number(pid), "SIGKILL");
      }
    }));
  },
);
