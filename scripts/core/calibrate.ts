/** The core's chessboard corners and calibration solver. */
import * as core from "../../core-wasm/pkg/core.js";
import { flattenPoints } from "./flat-points.ts";
import type { Picture, Point } from "./types.ts";

export type { GridCorner, SolvedCalibration, SolvedView } from "../../core-wasm/pkg/core.js";

/** The inner corners of a board, spreading from `seeds`: positions in squares with their pixels. */
export function findChessCorners(
  { width, height, luma }: Picture,
  layout: core.BoardLayout,
  seeds: [squares: Point, pixel: Point][],
): core.GridCorner[] {
  return core.find_board_corners(width, height, luma, layout, flattenPoints(seeds.flat()));
}

/** The largest grid of a plain chessboard's corners, or the first with `enough` of them. */
export function findChessGrid({ width, height, luma }: Picture, enough: number): core.GridCorner[] {
  return core.find_plain_chessboard(width, height, luma, enough);
}

/** Undefined if too few views are usable. */
export function solveCalibration(
  views: readonly (readonly { boardMm: Point; pixel: Point }[])[],
  settings: core.CalibrationSettings,
): core.SolvedCalibration | undefined {
  const points = views.flat().flatMap(({ boardMm, pixel }) => [boardMm, pixel]);
  const counts = Uint32Array.from(views, (view) => view.length);
  return core.solve_calibration(counts, flattenPoints(points), settings);
}
