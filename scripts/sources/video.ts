// Any video file that ffmpeg reads, frame by frame with its own timestamps.

import { pictureOfYuv } from "../core/codec.ts";
import type { TimingOptions } from "./clock.ts";
import type { Frame, FrameSource, SourceOptions } from "./frame.ts";
import { startDecoding } from "./start-decoding.ts";
import { type ProbedVideo, probeVideo } from "./probe-video.ts";
import { repeatWatch } from "./repeat-watch.ts";
import { frameSource } from "./source.ts";
import { videoClock } from "./video-clock.ts";
import { argsForAnotherRun, checkEnd } from "./video-end.ts";
import { videoFilter } from "./video-filter.ts";

const REPEATS = "repeats frames, as editors and screen recorders do to keep up a rate. Each gets " +
  "a row, so the readings move in steps, which a report leaves out. The original file is better.";

export async function openVideo(
  path: string,
  options: SourceOptions & TimingOptions,
  probed?: ProbedVideo,
): Promise<FrameSource> {
  const video = { ...probed ?? await probeVideo(path) };
  const clock = await videoClock(path, video, options);
  const filter = videoFilter(video, options.color ?? false);
  let decoding = startDecoding(video, filter);
  await decoding;
  let isClosed = false;

  async function* frames(): AsyncGenerator<Frame> {
    const showsRepeats = options.onNotice && repeatWatch(filter.layout);
    let [index, timeS, startUs]: [number, number, number?] = [0, 0];
    while (true) {
      const { ffmpeg, reader } = await decoding;
      let given = index;
      for (let packet = await reader.read(); packet; packet = await reader.read(packet)) {
        const { timeUs, bytes } = packet;
        if (argsForAnotherRun(ffmpeg.log, video.strictArgs)) {
          await ffmpeg.stop();
          break;
        }
        if (given-- > 0) continue;
        const ownTimeS = (timeUs - (startUs ??= timeUs)) / 1e6;
        timeS = clock(index, ownTimeS);
        if (showsRepeats?.(bytes, ownTimeS)) options.onNotice?.(`${path} ${REPEATS}`);
        const picture = pictureOfYuv(bytes, filter.layout);
        yield { index: index++, timeS, picture, rotationDeg: video.rotationDeg };
      }
      const end = await ffmpeg.ended;
      const strictArgs = argsForAnotherRun(end.log, video.strictArgs, index === 0);
      if (isClosed || !strictArgs) {
        return checkEnd(path, end, { frameCount: index, timeS, strictArgs: video.strictArgs });
      }
      video.strictArgs = strictArgs;
      decoding = reader.close().then(() => startDecoding(video, filter));
    }
  }

  return frameSource({ kind: "video", name: path, frameCount: video.frameCount }, frames(), {
    async stop() {
      isClosed = true;
      await (await decoding).close();
    },
  });
}
