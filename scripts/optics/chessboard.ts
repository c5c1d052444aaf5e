/** A plain chessboard, without markers. */
import { median } from "../math/statistics.ts";
import { findChessGrid, type GridCorner } from "../core/calibrate.ts";
import type { Picture, Point } from "../core/types.ts";
import { UsageError } from "../errors.ts";
import type { BoardView } from "./board-detector.ts";

/** A plain chessboard. */
export interface Chessboard {
  /** Squares across. */
  columns: number;
  /** Squares down. */
  rows: number;
  /** The side of a square. */
  squareMm: number;
}

/** What one picture shows of a chessboard. Ids and places count from the first corner in view. */
export interface ChessboardView extends Omit<BoardView, "board"> {
  /** The part of the board that the corners span. */
  board: Chessboard;
}

/** A grid of fewer corners could be some other pattern in the room. */
const LEAST_CORNERS = 12;
/** The core's search reaches this far from where it starts. */
const MOST_SQUARES = 48;

/** Refuses a chessboard that is too small or too large to be found. */
export function checkChessboard({ columns, rows, squareMm }: Chessboard): void {
  const isCount = (count: number) => Number.isInteger(count) && count >= 3 && count <= MOST_SQUARES;
  if (!isCount(columns) || !isCount(rows) || columns * rows < LEAST_CORNERS) {
    throw new UsageError(
      `A chessboard needs 3 to ${MOST_SQUARES} squares each way, and ${LEAST_CORNERS} or more ` +
        `inner corners, so ${columns}x${rows} will not do.`,
    );
  }
  if (!(squareMm > 0 && squareMm < Infinity)) {
    throw new UsageError(`The side of a square must be above zero, not ${squareMm} mm.`);
  }
}

/**
 * The inner corners of a plain chessboard, or of the part of it in view; null if there are fewer
 * than 12. The result's `board` says how many squares were seen, which may be more than were given.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 *
 * const picture = await readPicture("tests/fixtures/chessboard.jpg");
 * const view = findChessboard(picture, { columns: 10, rows: 7, squareMm: 25 });
 * console.log(view?.corners.length); // Pass three or more such views to calibrateCamera().
 * ```
 */
export function findChessboard(picture: Picture, board: Chessboard): ChessboardView | null {
  checkChessboard(board);
  let grid = findChessGrid(picture, Math.max(LEAST_CORNERS, board.columns * board.rows / 2));
  if (grid.length < LEAST_CORNERS) return null;

  const lastOf = (axis: "column" | "row"): number => Math.max(...grid.map((place) => place[axis]));
  const turn = (): void => {
    const lastRow = lastOf("row");
    grid = grid.map((corner) => ({ ...corner, column: lastRow - corner.row, row: corner.column }));
  };
  if ((lastOf("column") - lastOf("row")) * (board.columns - board.rows) < 0) turn();
  // Of the two ends that look alike, the upper left one is first, so ids hold from frame to frame.
  const [first, last] = [grid[0], grid.at(-1)!].map(({ pixel: [x, y] }) => x + y);
  const [from, to] = [grid[0], grid.at(-1)!].map(({ column, row }) => column + row);
  if ((last - first) * (to - from) < 0) turn(), turn();
  const seen = { columns: lastOf("column") + 2, rows: lastOf("row") + 2, squareMm: board.squareMm };
  return viewOf(picture, seen, grid);
}

/** Gives the corners found on any board their ids and places. */
export function viewOf<Seen extends Chessboard>(picture: Picture, board: Seen, grid: GridCorner[]) {
  const corners = grid.map(({ column, row, pixel }) => ({
    id: row * (board.columns - 1) + column,
    boardMm: [(column + 1) * board.squareMm, (row + 1) * board.squareMm] as Point,
    pixel,
  })).sort((a, b) => a.id - b.id);
  const blurPx = median(grid.map(({ blurPx }) => blurPx));
  return { width: picture.width, height: picture.height, corners, board, blurPx };
}
