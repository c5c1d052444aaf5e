import { greyCopy } from "./copy-picture.ts";
import type { Picture } from "./types.ts";

/**
 * A few of the pictures in which something was not found, in which to look for the cause. It copies
 * the 1st, 2nd, 4th, 8th and so on, since a video's first frames are seldom typical.
 */
export class PictureSamples {
  /** The latest first. */
  readonly pictures: Picture[] = [];
  #offered = 0;

  constructor(private count = 1) {}

  offer(picture: Picture | null): void {
    if (!picture || !Number.isInteger(Math.log2(++this.#offered))) return;
    this.pictures.unshift(greyCopy(picture));
    this.pictures.splice(this.count);
  }
}
