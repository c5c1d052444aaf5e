import { type Frame, whyNoPicture } from "../scripts/sources/frame.ts";
import { GoniotagError, UsageError } from "../scripts/errors.ts";
import { Outputs } from "../scripts/outputs/outputs.ts";
import { rounded } from "../scripts/outputs/write-table.ts";
import { markerShapes } from "../scripts/angles/overlay.ts";
import { openSource } from "../scripts/run/open-source.ts";
import { Loop } from "../scripts/run/loop.ts";
import { PictureSamples } from "../scripts/core/picture-samples.ts";
import { Detector } from "../scripts/core/detector.ts";
import type { Rejection } from "../scripts/core/rejection.ts";
import type { Marker, Picture, Point } from "../scripts/core/types.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { rejectionLines, rejectionShapes } from "./support/explain-rejections.ts";
import { flag, type FlagValues } from "./support/flags.ts";
import { MarkedOutput } from "./support/marked-output.ts";
import { DETECTOR_FLAGS } from "./support/measure-flags.ts";
import { runLoop } from "./support/run-loop.ts";
import { TIMING_FLAGS } from "./support/source-flags.ts";
import { Exit, notice, printable, writeOut } from "./support/terminal.ts";

/** Advice costs dozens of searches, so only the first few empty inputs get it. */
const MOST_ADVICE = 3;

const FLAGS = {
  ...DETECTOR_FLAGS,
  ...TIMING_FLAGS,
  json: flag.switch("Print one line of JSON for each photo or frame"),
  explain: flag.switch("Also list, and with -o draw, the shapes that were rejected, and why"),
  output: flag.text(
    "PATH",
    "Draw the markers on a copy: a .png or .jpg for one photo, an .mp4 for one video, or a folder",
    { short: "o" },
  ),
};

type DetectFlags = FlagValues<typeof FLAGS>;

interface Findings {
  markers: Marker[];
  /** With `--explain`. */
  rejected?: Rejection[];
}

export const command = defineCommand({
  name: "detect",
  summary: "List the markers in photos and videos.",
  operands: { name: "PATH", many: true, help: "Photos, videos, recordings or folders of pictures" },
  flags: FLAGS,
  examples: [
    ["photo.jpg -o marked.png", "List the markers, and draw them on a copy"],
    ["photo.jpg --explain -o why.png", "See why a marker is not found"],
    ["*.jpg --dictionary APRILTAG_36h11 --json", "Ids and corners for a script"],
  ],
  async run(flags, paths) {
    const outputs = new Outputs({ inputs: [...paths, flags.timestamps], onNotice: notice });
    const output = flags.output ? new MarkedOutput(outputs, flags.output, paths.length) : undefined;
    let code = 0;
    let adviceLeft = MOST_ADVICE;
    for (const path of paths) {
      try {
        const unread = await detectIn(path, flags, output);
        if (unread && adviceLeft-- > 0) notice(`${path}: ${await whatWouldWork(unread, flags)}`);
      } catch (error) {
        // One bad file among many does not stop the rest.
        const skippable = error instanceof GoniotagError && !(error instanceof UsageError);
        if (!skippable || paths.length === 1) throw error;
        notice(`goniotag detect: ${error.message}`);
        code = 1;
      }
    }
    return code;
  },
});

/** Prints an input's markers. If it has none, gives one of its pictures. */
async function detectIn(path: string, flags: DetectFlags, output?: MarkedOutput) {
  using detector = new Detector(flags);
  const options = { ...flags, input: path, color: !!output, onNotice: notice };
  await using source = await openSource(options);
  const ofPhotos = source.kind === "images";
  const loop = new Loop(source, () => ({
    read({ picture, timeS, unrelated }): Findings {
      if (ofPhotos || unrelated) detector.reset();
      const markers = picture ? detector.track(picture, timeS) : [];
      if (!flags.explain) return { markers };
      return { markers, rejected: picture ? detector.rejections() : [] };
    },
  }), flags);

  let found = false;
  const samples = new PictureSamples();
  loop.addSink({
    onFrame(frame, findings) {
      const { markers, rejected = [] } = findings;
      const file = ofPhotos ? frame.file ?? path : path;
      writeOut(
        flags.json
          ? jsonLine(file, frame, findings)
          : listing(file, frame, markers, ofPhotos) + rejectionLines(rejected),
      );
      found ||= markers.length > 0;
      if (!found) samples.offer(frame.picture);
    },
  });
  if (output) loop.addSink(await output.sink(source, shapesOf));
  const code = await runLoop(loop, { headless: true }, { label: path });
  if (code !== 0) throw new Exit(code);
  return found ? undefined : samples.pictures[0];
}

function shapesOf({ markers, rejected = [] }: Findings, picture: Picture) {
  return [...rejectionShapes(rejected, picture), ...markerShapes(markers, picture)];
}

function jsonLine(file: string, { index, picture }: Frame, { markers, rejected }: Findings) {
  const round = (corners: Point[], digits: number) =>
    corners.map((corner) => corner.map((value) => rounded(value, digits)));
  return JSON.stringify({
    file,
    frame: index,
    width: picture?.width ?? null,
    height: picture?.height ?? null,
    markers: markers.map(({ id, corners }) => ({ id, corners: round(corners, 4) })),
    rejected: rejected?.map(({ reason, corners }) => ({ reason, corners: round(corners, 1) })),
  }) + "\n";
}

/** A line for each marker of a photo, or one line of ids for a frame of a video. */
function listing(file: string, frame: Frame, markers: Marker[], isPhoto: boolean) {
  const heading = `${printable(file)}${isPhoto ? "" : `, frame ${frame.index}`}: ` +
    (frame.picture ? countOf(markers) : whyNoPicture(frame));
  if (markers.length === 0) return `${heading}\n`;
  if (!isPhoto) return `${heading}: ${markers.map(({ id }) => id).join(" ")}\n`;
  const lines = markers.map(({ id, center, corners: [[x0, y0], [x1, y1]] }) => {
    const [x, y] = center.map((value) => value.toFixed(2).padStart(8));
    const sidePx = Math.hypot(x1 - x0, y1 - y0).toFixed(1).padStart(6);
    return `  id ${`${id}`.padStart(4)}   x ${x}   y ${y}   side ${sidePx} px\n`;
  });
  return `${heading}\n${lines.join("")}`;
}

function countOf({ length }: Marker[]): string {
  return `${length || "no"} marker${length === 1 ? "" : "s"}`;
}

async function whatWouldWork(picture: Picture, flags: DetectFlags): Promise<string> {
  const { otherReadings } = await import("../scripts/core/other-readings.ts");
  const [best] = otherReadings(picture, flags);
  if (!best) {
    return "no marker of any dictionary was found. A marker must be sharp, about 12 pixels wide " +
      "or more, and have a white margin all round. --explain says what was rejected, and why.";
  }
  const switches = (["inverted", "mirrored"] as const).filter((name) => best[name]);
  const advice = [`--dictionary ${best.dictionary}`, ...switches.map((name) => `--${name}`)];
  const dropped = (["inverted", "mirrored"] as const).filter((name) => flags[name] && !best[name]);
  const without = dropped.length > 0 ? `, without --${dropped.join(" and --")},` : "";
  return `nothing was found, but ${advice.join(" ")}${without} finds ${countOf(best.markers)}.`;
}

if (import.meta.main) await runCommand(command);
