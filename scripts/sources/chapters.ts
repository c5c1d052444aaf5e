// The files into which a camera split one recording, told from separate takes and from two cameras.

import { basename, dirname, resolve } from "node:path";
import { fail } from "../errors.ts";
import { fileStart } from "../formats/file-start.ts";
import type { Tell } from "./clock.ts";
import { numberedRuns, stemOf } from "./name-numbers.ts";
import { timesInNames } from "./name-times.ts";
import { type ProbedVideo, probeVideo } from "./probe-video.ts";
import { LIKE_RATIO, ratioOf } from "./rate-watch.ts";
import { packetTimesS, usualStepS } from "./video-clock.ts";

/** GX010042 goes on as GX020042, and an older GoPro's GOPR0042 as GP010042. */
const GOPRO = /^G(?:OPR|[HXP](\d\d))(\d{4})(?!\d)/i;
/** A camera's own count of its files, as in DJI_0042, MVI_0042, C0042 and 00042, or of parts. */
const COUNTED = /^[A-Z_]*\d{4,}(?:_\d+)?$|(?:[Pp]art|[Cc]hapter)\D?\d+$/;
/** A file's stamp and the time in its name are in whole seconds. */
const STAMP_SLACK_S = 1.5;
/** A whole transport stream starts with one of its tables. */
// deno-lint-ignore no-control-regex
const TS_START = /^(?:.{4})?G@[\0\x11]/s;
/** The sound may outlast the last frame by so much. */
const MOST_TRAILING_S = 0.5;
/** Cameras split a file as it nears 2 or 4 GB. */
const FULL_BYTES = 1.8e9;

type Part = ProbedVideo & { path: string; stem: string; number: number };

/** These videos in order, as lists of which each is one recording. */
export async function recordingsAmong(paths: string[]): Promise<Part[][]> {
  const byName = Map.groupBy(paths, (path) => basename(path)), recordings: Part[][] = [];
  for (const { name, number } of numberedRuns([...byName.keys()])) {
    for (const path of byName.get(name)!) {
      const part = { ...await probeVideo(path), path, stem: stemOf(name), number };
      const earlier = recordings.find((parts) => goesOn(parts.at(-1)!, part));
      if (earlier) earlier.push(part);
      else recordings.push([part]);
    }
  }
  return recordings;
}

function goesOn(a: Part, b: Part): boolean {
  const [[, chapterA = 0, idA], [, chapterB = 0, idB]] = [a, b].map(({ stem }) =>
    GOPRO.exec(stem) ?? []
  );
  if (idA && idB) {
    if (idA === idB && +chapterB > +chapterA + 1) {
      fail(`A chapter between ${a.path} and ${b.path} is missing. Add it, or measure them apart.`);
    }
    return idA === idB && +chapterB === +chapterA + 1;
  }
  const [kindA, kindB] = [a, b].map(({ stem, width, height, pixelFormat, rotationDeg }) =>
    [stem.replace(/[\d_]/g, ""), width, height, pixelFormat, rotationDeg].join()
  );
  if (kindA !== kindB || ratioOf(a.fps!, b.fps!) > LIKE_RATIO) return false;
  const isNext = COUNTED.test(a.stem) && b.number - a.number === 1 &&
    dirname(resolve(a.path)) === dirname(resolve(b.path));
  const apartS = [[a.createdS, b.createdS], timesInNames([a.stem, b.stem])]
    .map(([fromS, toS]) => toS - fromS).filter(Number.isFinite);
  // A file is stamped as it begins or as it ends, or else every chapter as the first is.
  const abuts = (stepS: number) =>
    [a, b].some(({ durationS }) =>
      Math.abs(stepS - durationS) < Math.min(STAMP_SLACK_S, durationS / 2)
    );
  const isFull = Deno.statSync(a.path).size > FULL_BYTES;
  return apartS.some(abuts) || (isNext && apartS.every((stepS) => stepS === 0 && isFull));
}

/** The chapters as one video. Anything else is refused. */
export async function probeChapters(name: string, paths: string[], tell: Tell) {
  const [parts, ...others] = await recordingsAmong(paths);
  if (others.length > 0) {
    fail(
      `${name} holds several recordings, such as ${parts[0].path} and ${others[0][0].path}. Name ` +
        "one video, or a folder with one recording's chapters alone. To measure each, use batch.",
    );
  }
  if (parts.length === 1) return parts[0];
  const stems = parts.map(({ stem }) => stem).join(", ");
  tell(`is read as one recording: ${stems}. If those are separate takes, measure each alone.`);
  const joined = await probeVideo(name, await joinedArgs(parts));
  const [{ taggedFps, isSlowMotion }] = parts;
  const frameCount = parts.reduce((sum, { frameCount = NaN }) => sum + frameCount, 0) || undefined;
  return { ...joined, taggedFps, isSlowMotion, frameCount };
}

/** ffmpeg's input, in which each part begins a frame after the last of the one before. */
async function joinedArgs(parts: Part[]): Promise<string[]> {
  const urls = parts.map(({ path }) => `file:${resolve(path)}`);
  // AVCHD is one stream, which may be cut anywhere.
  const isTorn = ({ path }: Part) => /\.m?2?ts$/i.test(path) && !TS_START.test(fileStart(path, 7));
  if (parts.slice(1).some(isTorn)) return ["-i", `concat:${urls.join("|")}`];
  const timesS = await Array.fromAsync(parts, async (part) => {
    const stampsS = await packetTimesS({ ...part, inputArgs: ["-copyts", ...part.inputArgs] });
    return stampsS.map((stampS) => stampS - part.startS);
  });
  const list = parts.map(({ path, durationS }, at) => {
    const endS = timesS[at].at(-1)! + usualStepS(timesS[at]), [nextS] = timesS[at + 1] ?? [];
    if (nextS !== undefined && endS < durationS - MOST_TRAILING_S) {
      fail(`${path} is cut short, so later times would be wrong. Copy it again from its source.`);
    }
    const length = endS > nextS ? `duration ${(endS - nextS).toFixed(6)}` : "";
    return `file '${urls[at].replaceAll("'", "'\\''")}'\n${length}\n`;
  });
  const url = `data:text/plain;base64,${new TextEncoder().encode(list.join("")).toBase64()}`;
  return ["-f", "concat", "-safe", "0", "-protocol_whitelist", "data,file", "-i", url];
}
