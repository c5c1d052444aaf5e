/**
 * Video's luma runs from 16 to 235. Stretching it takes two copies of the frame, which the detector
 * saves by stretching what it reads. So a video's picture is stretched only if someone else reads it.
 */
import { stretch_luma } from "../../core-wasm/pkg/core.js";
import type { Picture } from "./types.ts";

const unstretched = new WeakMap<Picture, Uint8Array>();

/** A picture whose `luma` is `levels`, stretched in place when it is first read. */
export function stretchedOnDemand(width: number, height: number, levels: Uint8Array): Picture {
  const picture: Picture = {
    width,
    height,
    get luma(): Uint8Array {
      if (unstretched.delete(picture)) stretch_luma(levels);
      return levels;
    },
    set luma(luma: Uint8Array) {
      unstretched.delete(picture);
      levels = luma;
    },
  };
  unstretched.set(picture, levels);
  return picture;
}

/** A picture's luma in video's levels, if it has not been stretched yet. */
export function unstretchedLuma(picture: Picture): Uint8Array | undefined {
  return unstretched.get(picture);
}
