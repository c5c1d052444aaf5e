/** An area in the picture, and the picture of an area. */
import { fail, UsageError } from "../errors.ts";
import type { Optics, Picture, Point } from "../core/types.ts";
import { composePoses } from "../math/rigid.ts";
import { warpPicture } from "../core/draw.ts";
import { composeHomographies, invertHomography } from "../core/homography.ts";
import type { Pose } from "../core/pose.ts";
import type { Area } from "./area.ts";
import { LensView } from "./lens-view.ts";

/** The longest side of an area's rectified picture, in pixels. */
export const MAX_RECTIFIED_SIDE_PX = 8192;
const DEFAULT_SIDE_PX = 800;

/** The width and height in pixels that keep an area's shape. */
export function rectifiedSize({ widthCm, heightCm }: Area, longerPx: number): [number, number] {
  const side = (cm: number) => Math.max(1, Math.round(longerPx * cm / Math.max(widthCm, heightCm)));
  return [side(widthCm), side(heightCm)];
}

/** How to warp a picture so that it shows a flat area from straight ahead. */
export function areaWarp(
  area: Area,
  pose: Pose,
  optics: Optics,
  [width, height] = area.picture?.size ?? rectifiedSize(area, DEFAULT_SIDE_PX),
): Parameters<typeof warpPicture>[1] {
  if (!area.isFlat) fail(`Area "${area.name}" is not flat, so it has no rectified picture.`);
  if (![width, height].every((n) => Number.isInteger(n) && n > 0 && n <= MAX_RECTIFIED_SIDE_PX)) {
    throw new UsageError(`A rectified picture is 1 to ${MAX_RECTIFIED_SIDE_PX} pixels a side.`);
  }
  const [stepX, stepY] = [area.widthCm / width, area.heightCm / height];
  const outputToPlane = [stepX, 0, stepX / 2, 0, -stepY, area.heightCm - stepY / 2, 0, 0, 1];
  const { rotation, translationCm } = composePoses(area.plane, pose);
  const planeToCamera = rotation.flatMap(([x, y], row) => [x, y, translationCm[row]]);
  const toPixels = [outputToPlane, planeToCamera, optics.K.flat()].reduce(composeHomographies);
  // Depth grows along its own slope; far enough that way, the plane is in front of the camera.
  const [byX, byY, depth] = toPixels.slice(6);
  const reach = depth > 0 ? 0 : (1 - 2 * depth) / (byX * byX + byY * byY || Infinity);
  const inFront: Point = [reach * byX, reach * byY];
  return { toOutput: invertHomography(toPixels), optics, width, height, inFront };
}

/**
 * A flat area as if seen from straight ahead, without lens distortion. `size` is the result's width
 * and height; by default that of the area's `picture`, or else 800 pixels on the longer side. What
 * the camera does not see is dark grey; an area that is wholly out of view is refused.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 * import { readSceneCamera } from "./read-camera.ts";
 *
 * using camera = await readSceneCamera("tests/fixtures/scene/camera.json");
 * const picture = await readPicture("tests/fixtures/scene/desk.jpg");
 * const { optics, scenes: [{ pose, areas }] } = camera.watch(picture);
 * if (pose) console.log(rectifyArea(picture, areas[0], pose, optics).width);
 * ```
 */
export function rectifyArea(
  picture: Picture,
  area: Area,
  pose: Pose,
  optics: Optics,
  options: { size?: [width: number, height: number] } = {},
): Picture {
  const warp = areaWarp(area, pose, optics, options.size);
  if (new LensView(optics).project(area.outlineCm, pose).length === 0) {
    fail(`Area "${area.name}" is not in view, so it has no rectified picture.`);
  }
  return warpPicture(picture, warp);
}
