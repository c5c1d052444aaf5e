import { core_memory, CoreDetector } from "../../core-wasm/pkg/core.js";
import { fail } from "../errors.ts";
import { CoreFrame } from "./core-frame.ts";
import { checkMarkerId, getDictionary } from "./dictionary.ts";
import { lensParameters } from "./lens.ts";
import type { Rejection } from "./rejection.ts";
import type { Marker, Optics, Picture, Point } from "./types.ts";

/** The most markers reported for one picture, largest first. */
export const MAX_MARKERS = 4096;

/** What to look for. */
export interface DetectorOptions {
  /** An OpenCV dictionary, in any letter case, with or without `DICT_`. Default `DICT_4X4_50`. */
  dictionary?: string;
  /** Look for markers printed white on black instead. */
  inverted?: boolean;
  /** Look for mirror images instead. Their corners then run anticlockwise. */
  mirrored?: boolean;
  /**
   * The camera, for pictures of this size. Markers are then fitted as its lens bends them; the
   * corners are still the picture's own pixels.
   */
  optics?: Optics;
  /**
   * The ids that should be in view, each as often as it should be. `track` is several times quicker
   * while it sees them all, and tries harder for those that it does not. Other markers are still
   * reported, up to 16 frames late.
   */
  expectedIds?: readonly number[];
}

/**
 * Finds square markers in pictures, and follows them through a video.
 *
 * ```ts
 * using detector = new Detector({ dictionary: "4x4_50" });
 * const blank = { width: 64, height: 48, luma: new Uint8Array(64 * 48) };
 * for (const { id, corners } of detector.detect(blank)) console.log(id, corners);
 * ```
 */
export class Detector implements Disposable {
  #core: CoreDetector | null;
  #lastTimeS = NaN;

  /** Throws for an unknown dictionary, or an expected id that is not in it. */
  constructor(options: DetectorOptions = {}) {
    const { inverted = false, mirrored = false, optics, expectedIds = [] } = options;
    const dictionary = getDictionary(options.dictionary ?? "DICT_4X4_50");
    for (const id of expectedIds) checkMarkerId(dictionary, id);
    const { bits, codes, minDistance } = dictionary;
    const lens = optics ? lensParameters(optics) : new Float64Array();
    this.#core = CoreDetector.create(bits, codes, minDistance, inverted, mirrored, lens)!;
    this.#core.expect(Uint32Array.from(expectedIds));
  }

  /** The markers in a picture, by id, with no use of earlier pictures. */
  detect(picture: Picture): Marker[] {
    this.reset();
    return this.track(picture);
  }

  /**
   * The markers in a video's next frame, by id. Those of the previous frame are followed, even when
   * too small or blurred to be found afresh, but each must be confirmed by this frame's pixels.
   * Give `timeS` where frames come unevenly.
   */
  track(picture: Picture, timeS?: number): Marker[] {
    const core = this.#open(), frame = new CoreFrame(picture);
    const count = core.advance(frame, (timeS ?? NaN) - this.#lastTimeS);
    if (count === undefined) throw frame.noMemoryError();
    this.#lastTimeS = timeS ?? NaN;
    const { buffer }: WebAssembly.Memory = core_memory();
    return readMarkers(new Float64Array(buffer, core.records() >>> 0, count));
  }

  /**
   * The dark shapes in the last picture that were not taken for markers, each with the reason; the
   * nearest misses first. There are none for a frame that `track` had no need to search.
   */
  rejections(): Rejection[] {
    return this.#open().rejections().map(([corners, reason]) => ({ reason, corners }));
  }

  /** Forgets the markers being followed. */
  reset(): void {
    this.#open().forget();
  }

  /** Frees the detector's memory. Safe to call twice. */
  close(): void {
    this.#core?.free();
    this.#core = null;
  }

  /** The same as `close`, for `using`. */
  [Symbol.dispose](): void {
    this.close();
  }

  #open(): CoreDetector {
    return this.#core ?? fail("This detector has been closed. Make a new one.");
  }
}

/** Reads the `records` of `bindings/detector.rs`. */
function readMarkers(records: Float64Array): Marker[] {
  let at = 0;
  const next = (): number => records[at++];
  const point = (): Point => [next(), next()];
  const markers: Marker[] = [];
  while (at < records.length) {
    const id = next(), corners: Marker["corners"] = [point(), point(), point(), point()];
    markers.push({ id, corners, center: point(), sigmaPx: next() });
  }
  return markers.sort((a, b) => a.id - b.id);
}

/**
 * The markers in one picture, by id. For many pictures, a `Detector` is quicker.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 *
 * const picture = await readPicture("tests/fixtures/actuator.mp4"); // Its first frame.
 * for (const { id, center } of detectMarkers(picture)) console.log(id, center);
 * ```
 */
export function detectMarkers(picture: Picture, options: DetectorOptions = {}): Marker[] {
  using detector = new Detector(options);
  return detector.detect(picture);
}
