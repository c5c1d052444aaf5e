/** The flags that choose a camera or an input. */
import type { FrameSource } from "../../scripts/sources/frame.ts";
import { GoniotagError, UsageError } from "../../scripts/errors.ts";
import { timingOf } from "../../scripts/sources/clock.ts";
import { openSource } from "../../scripts/sources/open-source.ts";
import { flag, type FlagValues } from "./flags.ts";
import { announce } from "./run-loop.ts";
import { printable, writeOut } from "./terminal.ts";

function parsePictureSize(text: string): [width: number, height: number] {
  const match = /^([1-9]\d{0,4})[x×]([1-9]\d{0,4})$/i.exec(text.trim());
  if (!match) throw new UsageError(`"${text}" is not a size in pixels. Write it as 1280x720.`);
  return [Number(match[1]), Number(match[2])];
}

/** For every command that reads footage. */
export const TIMING_FLAGS = {
  filmedFps: flag.number("RATE", "The true rate of slow motion, a time lapse or a raw stream", {
    above: 0,
  }),
  timestamps: flag.text("FILE", "Each frame's true time: a table, a list or the Pi's timecodes"),
};

export const SOURCE_FLAGS = {
  camera: flag.text("INDEX|PATH", "A camera, such as 0 or /dev/video2", { short: "c" }),
  input: flag.text("PATH", "A video, a recording, a picture or a folder of pictures", {
    short: "i",
  }),
  size: flag.custom("WxH", "The picture size to ask the camera for", parsePictureSize),
  fps: flag.number("RATE", "Frames a second, of the camera or of a folder of pictures", {
    above: 0,
  }),
  ...TIMING_FLAGS,
  listCameras: flag.switch("List the cameras with their modes, and end"),
  duration: flag.number("SECONDS", "End after this much of the source's own time", { above: 0 }),
};

type SourceFlags = FlagValues<typeof SOURCE_FLAGS>;

/** The source that the flags name, for `openSource`. */
export function sourceFrom(flags: SourceFlags) {
  const { camera, input, size, fps } = flags;
  if (camera === undefined && input === undefined) {
    throw new UsageError("Name a camera (--camera 0) or an input (--input clip.mp4).");
  }
  if (camera !== undefined && input !== undefined) {
    throw new UsageError("--camera and --input exclude each other. Give one of them.");
  }
  if (size && input !== undefined) {
    throw new UsageError(
      "--size chooses a camera's mode, and an input keeps its own. Leave it out.",
    );
  }
  const device = camera && /^\d+$/.test(camera) ? Number(camera) : camera;
  return { camera: device, input, size, fps, ...timingOf(flags) };
}

/** Opens the source that the flags name. */
export function openFlaggedSource(flags: SourceFlags, color = false): Promise<FrameSource> {
  return openSource({ ...sourceFrom(flags), color, onNotice: announce });
}

/** What `--list-cameras` prints. */
export async function printCameras(): Promise<void> {
  const { listCameras } = await import("../../scripts/sources/list-cameras.ts");
  const cameras = await listCameras();
  if (cameras.length === 0) {
    throw new GoniotagError("No camera was found. Plug one in, or measure a video with --input.");
  }
  for (const { index, device, name, modes, problem } of cameras) {
    const lines = [`${index}: ${name === device ? name : `${name} (${device})`}`];
    for (const [format, some] of Map.groupBy(modes, (mode) => mode.format)) {
      const sizes = some.map(({ width, height, fps }) =>
        `${width}x${height}${fps ? `@${fps}` : ""}`
      );
      lines.push(`   ${format}: ${sizes.join(" ")}`);
    }
    if (problem) lines.push(`   ${problem}`);
    writeOut(printable(lines.join("\n")) + "\n");
  }
}
