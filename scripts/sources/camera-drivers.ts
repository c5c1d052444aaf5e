// How ffmpeg reaches cameras on each system. Only V4L2 has been run.

import type { CameraMode } from "./camera-modes.ts";
import { Ffmpeg } from "./ffmpeg.ts";

/** A camera that the system knows of. */
export interface CameraDevice {
  /** What `--camera` takes for it. */
  index: number;
  /** Its path on Linux, its number on macOS, its name on Windows. */
  device: string;
  /** What its maker calls it. */
  name: string;
}

export interface CameraDriver {
  devices(): Promise<CameraDevice[]>;
  /** The device that the user means by an index, a path or a name, if there can be one. */
  find(camera: string): Promise<string | undefined>;
  /** The arguments that make ffmpeg tell a camera's modes, and then fail. */
  modeArgs(device: string): string[];
  parseModes(log: string): CameraMode[];
  inputArgs(device: string, mode: CameraMode | undefined, fps: number): string[];
  /** The rates to try instead, should `fps` be refused. */
  otherRates?(fps: number): number[];
}

const DSHOW_TICKS_PER_S = 1e7;
const V4L2_DEVICES = 64;
/** Stand for a camera that takes any size in a range. */
const COMMON_SIZES = ["640x480", "1280x720", "1920x1080", "2560x1440", "3840x2160"];

const isIndex = (camera: string) => /^\d+$/.test(camera);
const sizeArgs = (mode?: CameraMode) => mode ? ["-video_size", `${mode.width}x${mode.height}`] : [];

function modeOf(format: string, size: string, rates?: [min: string, max: string]): CameraMode {
  const [width, height] = size.split("x").map(Number);
  return { format, width, height, ...(rates && { minFps: +rates[0], fps: +rates[1] }) };
}

export const V4L2: CameraDriver = {
  async devices() {
    const found = [];
    for (let index = 0; index < V4L2_DEVICES; index++) {
      const device = `/dev/video${index}`;
      if (!await Deno.stat(device).catch(() => null)) continue;
      const name = await Deno.readTextFile(`/sys/class/video4linux/video${index}/name`)
        .catch(() => "Camera");
      found.push({ index, device, name: name.trim() });
    }
    return found;
  },
  find: (camera) => Promise.resolve(isIndex(camera) ? `/dev/video${+camera}` : camera),
  modeArgs: (device) => ["-f", "v4l2", "-list_formats", "all", "-i", device],
  parseModes: (log) =>
    [...log.matchAll(/(Raw|Compressed) *: *(\w+) :.* : *([\d{].*)$/gm)]
      .filter(([, kind, name]) => kind === "Raw" ? name !== "Unsupported" : name === "mjpeg")
      .flatMap(([, , format, sizes]) => {
        const range = /\{\d+-(\d+),.*x\{\d+-(\d+),/.exec(sizes);
        if (!range) return sizes.match(/\d+x\d+/g)?.map((size) => modeOf(format, size)) ?? [];
        const largest = modeOf(format, `${range[1]}x${range[2]}`);
        return COMMON_SIZES.map((size) => modeOf(format, size))
          .filter(({ width, height }) => width < largest.width && height <= largest.height)
          .concat(largest);
      }),
  // `-fflags 0` makes ffmpeg wait in the driver, where it would otherwise poll every 10 ms.
  inputArgs: (device, mode, fps) => [
    ...["-fflags", "0", "-f", "v4l2", ...mode ? ["-input_format", mode.format] : []],
    ...[...sizeArgs(mode), "-framerate", `${fps}`, "-i", device],
  ],
};

export const AVFOUNDATION: CameraDriver = {
  devices: async () =>
    parseAvfoundationDevices(await ask("-f", "avfoundation", "-list_devices", "true", "-i", "")),
  // ffmpeg would also take the index or the name of a screen, which the list leaves out.
  find: async (camera) =>
    (await AVFOUNDATION.devices())
      .find(({ index, name }) => isIndex(camera) ? index === +camera : name.startsWith(camera))
      ?.device,
  // It lists its modes only in refusing one.
  modeArgs: (device) => ["-f", "avfoundation", "-video_size", "1x1", "-i", `${device}:none`],
  // Of each range of rates, ffmpeg accepts only the top.
  parseModes: (log) =>
    [...log.matchAll(/(\d+x\d+)@\[[\d.]+ ([\d.]+)\]fps/g)]
      .map(([, size, fps]) => modeOf("nv12", size, [fps, fps])),
  inputArgs: (device, mode, fps) => [
    ...["-f", "avfoundation", "-pixel_format", "nv12", ...sizeArgs(mode)],
    ...["-framerate", `${fps}`, "-i", `${device}:none`],
  ],
};

export const DSHOW: CameraDriver = {
  devices: async () =>
    parseDshowDevices(await ask("-f", "dshow", "-list_devices", "true", "-i", "dummy")),
  find: async (camera) => isIndex(camera) ? (await DSHOW.devices())[+camera]?.device : camera,
  modeArgs: (device) => ["-f", "dshow", "-list_options", "true", "-i", `video=${device}`],
  parseModes: (log) =>
    [...log.matchAll(
      /(?:vcodec=(mjpeg)|pixel_format=(\w+)) .* fps=(\S+) max s=(\S+) fps=([\d.]+)/g,
    )]
      .map(([, codec, format, min, size, max]) => modeOf(codec ?? format, size, [min, max])),
  inputArgs: (device, mode, fps) => [
    ...["-f", "dshow", "-rtbufsize", "64M", ...sizeArgs(mode), "-framerate", `${fps}`],
    ...mode ? [mode.format === "mjpeg" ? "-vcodec" : "-pixel_format", mode.format] : [],
    ...["-i", `video=${device}`],
  ],
  // ffmpeg lists a rate to six digits, but demands the interval to a tick, which it rounds down.
  otherRates(fps) {
    const ticks = Math.floor(DSHOW_TICKS_PER_S / fps);
    return [ticks + 1.5, ticks - 0.5].map((interval) => DSHOW_TICKS_PER_S / interval);
  },
};

export function parseAvfoundationDevices(log: string): CameraDevice[] {
  const [video] = log.split("audio devices:");
  return [...video.matchAll(/\] \[(\d+)\] (.+)$/gm)]
    .filter(([, , name]) => !name.startsWith("Capture screen"))
    .map(([, device, name]) => ({ index: Number(device), device, name }));
}

/** Two cameras may share a name, so each goes by its alternative name, which is unique. */
export function parseDshowDevices(log: string): CameraDevice[] {
  const [video] = log.split("DirectShow audio devices");
  return [...video.matchAll(/\] +"(.+)"(?: \((.*)\))?\s+.*Alternative name "(.+)"/g)]
    .filter(([, , kinds = "video"]) => kinds.includes("video"))
    .map(([, name, , device], index) => ({ index, device, name }));
}

export function cameraDriver(): CameraDriver {
  return Deno.build.os === "darwin" ? AVFOUNDATION : Deno.build.os === "windows" ? DSHOW : V4L2;
}

const ANSWER_MS = 20_000;

/** What ffmpeg says to these arguments. A camera that hangs is not waited for. */
export async function ask(...args: string[]): Promise<string> {
  const ffmpeg = new Ffmpeg(args, "query");
  const timer = setTimeout(() => ffmpeg.stop(), ANSWER_MS);
  const { log } = await ffmpeg.ended;
  clearTimeout(timer);
  return log;
}
