// A video from any frame on, numbered and timed as if it had been read from its start.

import { pictureOfYuv } from "../core/codec.ts";
import type { TimingOptions } from "./clock.ts";
import type { Frame } from "./frame.ts";
import type { ProbedVideo } from "./probe-video.ts";
import { startDecoding } from "./start-decoding.ts";
import { decodedTimesS, packetTimesS, videoClock } from "./video-clock.ts";
import { LENIENT_ARGS } from "./video-end.ts";
import { videoFilter } from "./video-filter.ts";
import { openVideo } from "./video.ts";

/** So many frames are decoded to see whether each packet is one. */
const SAMPLED_FRAMES = 24;
const SAME_STAMP_S = 1e-5;

/** Footage that can be moved about in. */
export interface Seekable {
  /** Of every frame. */
  timesS: number[];
  /** The frames in colour, each with pixels of its own, from `first` or an earlier one on. */
  from(first: number): AsyncGenerator<Frame, void>;
}

export async function seekableVideo(
  path: string,
  timing: TimingOptions,
  probed: ProbedVideo,
): Promise<Seekable> {
  const filter = videoFilter(probed, true);
  // With its own stamps, a frame is known again wherever decoding began.
  const video = {
    ...probed,
    strictArgs: LENIENT_ARGS,
    inputArgs: ["-copyts", ...probed.inputArgs],
  };
  const isSame = (a: number, b: number) => Math.abs(a - b) < SAME_STAMP_S;
  const rises = (all: number[]) => all.every((stampS, i) => i === 0 || stampS > all[i - 1]);
  const [sample, packets, clock] = await Promise.all([
    decodedTimesS(video, "-frames:v", `${SAMPLED_FRAMES}`),
    packetTimesS(video),
    videoClock(path, probed, timing),
  ]);
  let stampsS = packets.filter((stampS) => stampS > sample[0] - SAME_STAMP_S);
  const areFrames = rises(stampsS) && sample.every((stampS, i) => isSame(stampS, stampsS[i]));
  if (!areFrames) stampsS = await decodedTimesS(video);
  const canSeek = probed.hasTimes && rises(stampsS);
  if (!canSeek) stampsS = await decodedTimesS(probed);
  const timesS = stampsS.map((stampS, index) => clock(index, stampS - stampsS[0]));

  /** Ends without a frame where seeking lands too late, and early where a frame is missing. */
  async function* seek(first: number, leadS: number): AsyncGenerator<Frame, void> {
    const fromS = (stampsS[first - 1] + stampsS[first]) / 2 - stampsS[0] - leadS;
    const inputArgs = [...fromS > 0 ? ["-ss", fromS.toFixed(6)] : [], ...video.inputArgs];
    const decoding = await startDecoding({ ...video, inputArgs }, filter);
    try {
      let index = first;
      for (let packet; (packet = await decoding.reader.read());) {
        if (packet.timeUs / 1e6 < stampsS[first] - SAME_STAMP_S) continue;
        if (!isSame(packet.timeUs / 1e6, stampsS[index])) return;
        const picture = pictureOfYuv(packet.bytes, filter.layout);
        yield { index, timeS: timesS[index++], picture, rotationDeg: video.rotationDeg };
      }
    } finally {
      await decoding.close();
    }
  }

  async function* from(first: number): AsyncGenerator<Frame, void> {
    // A transport stream has no index, so decoding begins only at the key frame after the place.
    for (const leadS of canSeek ? [0, 2, 12] : []) {
      for await (const frame of seek(first, leadS)) {
        first++;
        yield frame;
      }
      if (first >= timesS.length) return;
    }
    for await (const frame of await openVideo(path, { ...timing, color: true }, probed)) {
      if (frame.index >= first) yield structuredClone(frame);
    }
  }

  return { timesS, from };
}
