/** Outlines in space as the lens shows them: bent, and cut to what is in the picture. */
import type { Optics, Point, Vector3 } from "../core/types.ts";
import { boxOutline, roundOutline } from "../math/outlines.ts";
import { applyPose, vec3 } from "../math/rigid.ts";
import { foldRadius, projectRays, unprojectPixels } from "../core/lens.ts";
import type { Pose } from "../core/pose.ts";

const CONE_SIDES = 32;
/** The longest ray, 87° from the axis. */
const WIDEST_RAY = 20;
const NEAREST_CM = 1e-6;
/** Pieces of this length in rays, about 1°, follow a bent edge to a tenth of a pixel. */
const PIECE_LENGTH = 0.02;
const MOST_PIECES = 200;

/** The part of a polygon where `dot(normal, point) >= least`. */
function clip(polygon: Vector3[], normal: Vector3, least = 0): Vector3[] {
  const heights = polygon.map((point) => vec3.dot(normal, point) - least);
  if (heights.every((height) => height >= 0)) return polygon;
  return polygon.flatMap((point, i) => {
    const next = (i + 1) % polygon.length;
    const kept = heights[i] >= 0 ? [point] : [];
    if (heights[i] >= 0 === heights[next] >= 0) return kept;
    const share = heights[i] / (heights[i] - heights[next]);
    return [...kept, vec3.lerp<Vector3>(point, polygon[next], share)];
  });
}

function inPieces(rays: Point[]): Point[] {
  return rays.flatMap(([x, y], i) => {
    const [endX, endY] = rays[(i + 1) % rays.length];
    const cuts = Math.floor(Math.hypot(endX - x, endY - y) / PIECE_LENGTH);
    const count = Math.min(cuts, MOST_PIECES) + 1;
    const along = (share: number): Point => [x + (endX - x) * share, y + (endY - y) * share];
    return Array.from({ length: count }, (_, piece) => along(piece / count));
  });
}

/** What one camera can see. */
export class LensView {
  /** Beyond this cone, a lens curve that folds back would put things at false places. */
  readonly #cone: Vector3[];
  readonly #borders: Vector3[];

  constructor(readonly optics: Optics) {
    const safeRadius = foldRadius(optics) * Math.cos(Math.PI / CONE_SIDES);
    const [width, height] = optics.dimensions ?? [2 * optics.K[0][2] + 1, 2 * optics.K[1][2] + 1];
    const [right, bottom] = [width - 0.5, height - 0.5];
    const corners = boxOutline(-0.5, -0.5, right, bottom);
    const radii = unprojectPixels(corners, optics).map((r) => r ? Math.hypot(...r) : WIDEST_RAY);
    const radius = Math.min(Math.max(...radii), safeRadius);
    this.#cone = roundOutline(CONE_SIDES, [0, 0], 1).map(([x, y]) => [x, y, radius]);
    this.#borders = [[1, 0, 0.5], [-1, 0, right], [0, 1, 0.5], [0, -1, bottom]];
  }

  /** The visible part of a polygon, empty if there is none. Two points give a line, one a point. */
  project(pointsCm: readonly Vector3[], pose: Pose): Point[] {
    const ahead = clip(pointsCm.map((point) => applyPose(pose, point)), [0, 0, 1], NEAREST_CM);
    const rays = this.#cone.reduce((polygon, side) => clip(polygon, side), ahead)
      .map(([x, y, z]): Point => [x / z, y / z]);
    const { model = "pinhole", D } = this.optics;
    const isBent = model !== "pinhole" || D.some((coefficient) => coefficient !== 0);
    const pixels = projectRays(isBent ? inPieces(rays) : rays, this.optics)
      .map(([x, y]): Vector3 => [x, y, 1]);
    return this.#borders.reduce((polygon, border) => clip(polygon, border), pixels)
      .map(([x, y]) => [x, y]);
  }
}
