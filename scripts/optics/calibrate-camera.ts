import { fail, UsageError } from "../errors.ts";
import type { LensModel, Optics, Point } from "../core/types.ts";
import { checkShape, FINITE, v } from "../formats/check-shape.ts";
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { solveCalibration, type SolvedCalibration, type SolvedView } from "../core/calibrate.ts";
import { tryHomography } from "../core/homography.ts";
import { LENS_MODELS } from "../core/lens.ts";
import type { CalibrateOptions, Calibration, CalibrationView } from "./calibration.ts";
import { coverageOf } from "./coverage.ts";
import { PICTURE_SIDE } from "./optics-from-json.ts";
import { type Size, turnPixel, turnSize } from "./quarter-turns.ts";
import { calibrationWarnings, inliersOf, type LensFit } from "./warnings.ts";

/** The most views in one calibration. */
export const MAX_CALIBRATION_VIEWS = 1000;
/** Fewer views cannot fix the camera matrix. */
export const MIN_VIEWS = 3;
const MIN_CORNERS = 6;

const POINT = v.strictTuple([FINITE, FINITE], "must be two finite numbers");
const CORNERS = v.array(v.object({ boardMm: POINT, pixel: POINT }));
const VIEWS = v.pipe(
  v.array(v.object(
    { width: PICTURE_SIDE, height: PICTURE_SIDE, corners: CORNERS },
    "is needed: a view has a width, a height and corners. Leave out those that detect() gave as null",
  )),
  v.maxLength(
    MAX_CALIBRATION_VIEWS,
    `are more than the limit of ${MAX_CALIBRATION_VIEWS}. Forty varied ones are enough`,
  ),
);

/** Why a view cannot help a calibration, or null if it can. */
export function whyUnusable({ corners }: CalibrationView): string | null {
  if (corners.length < MIN_CORNERS) {
    return `it shows only ${corners.length} of the ${MIN_CORNERS} corners needed`;
  }
  const onBoard = corners.map(({ boardMm }) => boardMm);
  return tryHomography(onBoard, onBoard) ? null : "its corners lie along one line";
}

/** The view as the camera would have taken it if held as for `first`. */
function turnedLike(view: CalibrationView, first: CalibrationView): CalibrationView {
  const turnDeg = (first.rotationDeg ?? NaN) - (view.rotationDeg ?? NaN);
  const size: Size = [view.width, view.height];
  const [width, height] = turnSize(size, turnDeg);
  if (!turnDeg || width !== first.width || height !== first.height) return view;
  const corners = view.corners.map((corner) => ({
    ...corner,
    pixel: turnPixel(corner.pixel, size, turnDeg),
  }));
  return { ...view, width, height, corners, rotationDeg: first.rotationDeg };
}

/** Refuses views of several picture sizes, naming one of each. */
export function checkOneSize(given: readonly CalibrationView[]): void {
  const views = given.map((view) => turnedLike(view, given[0]));
  const sizes = Map.groupBy(views, ({ width, height }) => `${width}x${height}`);
  if (sizes.size <= 1) return;
  const seen = [...sizes].slice(0, 5).map(([size, { length, 0: first }]) =>
    `${length} of ${size} (${length > 1 ? "such as " : ""}${nameOf(first, views.indexOf(first))})`
  );
  fail(
    `The pictures have different sizes: ${seen.join(", ")}. A calibration holds for one size, so ` +
      "keep only those of one camera mode, all held the same way up.",
  );
}

function nameOf(view: CalibrationView, index: number): string {
  return view.name ?? `view ${index + 1}`;
}

function rmsOf(errorsPx: Point[]): number {
  return Math.sqrt(errorsPx.reduce((sum, [x, y]) => sum + x * x + y * y, 0) / errorsPx.length);
}

function fitOf(view: CalibrationView, solved: SolvedView) {
  const { index } = solved, outliers = new Set(solved.outliers);
  const residuals = view.corners.map(({ pixel }, i) => ({
    pixel,
    errorPx: solved.errorsPx[i],
    outlier: outliers.has(i),
  }));
  return {
    index,
    name: nameOf(view, index),
    rmsPx: rmsOf(solved.errorsPx.filter((_, i) => !outliers.has(i))),
    outliers: outliers.size,
    tiltDeg: Math.acos(Math.min(1, Math.abs(solved.rotation[2][2]))) / RADIANS_PER_DEGREE,
    rotation: solved.rotation,
    translationMm: solved.translation,
    residuals,
  };
}

/** Refuses a model that does not exist. */
export function lensToFit(options: CalibrateOptions): { model: LensModel; coefficients: number } {
  const { lens: model = "pinhole", coefficients = model === "fisheye" ? 4 : 5 } = options;
  if (!Object.hasOwn(LENS_MODELS, model)) {
    throw new UsageError(`There is no lens model "${model}". Use pinhole or fisheye.`);
  }
  if (coefficients > 0 && LENS_MODELS[model].counts.includes(coefficients)) {
    return { model, coefficients };
  }
  throw new UsageError(
    `The pinhole model has 4, 5 or 8 coefficients and the fisheye model 4, not ${coefficients}.`,
  );
}

