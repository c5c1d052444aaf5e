// Whether a video's timestamps are real time, and what to use where they are not.

import { option } from "../option-name.ts";
import { type Clock, givenClock, shown, stepsOf, type Tell, type TimingOptions } from "./clock.ts";
import { Ffmpeg } from "./ffmpeg.ts";
import type { SourceOptions } from "./frame.ts";
import type { ProbedVideo } from "./probe-video.ts";
import { LIKE_RATIO, type RateChange, rateWatch, ratioOf } from "./rate-watch.ts";

/** Phones write their tag on ordinary videos too, whose rate sags in dim light. */
const RETIMED_RATIO = 1.5;
/** No phone's slow motion is filmed more slowly, and its ordinary videos have sound. */
const LEAST_SLOW_MOTION_FPS = 90;
const ORDINARY_FPS = 30;
/** Long steps are lost frames if they are this rare; otherwise the timestamps say nothing. */
const MOST_LOST_SHARE = 0.1;
/** Marks a packet that an edit leaves out of the film. */
const DISCARD_FLAG = 4;

/** The clock that the options or the file's tags ask for, or else its own. Says what it assumes. */
export async function videoClock(
  path: string,
  video: ProbedVideo,
  options: SourceOptions & TimingOptions,
): Promise<Clock> {
  const { filmedFps, timestamps, onNotice } = options;
  const tell: Tell = (text) => onNotice?.(`${path} ${text}`);
  if (timestamps !== undefined) {
    return (await givenClock(path, (await decodedTimesS(video)).length, options))!;
  }
  if (filmedFps !== undefined) {
    return evenClock(video.hasTimes ? await packetTimesS(video) : [], filmedFps, tell);
  }
  if (!video.hasTimes) {
    const fps = video.fps ?? 25;
    tell(
      `is a raw stream without times, so ${shown(fps)} is assumed. Give the true rate with ` +
        `${option("filmedFps")}, or each frame's time with ${option("timestamps")}.`,
    );
    return (index) => index / fps;
  }
  if (video.isSlowMotion && video.fps! < LEAST_SLOW_MOTION_FPS) {
    tell(
      `has an iPhone's tag for slow motion, but only ${
        shown(video.fps!)
      }. If it plays slowly, its ` +
        `times are wrong: copy the unmodified original, or give ${option("filmedFps")}.`,
    );
  }
  return await taggedClock(video, tell) ?? ownClock(tell);
}

function ownClock(tell: Tell): Clock {
  const watch = rateWatch();
  return (_, timeS) => {
    const change = watch(timeS);
    if (change) tell(changeNotice(change));
    return timeS;
  };
}

function changeNotice({ atS, fromFps, toFps }: RateChange): string {
  return `changes from ${shown(fromFps)} to ${shown(toFps)} at ${atS.toFixed(2)} s. ` +
    "If a camera slowed down in dim light, the times hold. If this is a phone's export that " +
    "changes speed into slow motion, times and velocities are wrong: use the original file, " +
    `or give ${option("filmedFps")} if the export kept every frame.`;
}

