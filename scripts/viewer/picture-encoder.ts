// Makes the page's pictures within a fixed share of the machine.

import type { Frame } from "../sources/frame.ts";
import { threadFor } from "../worker.ts";
import { decodePicture, encodeJpeg } from "../core/codec.ts";
import { buffersOf, copyPicture } from "../core/copy-picture.ts";
import { warpPicture } from "../core/draw.ts";
import type { Picture } from "../core/types.ts";
import type { View } from "./panel.ts";
import { shrinkPicture } from "./shrink-picture.ts";

/** A picture, or a JPEG of it, to be shown about `wantedWidthPx` wide. */
type Job = { source: Picture | Uint8Array; warp: View["warp"]; wantedWidthPx: number };

/** Short enough to pass every frame of a 30 fps camera whose frames come unevenly. */
const LEAST_INTERVAL_MS = 25;
/** On a busy machine work seems long, and the page must still answer its buttons. */
const LONGEST_REST_MS = 400;
/** Past this a photo is shrunk, which is quicker than having the browser decode it whole. */
const MOST_BYTES_PASSED_ON = 2 ** 21;
const PREVIEW_QUALITY = 80;

const encoderThread = threadFor(import.meta.url, ({ source, warp, wantedWidthPx }: Job) => {
  const startMs = performance.now();
  let picture = source instanceof Uint8Array ? decodePicture(source, { color: true }) : source;
  if (warp) picture = warpPicture(picture, warp);
  picture = shrinkPicture(picture, Math.round(picture.width / wantedWidthPx));
  const jpeg = encodeJpeg(picture, { quality: PREVIEW_QUALITY });
  return { jpeg, workMs: performance.now() - startMs };
});

/** Turns views into JPEGs, one at a time, away from the measuring thread. */
export class PictureEncoder {
  /** The most of one core that the worker may take. It rests after each picture to keep to it. */
  coreShare = 0.5;
  #thread = encoderThread();
  #freeAtMs = 0;

  /** Whether `encode` may be called now. */
  get isFree(): boolean {
    return performance.now() >= this.#freeAtMs;
  }

  /** Copies what it needs before it first waits, so the frame's pixels may then be reused. */
  async encode(frame: Frame, view: View, wantedWidthPx: number): Promise<Uint8Array | undefined> {
    const picture = view.picture ?? frame.picture;
    if (!picture) return undefined;
    const earliestMs = performance.now() + LEAST_INTERVAL_MS;
    const jpeg = !view.picture && frame.jpeg ? new Uint8Array(frame.jpeg) : undefined;
    if (jpeg && !view.warp && suitsBrowser(jpeg)) {
      this.#freeAtMs = earliestMs;
      return jpeg;
    }

    const source = jpeg ?? copyPicture(picture);
    const job = { source, warp: view.warp, wantedWidthPx };
    let restMs = 0;
    this.#freeAtMs = Infinity;
    try {
      const done = await this.#thread.call(job, { transfer: buffersOf(source) });
      restMs = Math.min(done.workMs * (1 / this.coreShare - 1), LONGEST_REST_MS);
      return done.jpeg;
    } finally {
      this.#freeAtMs = Math.max(earliestMs, performance.now() + restMs);
    }
  }

  close(): void {
    this.#thread.close();
  }
}

/** Exif data might make a browser turn the picture under its overlay. */
function suitsBrowser(jpeg: Uint8Array): boolean {
  const hasExif = String.fromCharCode(...jpeg.subarray(0, 256)).includes("Exif");
  return !hasExif && jpeg.length <= MOST_BYTES_PASSED_ON;
}
