// Any video file that ffmpeg reads, frame by frame with its own timestamps.

import { GoniotagError } from "../common/errors.ts";
import { pictureOfYuv } from "../vision/codec.ts";
import { complaints, type FfmpegEnd, firstError } from "./ffmpeg.ts";
import type { Frame, FrameSource, SourceOptions } from "./frame.ts";
import type { Packet } from "./packet-reader.ts";
import { startDecoding } from "./start-decoding.ts";
import { probeVideo } from "./probe-video.ts";
import { frameSource } from "./source.ts";
import { videoFilter } from "./video-filter.ts";

/** ffmpeg exits with success on most files that are cut short or damaged, and only says so. */
const CUT_SHORT = /partial file|ended prematurely|Truncating packet|Packet corrupt/i;
const DAMAGED = /error while decoding|corrupt decoded frame|decoding error|Invalid NAL|overread/i;

export async function openVideo(path: string, options: SourceOptions): Promise<FrameSource> {
  const video = await probeVideo(path);
  const filter = videoFilter(video, options.color ?? false);
  const { ffmpeg, reader } = await startDecoding(video, filter);

  async function* frames(): AsyncGenerator<Frame> {
    let packet = await reader.read();
    const startUs = packet?.timeUs ?? 0;
    let [index, timeS, spare]: [number, number, Packet?] = [0, 0];
    while (packet) {
      // The next frame is read while this one is used.
      const next = reader.read(spare);
      next.catch(() => {});
      timeS = (packet.timeUs - startUs) / 1e6;
      yield { index: index++, timeS, picture: pictureOfYuv(packet.bytes, filter.layout) };
      [spare, packet] = [packet, await next];
    }
    checkEnd(path, await ffmpeg.ended, index, timeS);
  }

  return frameSource({ kind: "video", name: path, frameCount: video.frameCount }, frames(), {
    stop: () => ffmpeg.stop().then(() => reader.close()),
  });
}

function checkEnd(path: string, end: FfmpegEnd, frameCount: number, timeS: number): void {
  const said = complaints(end.log);
  const read = `${frameCount} frames, up to ${timeS.toFixed(2)} s`;
  if (said.some((line) => CUT_SHORT.test(line))) {
    throw new GoniotagError(
      `${path} is cut short (truncated) or lacks a part. It gave ${read}. ` +
        "Copy it again from its source.",
    );
  }
  const damage = said.find((line) => DAMAGED.test(line));
  if (damage) {
    throw new GoniotagError(
      `${path} is damaged or cut short (${damage}). It gave ${read}, but some may be missing ` +
        "or, near the damage, hold pixels of earlier frames. Copy it again from its source.",
    );
  }
  if (!end.success) {
    throw new GoniotagError(
      `ffmpeg stopped reading ${path} after ${read}: ${firstError(end.log)}. ` +
        "Check that the file plays to its end.",
    );
  }
}