/**
 * Finds a camera's optics from three or more views of a flat board. Read the result's `warnings`:
 * a small RMS alone does not make a calibration right.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 * import { BoardDetector } from "./board-detector.ts";
 *
 * const board = { columns: 7, rows: 5, squareMm: 35, markerMm: 21, dictionary: "DICT_4X4_50" };
 * using detector = new BoardDetector(board);
 * const views = [];
 * for (let number = 1; number <= 9; number++) {
 *   const view = detector.detect(await readPicture(`tests/fixtures/board/view-${number}.jpg`));
 *   if (view) views.push(view);
 * }
 * const { optics, warnings } = calibrateCamera(views);
 * console.log(optics.K, warnings);
 * ```
 */
export function calibrateCamera(
  views: readonly CalibrationView[],
  options: CalibrateOptions = {},
): Calibration {
  const { rejectOutliers = true, fitPrint = false } = options, lens = lensToFit(options);
  checkShape(v.object({ views: VIEWS }), { views });
  checkOneSize(views);
  views = views.map((view, _, [first]) => turnedLike(view, first));
  const corners = views.map((view) => whyUnusable(view) ? [] : view.corners);
  const usable = corners.filter(({ length }) => length > 0).length;
  if (usable < MIN_VIEWS) {
    fail(
      `Only ${usable} of ${views.length} views have ${MIN_CORNERS} or more corners, not on one ` +
        `line. A calibration needs ${MIN_VIEWS}, and a good one about 20.`,
    );
  }
  const size: Size = [views[0].width, views[0].height];
  const solve = (fitPrint: boolean): LensFit | null => {
    const settings = { size, ...lens, rejectOutliers: !!rejectOutliers, fitPrint };
    const solution = solveCalibration(corners, settings);
    return solution ? describe(solution, views, lens.model, fitPrint) : null;
  };
  const result = solve(!!fitPrint) ?? fail(
    `No one camera explains ${MIN_VIEWS} or more of the ${usable} views. Check that they are ` +
      "of one flat board, and were taken with one camera at one zoom.",
  );
  const misfitViews = usable - result.views.length, withPrint = fitPrint ? null : solve(true);
  return { ...result, warnings: calibrationWarnings(result, misfitViews, withPrint) };
}

/** Every field can be read, yet the JSON of an ordinary lens has only the keys that ArGaze knows. */
function withHiddenDefaults(optics: Optics): Required<Optics> {
  for (const [key, value] of Object.entries({ model: "pinhole", pictureRotationDeg: null })) {
    if (!(key in optics)) {
      Object.defineProperty(optics, key, { value, writable: true, configurable: true });
    }
  }
  return optics as Required<Optics>;
}

function describe(
  solution: SolvedCalibration,
  views: readonly CalibrationView[],
  model: LensModel,
  fitPrint: boolean,
): LensFit {
  const { width, height, rotationDeg } = views[0];
  const isOneWayUp = rotationDeg !== undefined &&
    views.every((view) => view.rotationDeg === rotationDeg);
  const [a, b] = solution.print;

  const fits = solution.views.map((solved) => fitOf(views[solved.index], solved));
  const used = new Set(fits.map(({ index }) => index));
  const names = ["fx", "fy", "cx", "cy", ...LENS_MODELS[model].coefficients];
  const inliers = inliersOf(fits);
  const { intrinsics, sigmas } = solution, [fx, fy, cx, cy, ...D] = intrinsics;
  return {
    optics: withHiddenDefaults({
      rms: rmsOf(inliers.map(({ errorPx }) => errorPx)),
      dimensions: [width, height],
      K: [[fx, 0, cx], [0, fy, cy], [0, 0, 1]],
      // Other programs expect k3, even where it is zero.
      D: model === "pinhole" && D.length === 4 ? [...D, 0] : D,
      ...(model !== "pinhole" && { model }),
      ...(isOneWayUp && { pictureRotationDeg: rotationDeg }),
    }),
    parameters: intrinsics.map((value, i) => ({ name: names[i], value, sigma: sigmas[i] })),
    views: fits,
    leftOut: views.flatMap((view, i) =>
      used.has(i) ? [] : [{
        name: nameOf(view, i),
        reason: whyUnusable(view) ?? "it does not fit the camera of the other views",
      }]
    ),
    corners: inliers.length,
    outliers: fits.reduce((sum, { outliers }) => sum + outliers, 0),
    coverage: coverageOf(inliers, width, height).share,
    ...(fitPrint && { print: { stretch: 2 * a / (1 - a), shearDeg: 2 * b / RADIANS_PER_DEGREE } }),
  };
}
