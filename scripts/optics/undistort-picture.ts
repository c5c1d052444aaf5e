import { UsageError } from "../errors.ts";
import { warpPicture } from "../core/draw.ts";
import type { Optics, Picture } from "../core/types.ts";
import { opticsForSize } from "./fit-optics.ts";

/** How to undistort a picture. */
export interface UndistortOptions {
  /** Multiplies the focal length. Below 1 it keeps the rim that a wide lens would lose. */
  zoom?: number;
  /** Told if the optics were made at another size, and so are scaled. */
  onNotice?: (message: string) => void;
}

/**
 * The picture as a lens without distortion would take it, at the same size. Without `zoom`, each
 * point lies where `undistortPoints` puts it. Parts that the picture lacks are dark grey.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 * import { readOptics } from "./read-optics.ts";
 *
 * const optics = await readOptics("tests/fixtures/scene/optics.json");
 * const straight = undistortPicture(await readPicture("tests/fixtures/scene/desk.jpg"), optics);
 * console.log(straight.width);
 * ```
 */
export function undistortPicture(
  picture: Picture,
  optics: Optics,
  options: UndistortOptions = {},
): Picture {
  const { width, height } = picture, { zoom = 1, onNotice } = options;
  if (!(zoom > 0 && Number.isFinite(zoom))) {
    throw new UsageError(`The zoom must be a number above 0, not ${zoom}.`);
  }
  const fitted = opticsForSize(optics, width, height, onNotice);
  const [[, , cx], [, , cy]] = fitted.K;
  const toOutput = [zoom, 0, cx * (1 - zoom), 0, zoom, cy * (1 - zoom), 0, 0, 1];
  return warpPicture(picture, { toOutput, optics: fitted, width, height });
}
