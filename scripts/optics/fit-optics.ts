import { GoniotagError } from "../errors.ts";
import type { Optics } from "../core/types.ts";

/** As shares of the picture. Optics made at 1280x720 are 0.1 off the middle of 1600x900. */
const DOUBTED_OFF_CENTER = 0.06;
const REFUSED_OFF_CENTER = 0.12;

/**
 * Optics for pictures of a given size. Those made at another size of the same shape are scaled,
 * with a notice; another shape is refused, as nothing says how the camera cropped or turned it.
 *
 * ```ts
 * import { readOptics } from "./read-optics.ts";
 *
 * const optics = await readOptics("tests/fixtures/scene/optics.json");
 * console.log(opticsForSize(optics, 1920, 1080).K);
 * ```
 */
export function opticsForSize(
  optics: Optics,
  width: number,
  height: number,
  onNotice?: (message: string) => void,
): Optics {
  const [[fx, , cx], [, fy, cy]] = optics.K;
  const remedy = `Calibrate the camera at ${width}x${height}`;
  if (!optics.dimensions) {
    // The principal point of a real camera is near the middle, so it betrays another size.
    const offCenter = Math.max(Math.abs(cx / width - 0.5), Math.abs(cy / height - 0.5));
    const doubt =
      `The optics state no picture size, and their principal point (${cx.toFixed(0)}, ` +
      `${cy.toFixed(0)}) is far from the middle of a ${width}x${height} picture. ${remedy}, ` +
      "or add the size that they were made at to their file (image_width and image_height).";
    if (offCenter > REFUSED_OFF_CENTER) throw new GoniotagError(doubt);
    if (offCenter > DOUBTED_OFF_CENTER) onNotice?.(doubt);
    return { ...optics, dimensions: [width, height] };
  }
  const [madeWidth, madeHeight] = optics.dimensions;
  if (madeWidth === width && madeHeight === height) return optics;
  const made = `${madeWidth}x${madeHeight}`;
  const scaleX = width / madeWidth, scaleY = height / madeHeight;
  // Scalers round to even sizes: 1920x1080 becomes 854x480.
  if (Math.abs(scaleX / scaleY - 1) > 1.5 / Math.min(width, height, madeWidth, madeHeight)) {
    const isTurned = Math.abs(width / height - madeHeight / madeWidth) < 0.01;
    throw new GoniotagError(
      `The optics were made for ${made} pictures, but these are ${width}x${height}, which is ` +
        `another shape. ${remedy}${isTurned ? ", held the same way up" : ""}, or film at ${made}.`,
    );
  }
  onNotice?.(
    `The optics were made for ${made} pictures and are scaled to ${width}x${height}. ` +
      "That holds only if the camera shows the same field of view at both sizes.",
  );
  // Pictures scale about their outer corner, half a pixel from the origin.
  return {
    ...optics,
    ...(optics.rms === undefined ? {} : { rms: optics.rms * scaleX }),
    dimensions: [width, height],
    K: [
      [fx * scaleX, 0, (cx + 0.5) * scaleX - 0.5],
      [0, fy * scaleY, (cy + 0.5) * scaleY - 0.5],
      [0, 0, 1],
    ],
    D: [...optics.D],
  };
}
