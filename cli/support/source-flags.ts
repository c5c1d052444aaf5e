/** The flags that choose a camera or an input. */
import { GoniotagError, UsageError } from "../../scripts/errors.ts";
import { openSource } from "../../scripts/run/open-source.ts";
import { openInput } from "../../scripts/sources/open-input.ts";
import { flag, type FlagValues } from "./flags.ts";
import { announce } from "./run-loop.ts";
import { printable, writeOut } from "./terminal.ts";

/** For every command that reads footage. */
export const TIMING_FLAGS = {
  filmedFps: flag.positive("RATE", "The true rate of slow motion, a time lapse or a raw stream"),
  timestamps: flag.text("FILE", "Each frame's true time: a table, a list or the Pi's timecodes"),
  startS: flag.number("SECONDS", "Leave out what comes before; frames and times stay the file's", {
    min: 0,
  }),
  endS: flag.number("SECONDS", "Leave out what comes after", { min: 0 }),
  exclude: flag.repeated(
    flag.custom("A-B", "Give the rows of these seconds no reading", parseStretch),
    "Again for a further stretch",
  ),
};

function parseStretch(text: string): [fromS: number, toS: number] {
  const [, from, to] = /^\s*(\d*\.?\d+)\s*[-–]\s*(\d*\.?\d+)\s*$/.exec(text) ?? [];
  if (to) return [Number(from), Number(to)];
  throw new UsageError(`"${text}" is not a stretch in seconds. Write it as 1.5-2.`);
}

export const SOURCE_FLAGS = {
  camera: flag.text(
    "INDEX|PATH|URL",
    "A camera: 0, /dev/video2, or an http:// or rtsp:// address",
    { short: "c" },
  ),
  input: flag.text("PATH", "A video, a recording, a picture or a folder of pictures", {
    short: "i",
  }),
  size: flag.pair("WxH", "The picture size to ask the camera for"),
  fps: flag.positive("RATE", "Frames a second, of the camera or of a folder of pictures"),
  ...TIMING_FLAGS,
  listCameras: flag.switch("List the cameras with their modes, and end"),
  durationS: flag.positive("SECONDS", "End after this much of the source's own time"),
};

type FlaggedSource = FlagValues<typeof SOURCE_FLAGS> & { chapters?: string[] };

/** Opens the source that the flags name. */
export function openFlaggedSource(flags: FlaggedSource, color: boolean) {
  const { chapters } = flags;
  if (flags.size && flags.input !== undefined) {
    throw new UsageError("An input keeps its own size. Leave out --size, which is for a camera.");
  }
  if (chapters) return openInput(chapters[0], { ...flags, color, onNotice: announce }, chapters);
  const camera = /^\d+$/.test(flags.camera ?? "") ? Number(flags.camera) : flags.camera;
  return openSource({ ...flags, camera, color, onNotice: announce });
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