/** Android stores slow motion and time lapse at the rate of playing, and tags the true one. */
async function taggedClock(video: ProbedVideo, tell: Tell): Promise<Clock | undefined> {
  const { taggedFps, fps = NaN, hasSound } = video;
  if (!taggedFps || ratioOf(taggedFps, fps) < LIKE_RATIO) return undefined;
  const timesS = await packetTimesS(video);
  const [playedFps, change] = [1 / usualStepS(timesS), firstChange(timesS)];
  const tag = `is tagged as filmed at ${shown(taggedFps)}`;
  if (change) {
    const keptAll = ratioOf(Math.max(change.fromFps, change.toFps), taggedFps) < LIKE_RATIO;
    if (!keptAll || taggedFps < LEAST_SLOW_MOTION_FPS) return undefined;
    tell(`${tag} and changes speed into slow motion. All its frames are timed at that rate.`);
    return (index) => index / taggedFps;
  }
  const hasSagged = taggedFps <= ORDINARY_FPS && taggedFps > playedFps;
  if (!(ratioOf(taggedFps, playedFps) >= RETIMED_RATIO) || hasSagged) return undefined;
  if (hasSound && taggedFps < LEAST_SLOW_MOTION_FPS) {
    tell(
      `${tag} and plays at ${shown(playedFps)}. It has sound, so it is taken to play in real ` +
        `time. If it does not, give ${option("filmedFps")}.`,
    );
    return undefined;
  }
  tell(
    `${tag} and plays at ${shown(playedFps)}, so it is timed as ` +
      `${taggedFps > playedFps ? "slow motion" : "a time lapse"}, by the tag. That is wrong if ` +
      `an editor has changed its speed: use the original then, or give ${option("filmedFps")}.`,
  );
  // The phone stretched the sensor's times by the ratio of two nominal rates.
  const scale = (Math.round(playedFps) || playedFps) / taggedFps;
  return (_, timeS) => timeS * scale;
}

/** Frames follow each other at `fps`. A steady video that lost a few keeps the gaps. */
function evenClock(timesS: number[], fps: number, tell: Tell): Clock {
  const usualS = usualStepS(timesS);
  const oddCount = stepsOf(timesS).filter((stepS) => ratioOf(stepS, usualS) > RETIMED_RATIO).length;
  if (oddCount === 0) return (index) => index / fps;
  if (firstChange(timesS) || oddCount > MOST_LOST_SHARE * timesS.length) {
    tell(`has an uneven rate. Its frames are spaced evenly, at ${shown(fps)}.`);
    return (index) => index / fps;
  }
  tell(`lacks frames, and its times keep the gaps: ${oddCount}.`);
  let [slot, lastS] = [-1, 0];
  return (_, timeS) => {
    slot += Math.max(1, Math.round((timeS - lastS) / usualS));
    lastS = timeS;
    return slot / fps;
  };
}

/** The mean of the steps near the median, which may itself be rounded to a millisecond. */
export function usualStepS(timesS: number[]): number {
  const stepsS = stepsOf(timesS).sort((a, b) => a - b);
  const usual = stepsS.filter((stepS) => ratioOf(stepS, stepsS[stepsS.length >> 1]) <= LIKE_RATIO);
  return usual.reduce((sum, stepS) => sum + stepS, 0) / usual.length;
}

function firstChange(timesS: number[]): RateChange | undefined {
  return timesS.map(rateWatch()).find(Boolean);
}

/** A packet is not always a frame, so only decoding is sure. */
export function decodedTimesS(video: ProbedVideo, ...limit: string[]): Promise<number[]> {
  const quickly = ["-skip_loop_filter", "all", ...video.inputArgs];
  return listedTimesS([...quickly, ...video.streamArgs, ...limit, "-c:v", "wrapped_avframe"]);
}

/** The times of all frames, in order, without decoding them. */
export async function packetTimesS({ inputArgs }: ProbedVideo): Promise<number[]> {
  const timesS = await listedTimesS([...inputArgs, "-map", "0:V:0", "-c:v", "copy"]);
  return timesS.sort((a, b) => a - b);
}

async function listedTimesS(args: string[]): Promise<number[]> {
  const ffmpeg = new Ffmpeg([...args, "-f", "framecrc", "pipe:1"], "reader");
  const [list] = await Promise.all([new Response(ffmpeg.child.stdout).text(), ffmpeg.ended]);
  const [, seconds, ticks] = /^#tb 0: (\d+)\/(\d+)/m.exec(list) ?? [];
  return [...list.matchAll(/^0, +\S+ +(-?\d+),(?:.*F=(0x\w+))?/gm)]
    .filter(([, , flags]) => !(Number(flags) & DISCARD_FLAG))
    .map(([, time]) => Number(time) * Number(seconds) / Number(ticks));
}
