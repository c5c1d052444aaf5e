import { core_memory, CoreDetector } from "../../core-wasm/pkg/core.js";
import { GoniotagError } from "../errors.ts";
import { MAX_PIXELS, tooManyPixelsError } from "./codec.ts";
import { getDictionary } from "./dictionary.ts";
import { lensParameters } from "./lens.ts";
import { readSightings, type Sighting } from "./sighting.ts";
import type { Optics, Picture } from "./types.ts";
import { unstretchedLuma } from "./video-levels.ts";

/** What a `Finder` looks for, and through which lens. */
export interface FinderOptions {
  /** A dictionary's markers, or spots of a shape. */
  target: { dictionary: string } | { spots: "round" | "square" };
  inverted?: boolean;
  mirrored?: boolean;
  /** For the size of the pictures that will be given. */
  optics?: Optics;
}

/** The core's detector and tracker, with everything that its fits find. `Detector` is its public face. */
export class Finder {
  #core: CoreDetector | null;
  readonly #coded: boolean;
  #lastTimeS = NaN;

  constructor({ target, inverted = false, mirrored = false, optics }: FinderOptions) {
    const lens = optics ? lensParameters(optics) : new Float64Array();
    this.#coded = "dictionary" in target;
    if ("dictionary" in target) {
      const { bits, codes, minDistance } = getDictionary(target.dictionary);
      this.#core = CoreDetector.for_markers(bits, codes, minDistance, inverted, mirrored, lens)!;
    } else {
      this.#core = CoreDetector.for_spots(target.spots === "round", inverted, lens);
    }
  }

  /** Names the ids that should be in view, each as often as it should be. Spots count as 0. */
  expect(ids: readonly number[]): void {
    this.#open().expect(Uint32Array.from(ids));
  }

  /** Makes the next picture a first one. */
  forget(): void {
    this.#open().forget();
  }

  /** Follows the previous picture's markers into this one, and searches it where that is due. */
  find(picture: Picture, timeS = NaN): Sighting[] {
    const core = this.#open();
    const { width, height } = picture;
    const videoLevels = unstretchedLuma(picture);
    const luma = videoLevels ?? picture.luma;
    const whole = [width, height].every((side) => Number.isInteger(side) && side > 0);
    if (whole && width * height > MAX_PIXELS) {
      throw tooManyPixelsError("The picture", `${width}x${height}`);
    }
    if (!whole || luma?.length !== width * height) {
      throw new GoniotagError(
        `A ${width}x${height} picture needs one byte of luma for each pixel, and at least one; ` +
          `this has ${luma?.length ?? "none"}.`,
      );
    }
    const address = core.next_frame(width, height) >>> 0;
    if (address === 0) {
      throw new GoniotagError(
        `There is no memory left for a ${width}x${height} picture. Close the detectors not in use.`,
      );
    }
    // The buffer is replaced whenever the memory grows, so each view is made afresh.
    const memory: WebAssembly.Memory = core_memory();
    new Uint8Array(memory.buffer, address, luma.length).set(luma);
    const count = core.advance(timeS - this.#lastTimeS, videoLevels !== undefined);
    this.#lastTimeS = timeS;
    return readSightings(new Float64Array(memory.buffer, core.records() >>> 0, count), this.#coded);
  }

  close(): void {
    this.#core?.free();
    this.#core = null;
  }

  #open(): CoreDetector {
    if (!this.#core) throw new GoniotagError("This detector has been closed. Make a new one.");
    return this.#core;
  }
}
