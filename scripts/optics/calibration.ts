/** What goes into a calibration, and what comes out. */
import type { LensModel, Optics, Point } from "../core/types.ts";
import type { RotationDeg } from "../sources/frame.ts";

/** The points of a flat target in one picture. A `BoardView` is one. */
export interface CalibrationView {
  /** Of the picture, in pixels. */
  width: number;
  /** Of the picture, in pixels. */
  height: number;
  /** Each point on the target, and in the picture. */
  corners: { boardMm: Point; pixel: Point }[];
  /** What to call it in the verdict, such as its file's name. */
  name?: string;
  /** The frame's. Views of a camera that was held several ways up are turned to agree. */
  rotationDeg?: RotationDeg;
}

/** How to calibrate. */
export interface CalibrateOptions {
  /** `pinhole` by default. `fisheye` suits action cameras and lenses that see over 120°. */
  lens?: LensModel;
  /**
   * 5 by default: k1, k2, p1, p2, k3. With 4, k3 is zero; 8 adds k4, k5, k6 for wide lenses. A
   * fisheye lens always has 4.
   */
  coefficients?: 4 | 5 | 8;
  /** Whether to leave out corners that the others contradict. True by default. */
  rejectOutliers?: boolean;
  /**
   * Whether to measure, and allow for, a board that the printer stretched or sheared. It needs views
   * with the board turned in its own plane. False by default, as in OpenCV; a warning says if it helps.
   */
  fitPrint?: boolean;
}

/** One number of the lens model. */
export interface LensParameter {
  /** `fx`, `fy`, `cx`, `cy`, or a coefficient such as `k1`. */
  name: string;
  /** In pixels for the first four. */
  value: number;
  /** Its standard uncertainty; Infinity if the views leave it free. */
  sigma: number;
}

/** A corner after the fit. */
export interface CornerResidual {
  /** Where it was seen. */
  pixel: Point;
  /** That, minus where the calibration puts it. */
  errorPx: Point;
  /** Whether it was left out. */
  outlier: boolean;
}

/** A view that a calibration rests on. */
export interface ViewFit {
  /** Its place among the views given. */
  index: number;
  /** Its name, or "view" and its number from 1. */
  name: string;
  /** The RMS distance between seen and projected corners, without the outliers. */
  rmsPx: number;
  /** How many of its corners were left out. */
  outliers: number;
  /** The angle between the board and the picture's plane. */
  tiltDeg: number;
  /** From the board to the camera's frame: three rows. */
  rotation: number[][];
  /** The board's origin in the camera's frame. */
  translationMm: number[];
  /** All its corners, in the order given. */
  residuals: CornerResidual[];
}

/** A reason not to trust a calibration. */
export interface CalibrationWarning {
  /** What is wrong, for programs. */
  kind: "focal-length" | "fold" | "coverage" | "print" | "poor-fit";
  /** The cause and the remedy, for people. */
  message: string;
}

/** A camera's optics, with the evidence for them. */
export interface Calibration {
  /** The result, as `--optics` and `writeOptics` take it. */
  optics: Required<Optics>;
  /** The same numbers, each with its uncertainty. */
  parameters: LensParameter[];
  /** The views that were used. */
  views: ViewFit[];
  /** The views that were not, and why. */
  leftOut: { name: string; reason: string }[];
  /** How many corners the result rests on. */
  corners: number;
  /** How many more were left out of the views that were used. */
  outliers: number;
  /** The share of the cells of an 8 by 6 grid over the picture that hold a corner. */
  coverage: number;
  /** With `fitPrint`: by what share the squares are wider than high, and how far from 90° they are. */
  print?: { stretch: number; shearDeg: number };
  /** Empty if nothing speaks against the result. */
  warnings: CalibrationWarning[];
}
