/** How a picture gets into the core. `bindings/frame.rs` is the other side. */
import { core_memory } from "../../core-wasm/pkg/core.js";
import { GoniotagError } from "../errors.ts";
import { MAX_PIXELS, tooManyPixelsError } from "./codec.ts";
import type { Picture } from "./types.ts";
import { unstretchedLuma } from "./video-levels.ts";

/** Below this many bytes a row, a loop copies it sooner than a call to `set` does. */
const SHORT_ROW = 256;
const WORD = 8;
/** 256 MB: more than a fit asks for at once. */
const SPARE_PAGES = 4096;

const memory: WebAssembly.Memory = core_memory();
let coreView = new DataView(memory.buffer);

/** What the core threw, in words if it stopped for want of memory. Any other stop is a bug. */
export function coreFailure(error: unknown): unknown {
  try {
    if (error instanceof WebAssembly.RuntimeError) memory.grow(SPARE_PAGES);
    return error;
  } catch {
    return new GoniotagError("Memory ran out. Measure the footage in parts, or fewer chains.");
  }
}

/** A picture from which the core fetches the parts that it needs, during one call. */
export class CoreFrame {
  readonly width: number;
  readonly height: number;
  /** Whether its values run from 16 to 235. */
  readonly hasVideoLevels: boolean;
  readonly #picture: Picture;
  readonly #luma: Uint8Array;
  readonly #view: DataView;

  /** Throws for a picture that is too large, or whose size and luma disagree. */
  constructor(picture: Picture) {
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
    this.#picture = picture;
    this.width = width;
    this.height = height;
    this.hasVideoLevels = videoLevels !== undefined;
    // Programs without types may pass any list of numbers.
    this.#luma = luma.BYTES_PER_ELEMENT === 1 ? luma : new Uint8Array(luma);
    this.#view = new DataView(this.#luma.buffer, this.#luma.byteOffset, luma.length);
  }

  /** Called by the core: writes a rectangle of the picture at `address`, row by row. */
  copyTo(address: number, left: number, top: number, width: number, height: number): void {
    // The buffer is replaced whenever the memory grows.
    if (coreView.buffer !== memory.buffer) coreView = new DataView(memory.buffer);
    const source = this.#view, target = coreView, stride = this.width;
    let from = top * stride + left, to = address >>> 0;
    if (width === stride || width < WORD || width >= SHORT_ROW) {
      const bytes = new Uint8Array(target.buffer);
      const [rows, length] = width === stride ? [1, width * height] : [height, width];
      for (let row = 0; row < rows; row++, from += stride, to += width) {
        bytes.set(this.#luma.subarray(from, from + length), to);
      }
      return;
    }
    // Column by column, so that the processor waits for many rows at once.
    for (let x = 0; x < width; x += WORD) {
      const column = Math.min(x, width - WORD);
      for (let row = 0; row < height; row++) {
        target.setBigInt64(
          to + row * width + column,
          source.getBigInt64(from + row * stride + column, true),
          true,
        );
      }
    }
  }

  /** Three bytes for each pixel or, if it is grey, one. */
  colors(): Uint8Array {
    const { rgb } = this.#picture;
    return rgb?.length === 3 * this.#luma.length ? rgb : this.#picture.luma;
  }

  /** The error for when the core could not take it. */
  noMemoryError(): GoniotagError {
    return new GoniotagError(
      `There is no memory left for a ${this.width}x${this.height} picture. ` +
        "Close the detectors not in use.",
    );
  }
}
