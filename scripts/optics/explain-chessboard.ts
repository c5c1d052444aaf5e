/** Which way a chessboard was counted, going by what was seen of it. */
import { fail } from "../errors.ts";
import { option } from "../option-name.ts";
import type { Chessboard, ChessboardView } from "./chessboard.ts";

export const shapeOf = ({ columns, rows }: Chessboard, less = 0): string =>
  `${columns - less}x${rows - less}`;

const bothCounts = (board: Chessboard): string =>
  `${shapeOf(board)} squares, which is ${shapeOf(board, 1)} inner corners`;

/** The board that the views show, and a sentence on how `given` counts it. */
export function countChessboard(given: Chessboard, views: ChessboardView[], sourceName: string) {
  // The second largest of each side, as a pattern beside the board can add a row to one view.
  const [columns, rows] = (["columns", "rows"] as const)
    .map((side) => views.map(({ board }) => board[side]).sort((a, b) => b - a)[1]);
  const board = { ...given, columns, rows };
  const extra = [columns - given.columns, rows - given.rows];
  if (Math.max(...extra) > 1 || extra[0] * extra[1] < 0 || extra[0] + extra[1] === 1) {
    fail(
      `${sourceName}: the chessboard in view has ${bothCounts(board)}, and neither is ` +
        `${shapeOf(given)}. If that is your board, give ${option("chessboard", shapeOf(board))}.`,
    );
  }
  const counts = extra[0] === 0 ? "squares" : "inner corners";
  const sentence = Math.min(...extra) < 0
    ? `No more of the chessboard was seen than ${bothCounts(board)}, though ${shapeOf(given)} ` +
      "was given. The optics do not depend on the count."
    : `${shapeOf(given)} counts the chessboard's ${counts}: it has ${bothCounts(board)}.`;
  return { board, notices: [sentence] };
}

/** Whether a view shows which side of the board is which. A print's stretch depends on that. */
export function showsLongSide({ board: seen }: ChessboardView, board: Chessboard): boolean {
  return Math.max(seen.columns, seen.rows) > Math.min(board.columns, board.rows);
}
