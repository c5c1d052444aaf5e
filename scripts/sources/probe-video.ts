// Decodes a file's first frame to learn what is in it, and refuses what cannot be read.

import { GoniotagError } from "../errors.ts";
import { checkPixelCount, MAX_PIXELS } from "../core/codec.ts";
import { complaints, Ffmpeg, firstError, withTrueTiming } from "./ffmpeg.ts";
import { isPictureName } from "./file-kinds.ts";
import type { RotationDeg } from "./frame.ts";
import { LENIENT_ARGS } from "./video-end.ts";

/** What a video's frames are like once they are turned upright. */
export interface VideoFormat {
  width: number;
  height: number;
  /** ffmpeg's name, such as `yuv420p`. */
  pixelFormat: string;
  /** Whether the file says that its levels span 0 to 255. */
  fullRange: boolean;
  /** A pixel's width over its height. */
  pixelAspect: number;
  interlaced: boolean;
}

/** A video, and how to ask ffmpeg for it. */
export interface ProbedVideo extends VideoFormat {
  /** From its length and rate, so only about right. */
  frameCount?: number;
  /** The rate that it states, or that ffmpeg assumes. */
  fps?: number;
  /** The rate at which an Android phone says that it filmed. */
  taggedFps?: number;
  /** Whether an iPhone says that it is not meant to play at its full rate. */
  isSlowMotion: boolean;
  durationS: number;
  /** Where its own clock begins, for sound or picture. */
  startS: number;
  /** The time that the camera stamped on it, in seconds since 1970, or NaN. */
  createdS: number;
  /** False for a raw stream, which has no container to store them. */
  hasTimes: boolean;
  hasSound: boolean;
  rotationDeg?: RotationDeg;
  /** The arguments that make ffmpeg stop at damage, or leave out a frame that stands alone. */
  strictArgs: string[];
  /** Those that name the file. */
  inputArgs: string[];
  /** Those that give an output its video stream, with the true timing. */
  streamArgs: string[];
}

/** Formats in which ffmpeg shows text as a picture. */
const TEXT_FORMATS = /^\[info\] Input #0, (?:tty|bin|xbin|adf|idf),/m;

/** Frames joined end to end. */
const RAW_FORMATS = /^\[info\] Input #0, (?:h26\d|hevc|vvc|m4v|obu|av1|mjpeg|\w+_pipe),/m;

/** `source` names it to ffmpeg. */
export async function probeVideo(path: string, source = fileArgs(path)): Promise<ProbedVideo> {
  const input = ["-max_pixels", String(MAX_PIXELS), ...source];
  const stream = ["-map", "0:V:0"];
  const firstFrame = ["-frames:v", "1", "-vf", "showinfo=checksum=0", "-f", "null", "-"];
  const { log, timing } = await withTrueTiming((timing) =>
    new Ffmpeg(
      ["-threads", "1", ...LENIENT_ARGS, ...input, ...stream, ...timing, ...firstFrame],
      "query",
    ).ended
  );
  const format = parseVideoFormat(log);
  if (!format || TEXT_FORMATS.test(log)) throw refusal(path, log);
  checkPixelCount(path, Math.round(format.width * format.pixelAspect), format.height);
  const hasTimes = !RAW_FORMATS.test(log);
  const fps = hasTimes ? Number(/, ([\d.]+) (?:fps|tbr)/.exec(streamLines(log))?.[1]) : rawFps(log);
  const tag = (key: string) => new RegExp(`^\\[info\\] +${key} *: *(\\S+)`, "im").exec(log)?.[1];
  const [, hours, minutes, seconds] = /^\[info\] {3}Duration: (\d+):(\d+):([\d.]+)/m.exec(log) ??
    [];
  const durationS = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return {
    ...format,
    frameCount: Math.round(durationS * fps) || undefined,
    fps: fps || undefined,
    taggedFps: parseFloat(tag("com.android.capture.fps") ?? "") || undefined,
    isSlowMotion: tag("com.apple.quicktime.full-frame-rate-playback-intent") === "0",
    durationS,
    startS: Number(/^\[info\] {3}Duration: .*, start: (-?[\d.]+)/m.exec(log)?.[1] ?? 0),
    createdS: Date.parse(tag("creation_time") ?? "") / 1000,
    hasTimes,
    hasSound: /^\[info\] +Stream #0:\d+\S*: Audio: /m.test(log),
    rotationDeg: rotationOf(log),
    strictArgs: strictArgsFor(log),
    inputArgs: input,
    streamArgs: [...stream, ...timing],
  };
}

