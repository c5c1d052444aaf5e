// A live camera as a source of frames.

import { GoniotagError, UsageError } from "../errors.ts";
import { pictureOfYuv } from "../core/codec.ts";
import { option } from "../option-name.ts";
import { ask, type CameraDriver, cameraDriver } from "./camera-drivers.ts";
import { type CameraMode, chooseMode, nearestFps, USUAL_FPS } from "./camera-modes.ts";
import { noSuchCamera } from "./camera-problem.ts";
import { CameraStream } from "./camera-stream.ts";
import { checkTiming } from "./clock.ts";
import { withTrueTiming } from "./ffmpeg.ts";
import type { Frame, FrameSource, SourceOptions } from "./frame.ts";
import { FrameSkipper } from "./frame-skipper.ts";
import { GapNotices } from "./gap-notices.ts";
import { type Clocked, ClockOffset, hostTimeS } from "./host-clock.ts";
import { jpegFrameDecoder } from "./jpeg-frame-decoder.ts";
import type { Packet } from "./packet-reader.ts";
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

/** A camera takes longer over its first frame, while it wakes and sets its exposure. */
const WAKING_S = 4;

/**
 * Opens a camera by its index or device path, and waits for its first frame. A slow consumer gets
 * the newest frame, and `droppedFrames` counts the rest. The iteration throws if the camera is
 * unplugged or stalls.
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
  const name = await deviceOf(camera, driver);
  const modes = driver.parseModes(await ask(...driver.modeArgs(name)));
  const mode = chooseMode(modes, options);
  const askedFps = nearestFps(mode, options.fps ?? USUAL_FPS);
  const patienceS = options.stallTimeoutS ?? Math.max(4, Math.ceil(3 / askedFps));
  const startAt = (fps: number) =>
    start(name, driver.inputArgs(name, mode, fps), mode, color, patienceS + WAKING_S);
  let started = await startAt(askedFps);
  for (const fps of driver.ratesAfterRefusal?.(askedFps, started.stream.ffmpeg.log) ?? []) {
    if (started.error) started = await startAt(fps);
  }
  const { stream, first, error } = started;
  if (error) throw error;

  const fps = grantedFps(stream.ffmpeg.log) ?? askedFps;
  const { width, height } = stream.reader;
  const granted = `${width}x${height} ${mode?.format ?? "video"} at ${+fps.toFixed(2)} fps`;
  const wrongSize = size && (size[0] !== width || size[1] !== height);
  if (wrongSize || Math.abs(fps / (options.fps ?? USUAL_FPS) - 1) > 0.01) {
    const asked = `${size ? `${size.join("x")} at ` : ""}${options.fps ?? USUAL_FPS} fps`;
    onNotice?.(
      `Camera ${name} does not offer ${asked}; it gives ${granted}. See ${option("listCameras")}.`,
    );
  }
  const skipper = new FrameSkipper(fps, { timeS: (first?.timeUs ?? 0) / 1e6, nowS: hostTimeS() });
  const offset = new ClockOffset();
  if (first) offset.add(first.timeUs / 1e6, hostTimeS());
  const sampling = color ? "422" : "gray";
  const isJpeg = mode?.format === "mjpeg";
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

  return frameSource({ kind: "camera", name, mode: granted }, frames(), {
    stop: () => stream.close(),
    droppedFrames: () => skipper.droppedFrames,
  });
}

async function deviceOf(camera: number | string, driver: CameraDriver): Promise<string> {
  if (typeof camera === "string" && !/^(?:-?\d+|)$/.test(camera)) return camera;
  if (!/^\d+$/.test(`${camera}`)) {
    throw new UsageError("A camera is an index from 0, or a device path such as /dev/video0.");
  }
  const device = await driver.deviceAt(Number(camera));
  if (device === undefined) throw new GoniotagError(`Camera ${camera} ${noSuchCamera()}`);
  return device;
}

/** JPEG frames are passed on as they are, for the core to decode. */
function start(
  name: string,
  input: string[],
  mode: CameraMode | undefined,
  color: boolean,
  patienceS: number,
): Promise<{ stream: CameraStream; first: Packet | null; error?: unknown }> {
  const filter = `scale=out_range=full,format=yuvj422p${color ? "" : ",extractplanes=y"}`;
  return withTrueTiming(async (timing) => {
    const output = mode?.format === "mjpeg"
      ? ["-c:v", "copy"]
      : [...timing, "-vf", filter, "-c:v", "rawvideo", "-threads", "1"];
    // Frames that come while ffmpeg studies the stream would arrive late.
    const probing = ["-probesize", "32", "-analyzeduration", "0"];
    const stream = new CameraStream(name, [...probing, ...input, "-map", "0:V:0", ...output]);
    try {
      return { stream, first: await stream.read(patienceS) };
    } catch (error) {
      await stream.close();
      return { stream, first: null, error, log: stream.ffmpeg.log };
    }
  });
}

function grantedFps(log: string): number | undefined {
  const [, seconds, frames] = /changed the time per frame from \S+ to (\d+)\/(\d+)/.exec(log) ?? [];
  return Number(seconds) > 0 && Number(frames) > 0 ? Number(frames) / Number(seconds) : undefined;
}
