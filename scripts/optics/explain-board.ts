/** Puts into words what was seen of a board, where that is not what the user described. */
import { median } from "../math/statistics.ts";
import { otherReadings } from "../core/other-readings.ts";
import { counted } from "../formats/counted.ts";
import { option } from "../option-name.ts";
import type { BoardView } from "./board-detector.ts";
import { type Board, hasMarkers } from "./board.ts";
import { MIN_VIEWS } from "./calibrate-camera.ts";
import { type Chessboard, findChessboard } from "./chessboard.ts";
import { shapeOf } from "./explain-chessboard.ts";
import type { ViewCollector } from "./view-collector.ts";

/** Blur and spreading ink change a marker's apparent side by less than this share. */
const MARKER_TOLERANCE = 0.12;

/** The board that most of the views show, and a sentence for each way in which `given` differs. */
export function recogniseBoard(given: Board, views: BoardView[]) {
  const kinds = Map.groupBy(
    views,
    ({ board }) => `${shapeOf(board)} ${board.legacy} ${board.inverted}`,
  );
  const usual = kinds.values().reduce((a, b) => b.length > a.length ? b : a);
  const measuredMm = median(usual.map(({ board }) => board.markerMm));
  const isAsGiven = Math.abs(measuredMm / given.markerMm - 1) < MARKER_TOLERANCE;
  const markerMm = isAsGiven ? given.markerMm : Number(measuredMm.toPrecision(3));
  const seen = { ...usual[0].board, markerMm };
  const notices = [
    seen.columns !== given.columns &&
    `Rows and columns were swapped: the board is ${shapeOf(seen)}, not ${shapeOf(given)}.`,
    seen.legacy && !given.legacy && "The board has the legacy layout, of OpenCV before 4.6.",
    !seen.legacy && given.legacy && seen.rows % 2 === 0 &&
    "The board has the current layout, not the legacy one.",
    !!seen.inverted !== !!given.inverted &&
    `The board is printed ${seen.inverted ? "white on black (inverted)" : "black on white"}.`,
    seen.markerMm !== given.markerMm &&
    `The markers measure about ${seen.markerMm} mm beside squares of ${seen.squareMm} mm, not ` +
      `${given.markerMm} mm. The optics do not depend on either size.`,
  ].filter((sentence) => typeof sentence === "string");
  return { board: seen, notices };
}

function idSpan(ids: Iterable<number>): string {
  const sorted = [...new Set(ids)].sort((a, b) => a - b);
  return sorted.length === 1 ? `id ${sorted[0]}` : `ids ${sorted[0]} to ${sorted.at(-1)}`;
}

/** Why the views should not be used, if the pictures rather show another board. */
export function wrongBoard(given: Board, seen: ViewCollector): string | null {
  const { otherBoard, counts } = seen;
  if (!otherBoard || counts.withOtherBoard < counts.withView) return null;
  return `the markers (${idSpan(seen.markerIds)}) are not laid out as on a ${shapeOf(given)} ` +
    `board, but as on one of ${otherBoard.columns} columns and ${otherBoard.rows} or more rows. ` +
    `Count the squares, not the corners, and try ${option("board", shapeOf(otherBoard))}.`;
}

function otherMarkers(given: Board, seen: ViewCollector, mirrored: boolean): string | null {
  const [best] = seen.samples.pictures
    .flatMap((picture) =>
      otherReadings(picture, { dictionary: given.dictionary, mirrored }).slice(0, 1)
    )
    .sort((a, b) => b.markers.length - a.markers.length);
  if (!best || best.markers.length < Math.max(4, seen.counts.mostMarkers + 1)) return null;
  const changes = [
    best.dictionary !== given.dictionary && `with ${option("dictionary", best.dictionary)}`,
    !!best.mirrored !== mirrored && `${mirrored ? "without" : "with"} ${option("mirrored")}`,
  ].filter(Boolean);
  if (changes.length === 0) return null;
  const ids = idSpan(best.markers.map(({ id }) => id));
  const shown = `${best.markers.length} markers (${ids})`;
  return `One picture shows ${shown} ${changes.join(" and ")}. Try that.`;
}

function plainBoard(given: Board, { samples, counts }: ViewCollector): string | null {
  if (counts.withMarkers > 0) return null;
  const like = { columns: 9, rows: 6, squareMm: given.squareMm };
  const view = samples.pictures.map((picture) => findChessboard(picture, like)).find(Boolean);
  if (!view) return null;
  return `One picture shows a plain chessboard. Try ${option("chessboard", shapeOf(view.board))}.`;
}

/** What was seen instead of enough views, and what to do. It is slow: it tries every dictionary. */
export function whyTooFewViews(
  given: Board | Chessboard,
  seen: ViewCollector,
  mirrored = false,
): string {
  const { pictures, withMarkers, withView } = seen.counts;
  const all = counted(pictures, seen.picker ? "frame" : "picture");
  const needed = `A calibration needs ${MIN_VIEWS} different views, and a good one about 20`;
  if (withView > seen.views.length) {
    return `the board was found in ${withView} of ${all}, but it hardly moved. ${needed}: ` +
      "move it all over the picture, and tilt it to each side.";
  }
  if (withView > 0) {
    const [first] = seen.leftOut;
    return `the board was found in ${withView} of ${all}` +
      `${first ? ` (not in ${first.name}: ${first.reason})` : ""}. ${needed}.`;
  }
  if (!hasMarkers(given)) {
    return `no chessboard was found in ${all}. Its squares must be sharp and 12 px wide or more, ` +
      "with 12 or more inner corners in view. " +
      `For one with markers, leave out ${option("chessboard")}.`;
  }
  const found = withMarkers === 0
    ? `no marker of ${given.dictionary} was found in ${all}.`
    : `markers of ${given.dictionary} (${idSpan(seen.markerIds)}) were found in ${withMarkers} ` +
      `of ${all}, but no view of a ${shapeOf(given)} ChArUco board with enough corners.`;
  const remedy = otherMarkers(given, seen, mirrored) ?? plainBoard(given, seen) ??
    "Film a board from `goniotag print-board`, sharp and filling a third of the picture or more.";
  return `${found} ${remedy}`;
}