function fileArgs(path: string): string[] {
  // In a picture's name, `%d` would stand for a series of files.
  const isPattern = isPictureName(path) && path.includes("%");
  return [...isPattern ? ["-f", "image2", "-pattern_type", "none"] : [], "-i", `file:${path}`];
}

/** Left alone, a decoder paints over damage with earlier pixels, and later frames inherit them. */
function strictArgsFor(log: string): string[] {
  // Other decoders would refuse harmless slips too, such as where two clips were joined.
  const isJpeg = /^\[info\] +Stream #0:\d+ -> #0:0 \(mjpeg /m.test(log);
  if (isJpeg) return [...LENIENT_ARGS, "-err_detect", "+explode"];
  // A transport stream loses packets in its middle, and the frames after them would be spoiled.
  return /^\[info\] Input #0, mpegts,/m.test(log) ? ["-xerror"] : [...LENIENT_ARGS, "-xerror"];
}

/** The lines that describe the stream that is read. */
function streamLines(log: string): string {
  const [, index] = /^\[info\] +Stream #0:(\d+) -> #0:0/m.exec(log) ?? [];
  const lines = `^\\[info\\] +Stream #0:${index}\\b.*: Video: .*(?:\\n(?:\\[info\\])? {4,}.*)*`;
  return new RegExp(lines, "m").exec(log)?.[0] ?? "";
}

/** ffmpeg counts anticlockwise. */
function rotationOf(log: string): RotationDeg | undefined {
  const [, degrees = 0] = /matrix: rotation of (-?[\d.]+) degrees/i.exec(streamLines(log)) ?? [];
  const clockwiseDeg = Math.round(360 - Number(degrees)) % 360;
  return clockwiseDeg % 90 === 0 ? clockwiseDeg as RotationDeg : undefined;
}

/** Reads what the `showinfo` filter says of a frame. */
function parseVideoFormat(log: string): VideoFormat | null {
  const said = log.match(/^\[Parsed_showinfo.*/gm)?.join("\n") ?? "";
  const frame = / fmt:(\w+) .*?sar:(\d+)\/(\d+) s:(\d+)x(\d+) i:(\w)/.exec(said);
  if (!frame) return null;
  const [pixelWidth, pixelHeight, width, height] = frame.slice(2, 6).map(Number);
  return {
    width,
    height,
    pixelFormat: frame[1],
    fullRange: said.includes("color_range:pc"),
    pixelAspect: pixelWidth > 0 && pixelHeight > 0 ? pixelWidth / pixelHeight : 1,
    interlaced: frame[6] !== "P",
  };
}

/** The rate in a raw stream's header. Each version of ffmpeg describes the stream with another. */
function rawFps(log: string): number {
  const [, frames, seconds] = /config in time_base: \S+ frame_rate: (\d+)\/(\d+)/.exec(log) ?? [];
  return Number(frames) / Number(seconds);
}

function refusal(path: string, log: string): GoniotagError {
  const said = complaints(log).join("\n");
  const size = /Picture size (\d+)x(\d+) (?:exceeds|is invalid)/.exec(said);
  if (size) checkPixelCount(path, Number(size[1]), Number(size[2]));
  if (said.includes("matches no streams")) {
    return new GoniotagError(`${path} holds no video. Name a video, a picture or a folder.`);
  }
  if (said.includes("moov atom not found")) {
    return new GoniotagError(
      `${path} is cut short or is not a video: it lacks the index without which an MP4 or MOV ` +
        "cannot be read. Copy it again from the camera or phone.",
    );
  }
  const why = TEXT_FORMATS.test(log) ? "it is text" : firstError(log);
  return new GoniotagError(
    `${path} is not a video or picture that ffmpeg can read (${why}). ` +
      "Check that it is the file you meant, or convert it to MP4 or PNG.",
  );
}
