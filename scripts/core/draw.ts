/** Overlays and straightened pictures, for people to look at. */
import { Drawing, warp_pixels } from "../../core-wasm/pkg/core.js";
import { UsageError } from "../errors.ts";
import { lumaOf } from "./codec.ts";
import { lensParameters } from "./lens.ts";
import { type Color, defaultShapeSizes, type Shape } from "./shape.ts";
import type { Homography, Optics, Picture, Point } from "./types.ts";

/** Longer text is cut: it could not be read on one line. */
const LONGEST_TEXT = 400;

/**
 * A colour copy of a picture with shapes drawn over it. Its `luma` stays that of the original.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const black = { width: 9, height: 9, luma: new Uint8Array(81) };
 * const { rgb } = drawShapes(black, [{ kind: "dot", at: [0, 0], color: "#ff0000" }]);
 * assert.deepEqual([...rgb!.subarray(0, 3)], [255, 0, 0]);
 * ```
 */
export function drawShapes(picture: Picture, shapes: Shape[]): Picture {
  const { width, height, luma } = picture;
  const sizes = defaultShapeSizes(picture);
  using drawing = new Drawing(width, picture.rgb ?? greyAsRgb(luma));
  for (const shape of shapes) {
    const color = colorNumber(shape.color);
    if (shape.kind === "line") {
      const points = shape.closed ? [...shape.points, ...shape.points.slice(0, 1)] : shape.points;
      drawing.line(new Float64Array(points.flat()), shape.widthPx ?? sizes.widthPx, color);
    } else if (shape.kind === "area") {
      drawing.area(new Float64Array(shape.points.flat()), color, shape.opacity);
    } else if (shape.kind === "dot") {
      drawing.line(new Float64Array(shape.at), 2 * (shape.radiusPx ?? sizes.radiusPx), color);
    } else {
      const text = shape.text.slice(0, LONGEST_TEXT);
      drawing.text(text, ...shape.at, shape.heightPx ?? sizes.heightPx, color);
    }
  }
  return { width, height, luma: luma.slice(), rgb: drawing.take() };
}

/**
 * The picture with its lens distortion removed, if `optics` is given, and then mapped by `toOutput`
 * to a new one of this size. Where the picture has nothing, the result is dark grey.
 *
 * ```ts
 * const picture = { width: 2, height: 2, luma: Uint8Array.of(0, 255, 255, 0) };
 * const toOutput = [10, 0, 0, 0, 10, 0, 0, 0, 1];
 * console.log(warpPicture(picture, { toOutput, width: 11, height: 11 }).luma[5]); // 128
 * ```
 */
export function warpPicture(
  picture: Picture,
  { toOutput, optics, width, height, inFront = [width / 2, height / 2] }: {
    toOutput: Homography;
    optics?: Optics;
    width: number;
    height: number;
    /** A pixel of the result on the camera's side of the horizon. By default the middle. */
    inFront?: Point;
  },
): Picture {
  const { rgb, luma } = picture;
  const lens = optics ? lensParameters(optics) : new Float64Array();
  const map = new Float64Array(toOutput);
  const [size, front] = [Uint32Array.of(width, height), new Float64Array(inFront)];
  const pixels = warp_pixels(rgb ?? luma, picture.width, rgb ? 3 : 1, map, lens, size, front);
  if (!pixels) throw new UsageError("Cannot warp a picture by a map that has no inverse.");
  return rgb
    ? { width, height, luma: lumaOf(pixels), rgb: pixels }
    : { width, height, luma: pixels };
}

function greyAsRgb(luma: Uint8Array): Uint8Array {
  const rgb = new Uint8Array(luma.length * 3);
  for (let i = 0; i < luma.length; i++) rgb[3 * i] = rgb[3 * i + 1] = rgb[3 * i + 2] = luma[i];
  return rgb;
}

function colorNumber(color: Color): number {
  if (/^#[0-9a-f]{6}$/i.test(color)) return parseInt(color.slice(1), 16);
  throw new UsageError(`"${color}" is not a colour. Write it as #rrggbb.`);
}
