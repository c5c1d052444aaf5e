// The thread that encodes and writes a recording's frames.

import { Draft } from "../outputs/draft.ts";
import { threadFor } from "../worker.ts";
import { decodePicture, encodeJpeg, encodePng } from "../core/codec.ts";
import { buffersOf } from "../core/copy-picture.ts";
import { drawShapes } from "../core/draw.ts";
import type { Shape } from "../core/shape.ts";
import type { Picture } from "../core/types.ts";

/** An original to write from pixels or from a JPEG, or a marked frame to draw on a written one. */
export type FrameJob =
  | { path: string; original: Picture | Uint8Array }
  | { path: string; originalPath: string; shapes: Shape[] };

/** A marked frame mostly follows its original, and need not decode it again. */
let latest: { path: string; picture: Picture } | undefined;

function encode(job: FrameJob): Uint8Array {
  const isPng = job.path.endsWith(".png");
  if ("original" in job) {
    const { path, original } = job;
    const isJpeg = original instanceof Uint8Array;
    if (isJpeg && !isPng) return original;
    const picture = keep(path, isJpeg ? decodeOnce(original) : original);
    return encodePng(picture, { fast: true, exactLuma: !isJpeg });
  }
  const { originalPath: path, shapes } = job;
  const picture = latest?.path === path
    ? latest.picture
    : keep(path, decodeOnce(Deno.readFileSync(path)));
  const marked = drawShapes(picture, shapes);
  const bytes = isPng ? encodePng(marked, { fast: true }) : encodeJpeg(marked, { quality: 80 });
  release(marked);
  return bytes;
}

function decodeOnce(file: Uint8Array): Picture {
  const picture = decodePicture(file, { color: true });
  release(file);
  return picture;
}

function keep(path: string, picture: Picture): Picture {
  if (latest) release(latest.picture);
  latest = { path, picture };
  return picture;
}

/** Frees pixels now. The collector would let some 60 MB of them gather in each thread. */
function release(pixels: Picture | Uint8Array): void {
  for (const buffer of buffersOf(pixels)) buffer.transfer(0);
}

export const frameThread = threadFor(import.meta.url, (job: FrameJob) => {
  const bytes = encode(job);
  using draft = new Draft(job.path);
  draft.append(bytes);
  draft.publish();
  release(bytes);
});
