// Chooses the ffmpeg filters that give upright frames with square pixels, at the least cost.

import type { YuvLayout } from "../core/codec.ts";
import type { VideoFormat } from "./probe-video.ts";

const BYTES_PER_PIXEL = { gray: 1, 420: 1.5, 422: 2, 444: 3 };

/** The filters, and the layout of the frames that come out of them. */
export interface VideoFilter {
  filter: string;
  layout: YuvLayout;
  frameBytes: number;
}

/**
 * Common video passes through ffmpeg untouched, since its conversion to grey takes longer than
 * decoding. Grey is the first plane of what colour would be, so both have the same luma.
 */
export function videoFilter(format: VideoFormat, color: boolean): VideoFilter {
  const { pixelFormat, height } = format;
  const width = Math.max(1, Math.round(format.width * format.pixelAspect));
  const [, jpeg, subsampling, depth] = /^yuv(j?)(420|422|444)p(.*)/.exec(pixelFormat) ?? [];
  // Padding cannot give an odd size where chroma is halved.
  const halved = subsampling && subsampling !== "444" && width % 2 === 0 && height % 2 === 0;
  const isGrey = /^(?:gray|ya\d|mono)/.test(pixelFormat);
  const sampling = isGrey ? "gray" : halved ? subsampling as "420" | "422" : "444";
  const keepsLevels = depth === "";
  const limitedRange = keepsLevels && !jpeg && !format.fullRange;
  const range = limitedRange ? "limited" : "full";
  const filters = [
    ...format.interlaced ? ["yadif=deint=interlaced"] : [],
    `${fitInto(width, height, halved ? 2 : 1)}:out_range=${range}` +
    (keepsLevels ? `:in_range=${range}` : ""),
    `format=${isGrey ? "gray" : `yuv${keepsLevels ? jpeg : "j"}${sampling}p`}`,
    ...isGrey || color ? [] : ["extractplanes=y"],
    `pad=${width}:${height}`,
  ];
  return {
    filter: filters.join(","),
    layout: { width, height, sampling: color ? sampling : "gray", limitedRange },
    frameBytes: width * height * BYTES_PER_PIXEL[color ? sampling : "gray"],
  };
}

/**
 * Scales to square pixels within this size, in multiples of `step`. Left alone, ffmpeg would stretch
 * frames whose size changes on the way, and so bend their angles.
 */
export function fitInto(width: number, height: number, step: number): string {
  const [squareWidth, ratio] = ["round(iw*sar)", `min(${width}/round(iw*sar),${height}/ih)`];
  const side = (length: string) => `'${step}*max(1,round(${length}*${ratio}/${step}))'`;
  return `scale=w=${side(squareWidth)}:h=${side("ih")}`;
}
