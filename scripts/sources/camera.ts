// A live camera as a source of frames.

import { fail, GoniotagError, UsageError } from "../errors.ts";
import { pictureOfYuv } from "../core/codec.ts";
import { option } from "../option-name.ts";
import { ADDRESS } from "./address.ts";
import { ask, type CameraDriver, cameraDriver } from "./camera-drivers.ts";
import { chooseMode, nearestFps, USUAL_FPS } from "./camera-modes.ts";
import { cameraProblem, noSuchCamera } from "./camera-problem.ts";
import { type CameraLink, CameraStream } from "./camera-stream.ts";
import { checkTiming } from "./clock.ts";
import { firstError } from "./ffmpeg.ts";
import type { Frame, FrameSource, SourceOptions } from "./frame.ts";
import { FrameSkipper } from "./frame-skipper.ts";
import { GapNotices } from "./gap-notices.ts";
import { type Clocked, ClockOffset, hostTimeS } from "./host-clock.ts";
import { jpegFrameDecoder } from "./jpeg-frame-decoder.ts";
import { frameSource } from "./source.ts";

/** How to film. A camera that lacks what is asked for gives the nearest, with a notice. */
export interface CameraOptions extends SourceOptions {
  /** In pixels. The default is the camera's nearest to 1280 x 720. */
  size?: [width: number, height: number];
  /** Frames a second. The default is 30. */
  fps?: number;
  /** After so many seconds without a frame the camera counts as stalled. The default is 4. */
  stallTimeoutS?: number;
}

/**
 * Opens a camera by its index, device path or network address, and waits for its first frame. A slow
 * consumer gets the newest frame, and `droppedFrames` counts the rest. The iteration throws if the
 * camera is unplugged or stalls.
 */
export async function openCamera(
  camera: number | string,
  options: CameraOptions = {},
  driver: CameraDriver = cameraDriver(),
): Promise<FrameSource> {
  const { size, color = false, onNotice } = options;
  checkTiming(options);
  if (size && !(size.length === 2 && size.every((side) => Number.isInteger(side) && side > 0))) {
    throw new UsageError("A camera's size is a width and a height in pixels, such as 1280x720.");
  }
  if (camera === "" || +camera < 0 || (typeof camera === "number" && !Number.isInteger(camera))) {
    throw new UsageError("A camera is an index from 0, or a device path such as /dev/video0.");
  }
  await using opened = new AsyncDisposableStack();
  const link = ADDRESS.test(`${camera}`)
    ? opened.use(await (await import("./network-camera.ts")).networkLink(`${camera}`))
    : await deviceLink(`${camera}`, options, driver);
  const patienceS = options.stallTimeoutS ?? Math.max(4, Math.ceil(3 / (link.fps ?? USUAL_FPS)));
  const stream = await CameraStream.start(link, color, patienceS);
  opened.defer(() => stream.close());

  const { name } = link, { first, format, reader: { width, height } } = stream;
  const fps = grantedFps(stream.ffmpeg.log) ?? link.fps, wantedFps = options.fps ?? USUAL_FPS;
  const granted = `${width}x${height} ${format}${fps ? ` at ${+fps.toFixed(2)} fps` : ""}`;
  const isJpeg = format === "mjpeg", wrongSize = size && (size[0] !== width || size[1] !== height);
  if (!fps) {
    if (isJpeg) onNotice?.(`Camera ${name} sends no times, so frames are timed as they arrive.`);
    if (wrongSize || options.fps) onNotice?.(`Camera ${name} sets its own size and rate.`);
  } else if (wrongSize || Math.abs(fps / wantedFps - 1) > 0.01) {
    const asked = `${size ? `${size.join("x")} at ` : ""}${wantedFps} fps`;
    onNotice?.(
      `Camera ${name} does not offer ${asked}; it gives ${granted}. See ${option("listCameras")}.`,
    );
  }
  const start = { timeS: first!.timeUs / 1e6, nowS: hostTimeS() };
  const skipper = new FrameSkipper(fps ?? USUAL_FPS, start), offset = new ClockOffset();
  offset.add(start.timeS, start.nowS);
  const sampling = color ? "422" : "gray";
  const decode = isJpeg
    ? jpegFrameDecoder(color)
    : (bytes: Uint8Array) => pictureOfYuv(bytes, { width, height, sampling, limitedRange: false });

  async function* frames(): AsyncGenerator<Frame & Clocked> {
    const gaps = new GapNotices(`camera ${name}`, onNotice);
    let [index, startUs]: [number, number?] = [0];
    for (let packet = first; packet; packet = await stream.read(patienceS)) {
      const { timeUs, bytes } = packet;
      offset.add(timeUs / 1e6, hostTimeS());
      if (!skipper.takes(timeUs / 1e6, hostTimeS())) continue;
      const timeS = (timeUs - (startUs ??= timeUs)) / 1e6;
      const moment = { index: index++, timeS, originS: startUs / 1e6 + offset.seconds };
      let frame: Frame & Clocked;
      try {
        frame = { ...moment, picture: decode(bytes), ...(isJpeg && { jpeg: bytes }) };
      } catch (error) {
        if (!(error instanceof GoniotagError)) throw error;
        gaps.add(moment.index, `camera ${name} sent it damaged. If that recurs, check the cable.`);
        frame = { ...moment, picture: null, fault: "damaged-frame" };
      }
      yield frame;
    }
  }

  const parts = opened.move();
  return frameSource({ kind: "camera", name, mode: granted }, frames(), {
    stop: () => parts.disposeAsync(),
    droppedFrames: () => skipper.droppedFrames,
  });
}

async function deviceLink(
  camera: string,
  options: CameraOptions,
  driver: CameraDriver,
): Promise<CameraLink> {
  const name = await driver.find(camera) ?? fail(`Camera ${camera} ${noSuchCamera()}`);
  const mode = chooseMode(driver.parseModes(await ask(...driver.modeArgs(name))), options);
  const fps = nearestFps(mode, options.fps ?? USUAL_FPS), format = mode?.format ?? "video";
  return {
    name,
    fps,
    attempts: [fps, ...driver.otherRates?.(fps) ?? []]
      .map((rate) => ({ format, input: driver.inputArgs(name, mode, rate) })),
    stallRemedy: "Unplug it and plug it in again, without a hub if you can, or try a smaller " +
      `${option("size")}.`,
    problem: (log, hasStarted) =>
      cameraProblem(log) ??
        (hasStarted
          ? `stopped sending frames (${firstError(log)}). Check its cable, and start again.`
          : `cannot be opened (${firstError(log)}). See what it offers with ` +
            `${option("listCameras")}.`),
  };
}

function grantedFps(log: string): number | undefined {
  const [, seconds, frames] = /changed the time per frame from \S+ to (\d+)\/(\d+)/.exec(log) ?? [];
  return Number(seconds) > 0 && Number(frames) > 0 ? Number(frames) / Number(seconds) : undefined;
}
