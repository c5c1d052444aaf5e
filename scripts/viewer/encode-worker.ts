// The thread that makes the page's JPEGs.

import { answerCalls } from "../worker.ts";
import type { Picture } from "../core/types.ts";
import type { Warp } from "./panel.ts";
import { shrinkPicture } from "./shrink-picture.ts";

/** A picture, or a JPEG of it, to be shown about `wantedWidthPx` wide. */
export interface EncodeJob {
  source: Picture | Uint8Array;
  warp?: Warp;
  wantedWidthPx: number;
}

/** The JPEG, and how long the thread worked on it. */
export interface Encoded {
  jpeg: Uint8Array;
  workMs: number;
}

/** Where to start the thread from. */
export const ENCODE_WORKER_URL: string = import.meta.url;

const PREVIEW_QUALITY = 80;

answerCalls<EncodeJob, Encoded>(ENCODE_WORKER_URL, async ({ source, warp, wantedWidthPx }) => {
  const { decodePicture, encodeJpeg } = await import("../core/codec.ts");
  const { warpPicture } = await import("../core/draw.ts");
  const startMs = performance.now();
  let picture = source instanceof Uint8Array ? decodePicture(source, { color: true }) : source;
  if (warp) picture = warpPicture(picture, warp);
  picture = shrinkPicture(picture, Math.round(picture.width / wantedWidthPx));
  const jpeg = encodeJpeg(picture, { quality: PREVIEW_QUALITY });
  return { jpeg, workMs: performance.now() - startMs };
});
