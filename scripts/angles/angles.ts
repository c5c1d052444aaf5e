/** From the actuator's markers and a plane to angles, and their uncertainty. */
import { applyHomography } from "../core/homography.ts";
import type { Sighting } from "../core/sighting.ts";
import type { Homography, Point } from "../core/types.ts";
import {
  depthAt,
  difference,
  distance,
  magnification,
  transform,
  transpose,
  turnBetween,
} from "./local-map.ts";
import { inPlane, movementByTerms, type PlaneFit } from "./plane-fit.ts";

const DEGREES = 180 / Math.PI;
const UNCHANGED: Homography = [1, 0, 0, 0, 1, 0, 0, 0, 1];
/** How far a marker is expected to lean out of the plane, in radians. */
const USUAL_LEAN = 0.03;

/**
 * The interior angle at `vertex`, from 0 to 180 degrees. It corrects no perspective.
 *
 * ```ts
 * console.log(interiorAngleDeg([10, 0], [0, 0], [0, 25])); // 90
 * ```
 */
export function interiorAngleDeg(first: Point, vertex: Point, last: Point): number {
  return Math.abs(turnBetween(difference(first, vertex), difference(last, vertex))) * DEGREES;
}

export interface Angles {
  /** The centres, in plane units. */
  points: Point[];
  jointsDeg: number[];
  bendDeg: number;
  angleDeg: number;
  sigmaDeg: number;
  /** The last marker's turn against the first, from -180 to 180. */
  tipRotationDeg: number;
  /** Of the circle through the ends and the middle, by plane unit. */
  curvature: number;
}

export function measureAngles(chain: Sighting[], fit: PlaneFit | null, focalPx: number): Angles {
  const toPlane = fit?.toPlane ?? UNCHANGED;
  const centers = chain.map((sighting) => bestCenter(sighting, fit, focalPx));
  const points = centers.map(({ center }) => applyHomography(toPlane, center));
  const links = points.slice(1).map((point, i) => difference(point, points[i]));
  const jointsDeg = links.slice(1).map((link, i) => turnBetween(links[i], link) * DEGREES);
  const seen = chain.map((sighting) => inPlane(toPlane, sighting));

  // The sum of the joints is the turn from the first link to the last, so only those two count.
  const gradient = points.map((): Point => [0, 0]);
  for (const [link, sign] of [[0, -1], [links.length - 1, 1]]) {
    const [x, y] = links[link];
    const pull: Point = [-y * sign / (x * x + y * y), x * sign / (x * x + y * y)];
    gradient[link] = difference(gradient[link], pull);
    gradient[link + 1] = difference(gradient[link + 1], [-pull[0], -pull[1]]);
  }
  let variance = fit ? planeVariance(fit, points, gradient) : 0;
  chain.forEach(({ centerCovariance, marker }, i) => {
    const byPixel = transform(transpose(seen[i].slope), gradient[i]);
    const [x, y] = transform(centerCovariance, byPixel);
    const { trust } = centers[i];
    variance += trust * (x * byPixel[0] + y * byPixel[1]) +
      (1 - trust) * (marker.sigmaPx * Math.hypot(...byPixel)) ** 2;
  });

  const [first, middle, last] = [0, points.length >> 1, points.length - 1].map((i) => points[i]);
  const turn = turnBetween(difference(middle, first), difference(last, middle));
  const [baseAxis, tipAxis] = [seen[0], seen.at(-1)!].map(({ shape }) => transform(shape, [1, 0]));
  return {
    points,
    jointsDeg,
    bendDeg: jointsDeg.reduce((sum, joint) => sum + joint),
    angleDeg: 180 - Math.abs(turnBetween(links[0], links.at(-1)!)) * DEGREES,
    sigmaDeg: Math.sqrt(variance) * DEGREES,
    tipRotationDeg: turnBetween(baseAxis, tipAxis) * DEGREES,
    curvature: 2 * Math.sin(turn) / distance(first, last),
  };
}

/** A marker's centre, with the plane's perspective in place of its own as far as that is surer. */
function bestCenter(
  sighting: Sighting,
  fit: PlaneFit | null,
  focalPx: number,
): { center: Point; trust: number } {
  const { center, shape, perspective, perspectiveSigma } = sighting;
  if (!fit) return { center, trust: 0 };
  const h = fit.toPlane, depth = depthAt(h, center);
  const planes = transform(transpose(shape), [-h[6] / depth, -h[7] / depth]);
  const leanSigma = USUAL_LEAN * magnification(shape) / focalPx;
  const trust = perspectiveSigma ** 2 / (perspectiveSigma ** 2 + leanSigma ** 2);
  const [x, y] = transform(sighting.centerByPerspective, difference(planes, perspective));
  return { center: [center[0] + trust * x, center[1] + trust * y], trust };
}

function planeVariance(fit: PlaneFit, points: Point[], gradient: Point[]): number {
  const byTerms = [0, 0, 0, 0, 0, 0, 0, 0];
  points.forEach((point, i) => {
    const [x, y] = movementByTerms(point);
    for (let k = 0; k < 8; k++) byTerms[k] += gradient[i][0] * x[k] + gradient[i][1] * y[k];
  });
  let variance = 0;
  for (let k = 0; k < 64; k++) variance += byTerms[k >> 3] * fit.covariance[k] * byTerms[k & 7];
  // Markers that disagree about the plane by more than their noise make it that much less sure.
  return variance * Math.max(1, fit.shapeErrorSigmas ** 2);
}
