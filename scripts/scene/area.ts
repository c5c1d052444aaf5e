/** Areas of interest: polygons in the frame of a scene's markers. */
import { fail, located } from "../errors.ts";
import type { Point, Vector3 } from "../core/types.ts";
import { applyPose, invertPose, meanPoint, rotationAlong, vec3 } from "../math/rigid.ts";
import type { Pose } from "../core/pose.ts";
import { isScenePoint } from "./places.ts";
import { joiningOrder } from "./polygon.ts";

/** The most corners of one area of interest. */
export const MAX_AREA_CORNERS = 2000;

/** An area is flat if no corner is further from its plane than this share of its diagonal. */
const FLAT_TOLERANCE = 0.01;

/** A flat area taken as a picture, such as a screen, with named regions in it. */
export interface AreaPicture {
  /** The width and height in pixels that cover the area. */
  size: [width: number, height: number];
  /** Outlines in those pixels, from the outer top left corner with y down. */
  regions: { name: string; outlinePx: Point[] }[];
}

/** An area of interest. */
export interface Area {
  /** As its file names it. */
  name: string;
  /** The layer of a camera configuration that holds it. */
  layer?: string;
  /** Its corners in the scene, anticlockwise as seen from its front. */
  outlineCm: Vector3[];
  /**
   * Takes the area's own frame to the scene's. That frame has its origin at the bottom left of the
   * rectangle round the area, x along the first edge, y up and z out of the front.
   */
  plane: Pose;
  /** Of that rectangle. */
  widthCm: number;
  /** Of that rectangle. */
  heightCm: number;
  /** Whether the corners lie in one plane, to 1% of the diagonal. */
  isFlat: boolean;
  /** What is shown on it. */
  picture?: AreaPicture;
}

function longest(vectors: Vector3[]): Vector3 {
  return vectors.reduce((most, vector) => vec3.length(vector) > vec3.length(most) ? vector : most);
}

/** The points in a frame with x along `right` and z along `normal`, about their mean. */
function flattened(points: Vector3[], right: Vector3, normal: Vector3): [Pose, Vector3[]] {
  const up: Vector3 = vec3.cross(normal, right);
  const rotation = rotationAlong(vec3.cross(up, normal), up) ??
    fail("its points lie on one line. Give it a surface.");
  const frame = { rotation, translationCm: meanPoint(points) }, toFrame = invertPose(frame);
  return [frame, points.map((point) => applyPose(toFrame, point))];
}

/** The points in the order of an outline, without repeats such as a closing point. */
function outlineThrough(given: readonly Vector3[]): Vector3[] {
  const points = given.filter((point, i) => !vec3.equals(point, given[(i + 1) % given.length]));
  if (points.length < 3) fail("it needs three or more different points.");
  // A bow tie has no mean normal, so the plane comes from the largest triangle.
  const spokes = points.map((point): Vector3 => vec3.subtract(point, points[0]));
  const right = longest(spokes), normal = longest(spokes.map((spoke) => vec3.cross(right, spoke)));
  const [, flat] = flattened(points, right, normal);
  return joiningOrder(flat.map(([x, y]) => [x, y])).map((i) => [...points[i]]);
}

/** An area, or an error worded to follow its name. */
export function areaThrough(name: string, pointsCm: readonly Vector3[]): Area {
  if (pointsCm.length > MAX_AREA_CORNERS || !pointsCm.every(isScenePoint)) {
    fail(`it needs at most ${MAX_AREA_CORNERS} points of three numbers, in cm and within 100 km.`);
  }
  const outlineCm = outlineThrough(pointsCm);
  const spokes = outlineCm.map((point): Vector3 => vec3.subtract(point, outlineCm[0]));
  const normal = meanPoint(spokes.slice(1).map((spoke, i) => vec3.cross(spokes[i], spoke)));
  const [frame, own] = flattened(outlineCm, spokes[1], normal);
  const [xs, ys, zs] = [0, 1, 2].map((axis) => own.map((point) => point[axis]));
  const [left, bottom] = [Math.min(...xs), Math.min(...ys)];
  const [widthCm, heightCm] = [Math.max(...xs) - left, Math.max(...ys) - bottom];
  return {
    name,
    outlineCm,
    plane: { rotation: frame.rotation, translationCm: applyPose(frame, [left, bottom, 0]) },
    widthCm,
    heightCm,
    isFlat: zs.every((z) => Math.abs(z) <= FLAT_TOLERANCE * Math.hypot(widthCm, heightCm)),
  };
}

/**
 * An area from its corners in the scene: anticlockwise as seen from its front, beginning with the
 * bottom left and the bottom right.
 *
 * ```ts
 * const screen = createArea("Screen", [[0, 0, 0], [40, 0, 0], [40, 22.5, 0], [0, 22.5, 0]]);
 * console.log(screen.widthCm, screen.heightCm);
 * ```
 */
export function createArea(name: string, pointsCm: readonly Vector3[]): Area {
  return located(`Area "${name}"`, () => areaThrough(name, pointsCm));
}
