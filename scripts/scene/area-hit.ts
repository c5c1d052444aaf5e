/** Which area a line of sight meets, and where. */
import type { Point, Vector3 } from "../core/types.ts";
import { applyPose, invertPose, rotate, vec3 } from "../math/rigid.ts";
import type { Pose } from "../core/pose.ts";
import type { Area } from "./area.ts";
import { polygonContains } from "./polygon.ts";

/** Where a line of sight meets an area. */
export interface AreaHit {
  /** The area. */
  area: Area;
  /** From 0 at its left to 1 at its right. */
  u: number;
  /** From 0 at its top to 1 at its bottom. */
  v: number;
  /** From its left. */
  xCm: number;
  /** Down from its top. */
  yCm: number;
  /** The point in the scene. */
  pointCm: Vector3;
  /** From the camera. */
  distanceCm: number;
  /** The names of the regions of the area's `picture` that hold the point. */
  regions: string[];
}

/** Areas whose distances differ by less than this share lie on one another. */
const SAME_DISTANCE = 1e-4;

/** The line of sight is given in the scene's frame. */
function hitOn(area: Area, cameraCm: Vector3, direction: Vector3): AreaHit | null {
  const fromScene = invertPose(area.plane);
  const eye = applyPose(fromScene, cameraCm), sight = rotate(fromScene.rotation, direction);
  const distanceCm = -eye[2] / sight[2];
  if (!(distanceCm > 0 && distanceCm < Infinity)) return null;
  const [x, y] = vec3.addScaled(eye, sight, distanceCm);

  // Sliding each corner along the line of sight onto the plane serves bent areas too.
  const outline = area.outlineCm.map((corner): Point => {
    const own = applyPose(fromScene, corner);
    return [own[0] - own[2] * sight[0] / sight[2], own[1] - own[2] * sight[1] / sight[2]];
  });
  if (!polygonContains(outline, [x, y])) return null;

  const yCm = area.heightCm - y, u = x / area.widthCm, v = yCm / area.heightCm;
  const { size = [0, 0], regions = [] } = area.picture ?? {};
  const within = regions.filter((r) => polygonContains(r.outlinePx, [u * size[0], v * size[1]]));
  const pointCm = applyPose(area.plane, [x, y, 0]);
  return { area, u, v, xCm: x, yCm, pointCm, distanceCm, regions: within.map((r) => r.name) };
}

/** The nearest; of areas that lie on one another, as a button on a screen does, the smallest. */
export function frontHit<Hit extends AreaHit>(hits: readonly Hit[]): Hit | null {
  const nearestCm = hits.reduce((least, hit) => Math.min(least, hit.distanceCm), Infinity);
  const size = ({ area }: Hit) => area.widthCm * area.heightCm;
  return hits.filter((hit) => hit.distanceCm <= nearestCm * (1 + SAME_DISTANCE))
    .sort((a, b) => size(a) - size(b))[0] ?? null;
}

/**
 * The area that a line of sight from the camera meets first, from either side. `direction` is in
 * the camera's frame, and of any length. Of areas that lie on one another, the smallest wins.
 */
export function areaAtRay(areas: readonly Area[], pose: Pose, direction: Vector3): AreaHit | null {
  const camera = invertPose(pose), sight = rotate(camera.rotation, vec3.normalize(direction));
  return frontHit(areas.flatMap((area) => hitOn(area, camera.translationCm, sight) ?? []));
}
