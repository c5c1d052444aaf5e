// Gaze as pixels of the scene video, through the lens.

import type { Optics, Point, Quaternion, Vector3 } from "../core/types.ts";
import { vec3 } from "../math/rigid.ts";
import { unprojectPixels } from "../core/lens.ts";
import { isSeries, type OneOrSeries, type ResultFor } from "./series.ts";
import { sceneCameraDirectionToWorld } from "./transforms.ts";

/**
 * The unit vector in the scene camera's frame for a pixel of the scene video. Null in the extreme
 * corners, where the lens model has no inverse.
 *
 * ```ts
 * import { readOptics } from "../optics/read-optics.ts";
 *
 * const optics = await readOptics("tests/fixtures/neon/scene_camera.json");
 * console.log(gazePixelToSceneCamera([805, 612], optics)); // [0, 0, 1]
 * ```
 */
export function gazePixelToSceneCamera<Pixel extends OneOrSeries<Point>>(
  pixel: Pixel,
  optics: Optics,
): ResultFor<Pixel, Vector3 | null> {
  const given: OneOrSeries<Point> = pixel;
  const pixels = (isSeries(given) ? given : [given]).map((each): Point => each ?? [NaN, NaN]);
  const directions = unprojectPixels(pixels, optics).map((ray) =>
    ray && vec3.normalize([...ray, 1])
  );
  return (isSeries(given) ? directions : directions[0]) as ResultFor<Pixel, Vector3 | null>;
}

/**
 * The unit vector in the world for a pixel of the scene video; null in the extreme corners.
 *
 * ```ts
 * import { readOptics } from "../optics/read-optics.ts";
 *
 * const optics = await readOptics("tests/fixtures/neon/scene_camera.json");
 * console.log(gazePixelToWorld([720, 750], optics, { w: 1, x: 0, y: 0, z: 0 }));
 * ```
 */
export function gazePixelToWorld<
  Pixel extends OneOrSeries<Point>,
  Orientation extends OneOrSeries<Quaternion>,
>(
  pixel: Pixel,
  optics: Optics,
  orientation: Orientation,
): ResultFor<Pixel | Orientation, Vector3 | null> {
  const direction: OneOrSeries<Vector3> | null = gazePixelToSceneCamera(pixel, optics);
  const none = isSeries<Quaternion>(orientation) ? orientation.map(() => null) : null;
  const world = direction ? sceneCameraDirectionToWorld(direction, orientation) : none;
  return world as ResultFor<Pixel | Orientation, Vector3 | null>;
}
