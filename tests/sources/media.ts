// @ts-nocheck: tests carry no type annotations.
// Making and reading test media with ffmpeg, whose codecs are independent of ours.
import { runProgram, succeeded } from "../support/run-command.ts";

/** Runs ffmpeg with `options`, split at spaces, and then `rest` as they are. Gives its output. */
export async function ffmpeg(options, ...rest) {
  const args = ["-nostdin", "-v", "error", "-y", ...options.split(" ").filter(Boolean), ...rest];
  return new Uint8Array(succeeded(await runProgram("ffmpeg", args)).bytes);
}

const help = new TextDecoder().decode(await ffmpeg("-h long"));

/** The option that keeps each frame once, as this ffmpeg spells it. */
export const PASSTHROUGH = [help.includes("-fps_mode") ? "-fps_mode" : "-vsync", "passthrough"];

/** A file's frames as ffmpeg converts them, end to end. */
export function ffmpegPixels(path, format) {
  const output = [...PASSTHROUGH, "-pix_fmt", format, "-f", "rawvideo", "-"];
  return ffmpeg("-i", `file:${path}`, "-sws_flags", "accurate_rnd+full_chroma_int", ...output);
}

/** Copies of all of a source's frames, and the error that ended them, if one did. */
export async function collect(source) {
  const frames = [];
  try {
    for await (const frame of await source) frames.push(structuredClone(frame));
  } catch (error) {
    return { frames, error };
  }
  return { frames };
}

/** The same, for a source that must not fail. */
export async function framesOf(source) {
  const { frames, error } = await collect(source);
  if (error) throw error;
  return frames;
}

export function differences(a, b) {
  if (a.length !== b.length) throw new Error(`${a.length} values against ${b.length}`);
  let [largest, sum] = [0, 0];
  a.forEach((value, index) => {
    largest = Math.max(largest, Math.abs(value - b[index]));
    sum += Math.abs(value - b[index]);
  });
  return { largest, mean: sum / a.length };
}

/** The box round the pixels that are brighter than the middle level. */
export function brightBox({ width, luma }) {
  const bright = [...luma.keys()].filter((index) => luma[index] > 127);
  const [xs, ys] = [bright.map((at) => at % width), bright.map((at) => Math.floor(at / width))];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { left, top, width: Math.max(...xs) - left + 1, height: Math.max(...ys) - top + 1 };
}
