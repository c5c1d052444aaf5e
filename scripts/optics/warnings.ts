/** The reasons not to trust a calibration, which its RMS does not show. */
import type { Optics, Point } from "../core/types.ts";
import { roundOutline } from "../math/outlines.ts";
import { vec3 } from "../math/rigid.ts";
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { foldRadius, projectRays, unprojectPixels } from "../core/lens.ts";
import { option } from "../option-name.ts";
import type { Calibration, CalibrationWarning, CornerResidual, ViewFit } from "./calibration.ts";
import { coverageOf } from "./coverage.ts";

export type LensFit = Omit<Calibration, "warnings">;

/** Parallel boards fix no focal length, however small its computed uncertainty. */
const LEAST_TURN_DEG = 10;
const MOST_FOCAL_UNCERTAINTY = 0.01;
const LEAST_COVERAGE = 0.7;
/** Of the way to the picture's corners. Past the last board corner, a polynomial runs wild. */
const LEAST_REACH = 0.8;
/** Glare and fingers spoil fewer corners and views than this. */
const MOST_OUTLIERS = 0.05;
const MOST_MISFIT_VIEWS = 0.1;
/** As a share of the picture's longer side: one pixel in 1080p, but never under half a pixel. */
const MOST_RMS = 1 / 1920;
const HARMLESS_RMS_PX = 0.5;
/** Sensors have square pixels, so fx and fy differ by more only if the picture was stretched. */
const MOST_STRETCH = 0.02;
/** Two more free numbers lower the RMS this far only if the print is really deformed. */
const MISPRINT_RMS_SHARE = 0.85;
const LEAST_TELLING_RMS_PX = 0.03;

export const percent = (share: number): string =>
  `${share < 0.095 ? Number((100 * share).toPrecision(2)) : Math.round(100 * share)}%`;

/** The corners that a calibration rests on. */
export function inliersOf(views: ViewFit[]): CornerResidual[] {
  return views.flatMap(({ residuals }) => residuals.filter(({ outlier }) => !outlier));
}

/** The largest angle between the board's planes in two views. */
function widestTurnDeg(views: ViewFit[]): number {
  const normals = views.map(({ rotation }) => rotation.map((row) => row[2]));
  const least = (a: number[]) => Math.min(1, ...normals.map((b) => Math.abs(vec3.dot(a, b))));
  return Math.acos(Math.min(...normals.map(least))) / RADIANS_PER_DEGREE;
}

function focalLength({ parameters: [fx, fy], views }: LensFit): string | null {
  const turnDeg = widestTurnDeg(views);
  const uncertainty = Math.max(fx.sigma / fx.value, fy.sigma / fy.value);
  const cause = turnDeg < LEAST_TURN_DEG
    ? `the board faces the same way in all of them, within ${Math.max(1, Math.ceil(turnDeg))}°`
    : !(uncertainty < 1)
    ? "almost any value fits them"
    : uncertainty > MOST_FOCAL_UNCERTAINTY
    ? `it is uncertain by ${percent(uncertainty)}`
    : null;
  return cause && `The views cannot fix the focal length: ${cause}. Add views with the board ` +
      "close to the camera and tilted by 30° to 45° to each side, all at one zoom and focus.";
}

/** The outline in the picture at which the lens curve folds back; empty if it never does. */
export function foldOutline(optics: Optics): Point[] {
  const radius = foldRadius(optics);
  return Number.isFinite(radius) ? projectRays(roundOutline(180, [0, 0], radius), optics) : [];
}

function fold({ optics }: LensFit): string | null {
  const [width, height] = optics.dimensions, steps = 40;
  const grid = Array.from({ length: (steps + 1) ** 2 }, (_, i): Point => [
    i % (steps + 1) / steps * (width - 1),
    Math.floor(i / (steps + 1)) / steps * (height - 1),
  ]);
  const rays = unprojectPixels(grid, optics);
  const lost = grid.filter((_, i) => rays[i] === null);
  if (lost.length === 0) return null;
  const outer = `the outer ${percent(lost.length / grid.length)}`;
  if (optics.model === "fisheye" && foldRadius(optics) === Infinity) {
    return `The lens sees over 87° from its axis, where nothing can be measured: in ${outer} ` +
      "of the picture. Keep the markers out of its corners.";
  }
  const [[, , cx], [, , cy]] = optics.K;
  const outline = foldOutline(optics);
  const radiusPx = Math.min(
    ...(outline.length > 0 ? outline : lost).map(([x, y]) => Math.hypot(x - cx, y - cy)),
  );
  return `The lens curve folds back inside the picture, ${Math.round(radiusPx)} px from the ` +
    `principal point, so nothing can be measured in ${outer} of it. ` +
    "Add views with the board in the picture's corners.";
}

