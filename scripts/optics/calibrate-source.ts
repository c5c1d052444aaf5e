// A calibration from the frames of photos, a video or a camera.

import { fail } from "../errors.ts";
import { option } from "../option-name.ts";
import type { BoardDetectorOptions, BoardView } from "./board-detector.ts";
import { hasMarkers } from "./board.ts";
import { calibrateCamera, MIN_VIEWS } from "./calibrate-camera.ts";
import type { CalibrateOptions } from "./calibration.ts";
import { recogniseBoard, whyTooFewViews, wrongBoard } from "./explain-board.ts";
import { countChessboard, showsLongSide } from "./explain-chessboard.ts";
import type { NamedView, ViewCollector } from "./view-collector.ts";

/** How to calibrate from photos, a video or a camera. */
export interface CalibrateSourceOptions extends CalibrateOptions, BoardDetectorOptions {
  /** Told how the board differs from the one given. */
  onNotice?: (message: string) => void;
}

/** A calibration, and its `board` as it was recognised: layout, inversion, columns and rows. */
export type SourceCalibration = ReturnType<typeof calibrateCollected>;

/** From the views so far. */
export function calibrateCollected(seen: ViewCollector, options: CalibrateSourceOptions) {
  const { board: given, views, source } = seen;
  const fault = (hasMarkers(given) && wrongBoard(given, seen)) ||
    (!seen.hasEnoughViews && whyTooFewViews(given, seen, options.mirrored));
  if (fault) fail(`${source.name}: ${fault}`);
  const { board, notices } = hasMarkers(given)
    ? recogniseBoard(given, views as BoardView[])
    : countChessboard(given, views, source.name);
  for (const notice of notices) options.onNotice?.(notice);
  const isUsable = (view: NamedView): boolean =>
    hasMarkers(board) || !options.fitPrint || showsLongSide(view, board);
  if (views.filter(isUsable).length < MIN_VIEWS) {
    fail(
      `${source.name}: ${option("fitPrint")} needs views that tell the board's long side ` +
        "from its short one. Show the whole of a chessboard that is not square.",
    );
  }
  const calibration = calibrateCamera(views.filter(isUsable), options);
  const sideless = views.filter((view) => !isUsable(view))
    .map(({ name = "" }) => ({ name, reason: "it does not show which side is the long one" }));
  const leftOut = [...seen.leftOut, ...sideless, ...calibration.leftOut];
  return { ...calibration, leftOut, board };
}
