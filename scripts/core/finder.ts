import { core_memory, CoreDetector } from "../../core-wasm/pkg/core.js";
import { GoniotagError } from "../errors.ts";
import { CoreFrame } from "./core-frame.ts";
import { getDictionary } from "./dictionary.ts";
import { lensParameters } from "./lens.ts";
import { readRejections, type Rejection } from "./rejection.ts";
import { readSightings, type Sighting } from "./sighting.ts";
import type { Optics, Picture } from "./types.ts";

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
    const frame = new CoreFrame(picture);
    const count = core.advance(frame, timeS - this.#lastTimeS);
    if (count === undefined) throw frame.noMemoryError();
    this.#lastTimeS = timeS;
    const { buffer }: WebAssembly.Memory = core_memory();
    return readSightings(new Float64Array(buffer, core.records() >>> 0, count), this.#coded);
  }

  /** What the search of the last picture rejected, if it was searched; the nearest misses first. */
  rejections(): Rejection[] {
    return readRejections(this.#open().rejections());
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
