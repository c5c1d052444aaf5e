// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import * as drivers from "../../scripts/sources/camera-drivers.ts";
import { chooseMode } from "../../scripts/sources/camera-modes.ts";
import { openCamera } from "../../scripts/sources/camera.ts";
import { FrameSkipper } from "../../scripts/sources/frame-skipper.ts";
import { UsageError } from "../../scripts/errors.ts";
import { seededRandom } from "../support/random.ts";

const logOf = (...lines) => lines.map((line) => `[in @ 0x5] [info] ${line}\n`).join("");
const short = (mode) => `${mode.format} ${mode.width}x${mode.height}`;

const WEBCAM = logOf(
  "Raw       :     yuyv422 :           YUYV 4:2:2 : 640x480 320x240 1280x720 2304x1536",
  "Compressed:        h264 :                H.264 : 1280x720",
  "Compressed:       mjpeg :          Motion-JPEG : 640x480 1920x1080 1280x720",
  "Raw       : Unsupported :         16-bit Depth : 1280x720",
);

Deno.test("the chosen mode is a quick one, unless a size is asked for", () => {
  const modes = drivers.V4L2.parseModes(WEBCAM);
  assert.equal(modes.length, 7);
  assert.equal(short(chooseMode(modes, {})), "mjpeg 1280x720");
  assert.equal(short(chooseMode(modes, { size: [1900, 1000] })), "mjpeg 1920x1080");
  assert.equal(short(chooseMode(modes, { size: [2304, 1536] })), "yuyv422 2304x1536");
  assert.equal(short(chooseMode(modes.slice(0, 4), {})), "yuyv422 640x480");
  const anySize = logOf("Compressed:       mjpeg :    Motion-JPEG : {32-1640, 2}x{32-1232, 2}");
  const sizes = drivers.V4L2.parseModes(anySize).map(({ width }) => width);
  assert.deepEqual(sizes, [640, 1280, 1640]);
});

// These logs are written after ffmpeg's format strings, and were not captured on those systems.
Deno.test("cameras and modes are read from the lists of macOS and Windows", () => {
  const mac = logOf(
    ...["AVFoundation video devices:", "[0] Built-in Camera", "[1] Capture screen 0"],
    ...["AVFoundation audio devices:", "[0] Microphone"],
  );
  assert.deepEqual(drivers.parseAvfoundationDevices(mac), [
    { index: 0, device: "0", name: "Built-in Camera" },
  ]);
  const macModes = drivers.AVFOUNDATION.parseModes(
    logOf("  640x480@[1.000000 60.000000]fps", "  1280x720@[1.000000 30.000000]fps"),
  );
  assert.equal(chooseMode(macModes, {}).width, 1280);
  assert.equal(chooseMode(macModes, { fps: 60 }).width, 640);

  const windows = logOf(
    ...['"Mic (USB)" (audio)', '  Alternative name "@device_cm_1"'],
    ...['"USB Camera" (video)', '  Alternative name "@device_pnp_2"'],
  );
  assert.deepEqual(drivers.parseDshowDevices(windows), [
    { index: 0, device: "@device_pnp_2", name: "USB Camera" },
  ]);
  const mode = chooseMode(
    drivers.DSHOW.parseModes(logOf(
      "  pixel_format=yuyv422  min s=1280x720 fps=5 max s=1280x720 fps=10",
      "  vcodec=mjpeg  min s=1280x720 fps=5 max s=1280x720 fps=30",
    )),
    {},
  );
  assert.match(drivers.DSHOW.inputArgs("x", mode, 30).join(" "), /1280x720 .*-vcodec mjpeg -i/);
});

Deno.test("a damaged list of modes still gives only whole sizes", () => {
  const random = seededRandom(1);
  for (let round = 0; round < 300; round++) {
    for (const { width, height } of drivers.V4L2.parseModes(random.damaged(WEBCAM))) {
      assert.ok(Number.isInteger(width) && Number.isInteger(height));
    }
  }
});

Deno.test("wrong camera options are usage errors", async () => {
  for (const camera of [-1, 0.5, "", "-2"]) await assert.rejects(openCamera(camera), UsageError);
  await assert.rejects(openCamera(0, { size: [0, 480] }), UsageError);
  await assert.rejects(openCamera(0, { fps: NaN }), UsageError);
});

/** Twenty simulated seconds of a 30 fps camera, whose consumer takes `workS(count)` a frame. */
function simulate(workS, { startS = 0, stamp = (readyS) => readyS } = {}) {
  const skipper = new FrameSkipper(30, { timeS: stamp(0), nowS: 100 });
  const taken = [];
  for (let [sequence, nowS] = [0, startS]; sequence < 600; sequence++) {
    const readyS = sequence / 30;
    nowS = Math.max(nowS, readyS) + 0.0005;
    if (!skipper.takes(stamp(readyS), 100 + nowS)) continue;
    taken.push({ sequence, lagS: nowS - readyS });
    nowS += workS(taken.length);
  }
  return { taken, dropped: skipper.droppedFrames };
}

Deno.test("a consumer that stumbles but keeps up loses no frame", () => {
  const { taken, dropped } = simulate((count) => count % 100 === 0 ? 0.4 : 0.015, { startS: 0.3 });
  assert.deepEqual([taken.length, dropped], [600, 0]);
});

Deno.test("a consumer that is always too slow soon gets only the newest frames", () => {
  for (const workS of [0.036, 0.05, 0.2, 2]) {
    const { taken, dropped } = simulate(() => workS);
    assert.equal(taken.length + dropped, 600);
    assert.ok(taken.every(({ sequence, lagS }) => lagS < (sequence > 100 ? 0.045 : 0.51)), workS);
    assert.ok(taken.length > 0.9 * 20 / workS);
  }
});

Deno.test("frames from before the first request are no loss", () => {
  const { taken, dropped } = simulate(() => 0.01, { startS: 3 });
  assert.ok(dropped === 0 && taken[0].sequence > 85 && taken[0].lagS < 0.045);
});

Deno.test("a camera whose clock jumps back does not starve the consumer", () => {
  const { taken } = simulate(() => 0.01, { stamp: (readyS) => readyS < 5 ? readyS : readyS - 4 });
  assert.ok(taken.length > 580);
});
