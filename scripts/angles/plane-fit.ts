/**
 * Fits the map from the picture to a plane, given markers that lie in it or parallel to it: some at
 * known places, some of known shape, and some known only to be square.
 */
import { applyHomography, composeHomographies, tryInverse } from "../core/homography.ts";
import { solveEight } from "../core/least-squares.ts";
import type { Matrix2, Sighting } from "../core/sighting.ts";
import type { Homography, Point } from "../core/types.ts";
import {
  deformation,
  determinant,
  invert,
  magnification,
  multiply,
  slopeAt,
  transform,
  transpose,
} from "./local-map.ts";

/** Markers this far out of shape, beyond their noise, do not lie in the plane that was assumed. */
export const MOST_SHAPE_ERROR = 0.025;

/** What is known of one marker. */
export interface Evidence {
  sighting: Sighting;
  /** Where its centre lies in the plane. */
  place?: Point;
  /** Its shape in the plane. */
  shape?: Matrix2 | "square";
}

export interface PlaneFit {
  /** From undistorted pixels to plane units, in which the rig is about 1 wide. */
  toPlane: Homography;
  /** Of the eight terms of `movementByTerms`. */
  covariance: Float64Array;
  /** The RMS by which the markers' shapes are off, relatively. */
  shapeError: number;
  /** The same as a multiple of what the picture's noise explains. */
  shapeErrorSigmas: number;
}

/** A marker as the plane sees it. */
export function inPlane(toPlane: Homography, { center, shape }: Sighting): {
  place: Point;
  slope: Matrix2;
  shape: Matrix2;
} {
  const place = applyHomography(toPlane, center);
  const slope = slopeAt(toPlane, center, place);
  return { place, slope, shape: multiply(slope, shape) };
}

/** By how much square markers, on average, are out of shape in a plane, beyond their noise. */
export function outOfShape({ toPlane, shapeError }: PlaneFit, markers: Sighting[]): number {
  // A lens or a curl bends markers in different ways; a wrong plane bends them all alike.
  let [stretches, shears, sigmas] = [0, 0, 0];
  for (const sighting of markers) {
    const [stretch, shear] = deformation(inPlane(toPlane, sighting).shape);
    stretches += stretch;
    shears += shear;
    sigmas += sighting.shapeSigma;
  }
  const { length } = markers;
  return Math.max(Math.hypot(stretches, shears) / length, shapeError) - 3 * sigmas / length;
}

/** How x and y of a point move with each term of a small projective change of the plane. */
export function movementByTerms([x, y]: Point): [number[], number[]] {
  return [[1, 0, x, y, 0, 0, -x * x, -x * y], [0, 1, 0, 0, x, y, -x * y, -y * y]];
}

/** The affine map that makes one marker square, about its centre, without turning or mirroring. */
export function squaring({ center, shape }: Sighting, unitPx: number): Homography {
  const [xx, xy, , yy] = multiply(shape, transpose(shape));
  const area = Math.abs(determinant(shape));
  const inverseRoot: Matrix2 = [yy + area, -xy, -xy, xx + area];
  const scale = 1 / (magnification(inverseRoot) * unitPx);
  const [a, b, c, d] = inverseRoot.map((value) => value * scale);
  const [x, y] = transform([a, b, c, d], center);
  return [a, c, -x, b, d, -y, 0, 0, 1];
}

/** Improves `start` by Gauss-Newton steps. Null if the evidence contradicts itself grossly. */
export function fitPlane(
  evidence: Evidence[],
  start: Homography,
  focalPx: number,
): PlaneFit | null {
  let toPlane = start;
  for (let round = 0; round < 20; round++) {
    const toPicture = tryInverse(toPlane);
    if (!toPicture) return null;
    const equations = new Equations();
    for (const item of evidence) equations.addMarker(toPlane, item);
    equations.addExpectations(toPicture, focalPx);
    const solution = solveEight(equations.numbers);
    if (!solution) return null;
    const [x, y, xx, xy, yx, yy, px, py] = solution.values;
    toPlane = composeHomographies(toPlane, [1 + xx, xy, x, yx, 1 + yy, y, px, py, 1]);
    if (solution.values.every((step) => Math.abs(step) < 1e-5)) {
      const count = Math.max(equations.shapeCount, 1);
      return {
        toPlane,
        covariance: solution.covariance,
        shapeError: Math.sqrt(equations.shapeSquares / count),
        shapeErrorSigmas: Math.sqrt(equations.weightedShapeSquares / count),
      };
    }
  }
  return null;
}

class Equations {
  readonly numbers: number[] = [];
  shapeCount = 0;
  shapeSquares = 0;
  weightedShapeSquares = 0;

  addMarker(toPlane: Homography, { sighting, place, shape }: Evidence): void {
    const seen = inPlane(toPlane, sighting);
    const [x, y] = seen.place;
    if (place) {
      const sigma = sighting.marker.sigmaPx * magnification(seen.slope);
      movementByTerms(seen.place).forEach((terms, i) =>
        this.#add(terms, seen.place[i] - place[i], sigma)
      );
    }
    if (shape === "square") {
      const [stretch, shear] = deformation(seen.shape);
      this.#addShape([0, 0, 1, 0, 0, -1, -x, y], stretch, sighting.shapeSigma);
      this.#addShape([0, 0, 0, 1, 1, 0, -y, -x], shear, sighting.shapeSigma);
    } else if (shape) {
      const [xx, yx, xy, yy] = multiply(seen.shape, invert(shape));
      this.#addShape([0, 0, 1, 0, 0, 0, -2 * x, -y], xx - 1, sighting.shapeSigma);
      this.#addShape([0, 0, 0, 1, 0, 0, 0, -x], xy, sighting.shapeSigma);
      this.#addShape([0, 0, 0, 0, 1, 0, -y, 0], yx, sighting.shapeSigma);
      this.#addShape([0, 0, 0, 0, 0, 1, -x, -2 * y], yy - 1, sighting.shapeSigma);
    }
  }

  /** Holds still what the markers leave free, and expects no wilder a perspective than is usual. */
  addExpectations(toPicture: Homography, focalPx: number): void {
    const unitPx = magnification(slopeAt(toPicture, [0, 0], applyHomography(toPicture, [0, 0])));
    for (let term = 0; term < 8; term++) {
      const terms = [0, 0, 0, 0, 0, 0, 0, 0];
      terms[term] = 1;
      if (term < 6) this.#add(terms, 0, 1);
      else this.#add(terms, -toPicture[term] / toPicture[8], unitPx / focalPx);
    }
  }

  #addShape(terms: number[], error: number, sigma: number): void {
    this.#add(terms, error, sigma);
    this.shapeCount++;
    this.shapeSquares += error ** 2;
    this.weightedShapeSquares += (error / sigma) ** 2;
  }

  #add(terms: number[], error: number, sigma: number): void {
    for (const term of terms) this.numbers.push(term / sigma);
    this.numbers.push(-error / sigma);
  }
}
