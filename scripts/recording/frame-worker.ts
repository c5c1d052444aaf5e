// The thread that encodes and writes a recording's frames.

import { fileError } from "../common/file-error.ts";
import { answerCalls } from "../common/worker.ts";
import { decodePicture, encodeJpeg, encodePng } from "../vision/codec.ts";
import { drawShapes } from "../vision/draw.ts";
import type { Shape } from "../vision/shape.ts";
import type { Picture } from "../vision/types.ts";

/** An original to write from pixels or from a JPEG, or a marked frame to draw on a written one. */
export type FrameJob =
  | { path: string; original: Picture | Uint8Array }
  | { path: string; originalPath: string; shapes: Shape[] };

/** Where to start the thread from. */
export const FRAME_WORKER_URL: string = import.meta.url;

/** A marked frame mostly follows its original, and need not decode it again. */
let latest: { path: string; picture: Picture } | undefined;

function encode(job: FrameJob): Uint8Array {
  const isPng = job.path.endsWith(".png");
  if ("original" in job) {
    const { path, original } = job;
    const isJpeg = original instanceof Uint8Array;
    if (isJpeg && !isPng) return original;
    latest = { path, picture: isJpeg ? decodePicture(original, { color: true }) : original };
    return encodePng(latest.picture, { fast: true, exactLuma: !isJpeg });
  }
  const picture = latest?.path === job.originalPath
    ? latest.picture
    : decodePicture(Deno.readFileSync(job.originalPath), { color: true });
  const marked = drawShapes(picture, job.shapes);
  return isPng ? encodePng(marked, { fast: true }) : encodeJpeg(marked, { quality: 80 });
}

/** The file gets its name only when it is whole. */
function writeWhole(path: string, bytes: Uint8Array): void {
  const partial = `${path}.part`;
  try {
    Deno.writeFileSync(partial, bytes);
    Deno.renameSync(partial, path);
  } catch (error) {
    try {
      Deno.removeSync(partial);
    } catch {
      // It was never made.
    }
    throw fileError(error, path, "write");
  }
}

answerCalls<FrameJob, void>(FRAME_WORKER_URL, (job) => writeWhole(job.path, encode(job)));
