/** The core's chessboard corners and calibration solver. */
import { find_board_corners, solve_calibration } from "../../core-wasm/pkg/core.js";
import { flattenPoints } from "./flat-points.ts";
import type { Picture, Point } from "./types.ts";

/** What the core must know of a board to find its corners. */
export interface ChessLayout {
  columns: number;
  rows: number;
  /** The side of a marker as a share of a square's. */
  markerShare: number;
  hasMarkerTopLeft: boolean;
  inverted: boolean;
}

/** The inner corners of a board, spreading from `seeds`: positions in squares with their pixels. */
export function findChessCorners(
  picture: Picture,
  layout: ChessLayout,
  seeds: [squares: Point, pixel: Point][],
): { id: number; pixel: Point; blurPx: number }[] {
  const { columns, rows, markerShare, hasMarkerTopLeft, inverted } = layout;
  const numbers = find_board_corners(
    picture.width,
    picture.height,
    picture.luma,
    Float64Array.of(columns, rows, markerShare, Number(hasMarkerTopLeft), Number(inverted)),
    flattenPoints(seeds.flat()),
  );
  return Array.from({ length: numbers.length / 4 }, (_, i) => {
    const [id, x, y, blurPx] = numbers.subarray(4 * i, 4 * i + 4);
    return { id, pixel: [x, y], blurPx };
  });
}

/** A view that the solver used. */
export interface SolvedView {
  /** From the board to the camera: three rows. */
  rotation: number[][];
  translation: number[];
  /** For each corner: seen minus projected, and whether it was left out. */
  corners: { errorPx: Point; outlier: boolean }[];
}

export interface Solution {
  /** fx, fy, cx, cy and the coefficients. */
  lens: number[];
  sigmas: number[];
  /** (a, b) takes the board's (x, y) to (x + ax + by, y + bx - ay). */
  print: number[];
  /** Null for a view that was left out. */
  views: (SolvedView | null)[];
}

/** Null if too few views are usable. */
export function solveCalibration(
  views: readonly (readonly { boardMm: Point; pixel: Point }[])[],
  settings: {
    width: number;
    height: number;
    coefficients: number;
    rejectOutliers: boolean;
    fitPrint: boolean;
  },
): Solution | null {
  const { width, height, coefficients, rejectOutliers, fitPrint } = settings;
  const corners = views.flat();
  const numbers = solve_calibration(
    Uint32Array.from(views, (view) => view.length),
    flattenPoints(corners.map(({ boardMm }) => boardMm)),
    flattenPoints(corners.map(({ pixel }) => pixel)),
    Float64Array.of(width, height),
    coefficients,
    rejectOutliers,
    fitPrint,
  );
  if (numbers.length === 0) return null;
  let at = 0;
  const take = (count: number): number[] => Array.from(numbers.subarray(at, at += count));
  const model = take(14);
  const [lens, sigmas] = [model, take(14)].map((all) => all.slice(0, 4 + coefficients));
  const takeView = (view: readonly unknown[]): SolvedView => ({
    rotation: [take(3), take(3), take(3)],
    translation: take(3),
    corners: view.map(() => {
      const [x, y, outlier] = take(3);
      return { errorPx: [x, y], outlier: outlier === 1 };
    }),
  });
  return {
    lens,
    sigmas,
    print: model.slice(12),
    views: views.map((view) => take(1)[0] === 1 ? takeView(view) : null),
  };
}