function coverage({ optics, views, coverage }: LensFit): string | null {
  const [width, height] = optics.dimensions;
  const inliers = inliersOf(views);
  const reach = inliers.reduce(
    (most, { pixel: [x, y] }) => Math.max(most, Math.hypot(2 * x - width, 2 * y - height)),
    0,
  ) / Math.hypot(width, height);
  if (coverage >= LEAST_COVERAGE && reach >= LEAST_REACH) return null;
  const cause = coverage < LEAST_COVERAGE
    ? `cover only ${percent(coverage)} of the picture`
    : `reach only ${percent(reach)} of the way from the picture's middle to its corners`;
  const { gaps } = coverageOf(inliers, width, height);
  return `The board's corners ${cause}, and elsewhere the distortion is a guess. ` +
    `Add views with the board at the ${gaps.slice(0, 3).join(", ") || "very corners"}.`;
}

function poorFit(fit: LensFit, misfitViews: number): string | null {
  const { optics: { rms, dimensions, D, model }, parameters: [fx, fy], corners, outliers } = fit;
  const outlierShare = outliers / (corners + outliers);
  const stretch = Math.abs(fx.value - fy.value);
  const views = fit.views.length + misfitViews;
  const causes = [
    rms > Math.max(HARMLESS_RMS_PX, MOST_RMS * Math.max(...dimensions)) &&
    `the RMS is ${rms.toFixed(2)} px`,
    outlierShare > MOST_OUTLIERS && `${percent(outlierShare)} of the corners are outliers`,
    misfitViews > MOST_MISFIT_VIEWS * views &&
    `${misfitViews} of ${views} views had to be left out`,
    stretch > MOST_STRETCH * fx.value + 2 * Math.max(fx.sigma, fy.sigma) &&
    `fx and fy differ by ${percent(stretch / fx.value)}`,
  ].filter(Boolean);
  if (causes.length === 0) return null;
  return `The model fits poorly: ${causes.join(", and ")}. Check that the board is flat and its ` +
    "squares are square, and turn off autofocus, zoom and stabilisation." +
    (model === "fisheye"
      ? ""
      : ` For a wide lens, use the fisheye model${D.length < 8 ? " or 8 coefficients" : ""}.`);
}

export function printText({ stretch, shearDeg }: NonNullable<Calibration["print"]>): string {
  const shape = `${percent(Math.abs(stretch))} ${
    stretch > 0 ? "wider than high" : "higher than wide"
  }`;
  return `squares are ${shape} and ${Math.abs(shearDeg).toFixed(2)}° out of square`;
}

function misprint({ optics }: LensFit, withPrint: LensFit | null): string | null {
  if (!withPrint?.print) return null;
  const { rms, K } = withPrint.optics;
  if (rms > MISPRINT_RMS_SHARE * optics.rms || optics.rms < LEAST_TELLING_RMS_PX) return null;
  const [before, after] = [optics.K, K].map(([[fx]]) => fx.toFixed(1));
  return `The board is not printed true: its ${printText(withPrint.print)}. Allowing for that ` +
    `lowers the RMS to ${rms.toFixed(3)} px and changes fx from ${before} to ${after}. ` +
    `Calibrate with ${option("fitPrint")}, or print the board again.`;
}

/**
 * `misfitViews` had enough corners, but were left out for contradicting the rest. `withPrint` is the
 * result if the print is fitted too.
 */
export function calibrationWarnings(
  fit: LensFit,
  misfitViews: number,
  withPrint: LensFit | null,
): CalibrationWarning[] {
  const print = misprint(fit, withPrint);
  const messages: [CalibrationWarning["kind"], string | null][] = [
    ["focal-length", focalLength(fit)],
    ["fold", fold(fit)],
    ["coverage", coverage(fit)],
    ["print", print],
    // A misprint explains a poor fit, unless that remains when it is allowed for.
    ["poor-fit", (!print || poorFit(withPrint!, misfitViews)) && poorFit(fit, misfitViews)],
  ];
  return messages.flatMap(([kind, message]) => message ? [{ kind, message }] : []);
}
