import * as core from "../../core-wasm/pkg/core.js";
import { GoniotagError } from "../errors.ts";
import { flattenPoints, pairUp } from "./flat-points.ts";
import type { LensModel, Optics, Point } from "./types.ts";

/** The names of each model's coefficients, and how many may be given. In the core's order. */
export const LENS_MODELS: Record<LensModel, { coefficients: string[]; counts: number[] }> = {
  pinhole: { coefficients: ["k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"], counts: [0, 4, 5, 8] },
  fisheye: { coefficients: ["k1", "k2", "k3", "k4"], counts: [4] },
};

const MODEL_NAMES = Object.keys(LENS_MODELS);

/** What the core takes as a camera: fx, fy, cx, cy, eight coefficients and the model's number. */
export function lensParameters(optics: Optics): Float64Array {
  const { K, D, model = "pinhole" } = optics;
  const numbers = [K?.[0]?.[0], K?.[1]?.[1], K?.[0]?.[2], K?.[1]?.[2], ...D ?? []];
  const modelNumber = MODEL_NAMES.indexOf(model);
  const isSound = modelNumber >= 0 && LENS_MODELS[model].counts.includes(D?.length) &&
    numbers.every(Number.isFinite) && numbers[0] > 0 && numbers[1] > 0;
  if (!isSound) {
    throw new GoniotagError(
      "Optics need K as three rows of three numbers with positive focal lengths, and D as 4, 5 " +
        'or 8 numbers, or as 4 with the model "fisheye". readOptics() gives them from a ' +
        "calibration file.",
    );
  }
  const parameters = new Float64Array(13);
  parameters.set(numbers);
  parameters[12] = modelNumber;
  return parameters;
}

function withGaps(numbers: Float64Array): (Point | null)[] {
  return pairUp(numbers).map((point) => Number.isNaN(point[0]) ? null : point);
}

/**
 * Where pixels would be with the same camera matrix and no distortion. A pixel beyond the radius
 * at which the lens curve folds back, or over 87° from the axis, gives null.
 *
 * ```ts
 * const optics = { K: [[900, 0, 640], [0, 900, 360], [0, 0, 1]], D: [-0.2, 0.05, 0, 0, 0] };
 * console.log(undistortPoints([[100, 50]], optics));
 * ```
 */
export function undistortPoints(points: readonly Point[], optics: Optics): (Point | null)[] {
  return withGaps(core.undistort_points(lensParameters(optics), flattenPoints(points)));
}

/**
 * The inverse of {@link undistortPoints}: where ideal pixels lie in the real picture.
 *
 * ```ts
 * const optics = { K: [[900, 0, 640], [0, 900, 360], [0, 0, 1]], D: [-0.2, 0.05, 0, 0, 0] };
 * console.log(distortPoints([[0, 0]], optics));
 * ```
 */
export function distortPoints(points: readonly Point[], optics: Optics): Point[] {
  return pairUp(core.distort_points(lensParameters(optics), flattenPoints(points)));
}

/** The ray (X / Z, Y / Z in the camera's frame) of each pixel; null beyond the lens curve's fold. */
export function unprojectPixels(pixels: readonly Point[], optics: Optics): (Point | null)[] {
  return withGaps(core.unproject_pixels(lensParameters(optics), flattenPoints(pixels)));
}

/** The pixel of each ray (X / Z, Y / Z). It is false beyond the lens curve's fold. */
export function projectRays(rays: readonly Point[], optics: Optics): Point[] {
  return pairUp(core.project_rays(lensParameters(optics), flattenPoints(rays)));
}

/** The length of the rays at which the lens curve folds back; Infinity if it never does. */
export function foldRadius(optics: Optics): number {
  return core.lens_fold_radius(lensParameters(optics));
}
