// Whether a video was read whole. ffmpeg exits with success on most files that are cut short or
// damaged, and only says so.

import { fail } from "../errors.ts";
import { complaints, type FfmpegEnd, firstError, withoutFileName } from "./ffmpeg.ts";

const CUT_SHORT =
  /partial file|ended prematurely|Truncating packet|Packet corrupt|corrupt input packet/i;
const LOST_PACKET = /Packet corrupt/;
const DAMAGED =
  /error while decoding|corrupt decoded frame|decoding error|Invalid NAL|overread|Error at MB|damaged at|slice end not reached/i;
/** ffmpeg says this before it gives any frame that is affected. */
const PAINTED_OVER = /^\[[^\]\n]* @ [^\]\n]*\] \[info\] concealing \d+ DC/m;

/** The least care that is taken: a damaged packet would be painted over with earlier pixels. */
export const LENIENT_ARGS: string[] = ["-fflags", "+discardcorrupt"];

/** The strict arguments with which to decode the file again, if this log shows that it must be. */
export function argsForAnotherRun(
  log: string,
  strictArgs: string[],
  gaveNothing = false,
): string[] | null {
  if (!strictArgs.includes("-xerror")) return null;
  // ffmpeg then also stops at a timestamp out of order, which harms no pixels.
  if (/\] Non-monoton\w+ DTS/.test(log)) return LENIENT_ARGS;
  // Only on one thread is it sure to stop at the frame that it has painted over.
  if (PAINTED_OVER.test(log) && !strictArgs.includes("-threads")) {
    return [...strictArgs, "-threads", "1"];
  }
  // A stream that starts with errors, as in the middle of a group, would give nothing.
  return gaveNothing && complaints(log, "error|fatal").length > 0 ? LENIENT_ARGS : null;
}

/** Throws unless the frames that were read are all that the file should have, and true. */
export function checkEnd(
  path: string,
  { success, log }: FfmpegEnd,
  { frameCount, timeS, strictArgs }: { frameCount: number; timeS: number; strictArgs: string[] },
): void {
  const said = complaints(log);
  const read = `${frameCount} frames, up to ${timeS.toFixed(2)} s`;
  const damage = said.find((line) => DAMAGED.test(line));
  const refuse = (problem: string) => fail(`${path} ${problem} Copy it again from its source.`);
  // ffmpeg 4.4 reads on past a transport stream's lost packet, however strict it should be.
  const hasReadOn = !strictArgs.includes("-fflags") && said.some((line) => LOST_PACKET.test(line));
  if (
    (success && (PAINTED_OVER.test(log) || hasReadOn)) || (damage && strictArgs === LENIENT_ARGS)
  ) {
    refuse(
      `is damaged or cut short. It gave ${read}, but some may hold pixels of earlier frames, ` +
        "so do not trust their readings.",
    );
  }
  if (said.some((line) => CUT_SHORT.test(line))) {
    refuse(`is cut short (truncated) or lacks a part. It gave ${read}.`);
  }
  if (damage) {
    refuse(
      `is damaged or cut short (${withoutFileName(damage)}). It gave ${read}; ` +
        "distrust those next to the damage.",
    );
  }
  if (!success) {
    fail(
      `ffmpeg stopped reading ${path} after ${read}: ${firstError(log)}. ` +
        "Check that the file plays to its end.",
    );
  }
}
