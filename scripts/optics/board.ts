/**
 * The layout of a ChArUco board, as OpenCV has it. Positions are in mm from the board's top left
 * corner, x right and y down.
 */
import { UsageError } from "../errors.ts";
import { getDictionary } from "../core/dictionary.ts";
import { boxOutline } from "../math/outlines.ts";
import type { Chessboard } from "./chessboard.ts";

/** A ChArUco board: a chessboard with a marker in each white square. */
export interface Board {
  /** Squares across. */
  columns: number;
  /** Squares down. */
  rows: number;
  /** The side of a square. */
  squareMm: number;
  /** The side of a marker, with its black border. */
  markerMm: number;
  /** An OpenCV dictionary, such as `DICT_4X4_50`. */
  dictionary: string;
  /** OpenCV's layout before 4.6: with an even number of rows, the top-left square is white. */
  legacy?: boolean;
  /** Whether it is printed white on black. */
  inverted?: boolean;
}

/** The board of ArGaze's guide at a size that fits A4 and Letter; what the commands assume. */
export const DEFAULT_BOARD: Readonly<Board> = {
  columns: 7,
  rows: 5,
  squareMm: 35,
  markerMm: 21,
  dictionary: "DICT_4X4_50",
};

export const hasMarkers = (board: Board | Chessboard): board is Board => "dictionary" in board;

/** Whether a square is one of the plain ones, which hold no marker. */
export function isBlackSquare(board: Board, column: number, row: number): boolean {
  const isSwapped = board.legacy === true && board.rows % 2 === 0;
  return (column + row) % 2 === (isSwapped ? 1 : 0);
}

/** The plain squares or the others, in reading order. */
export function boardSquares(board: Board, areBlack: boolean) {
  const squares = [];
  for (let row = 0; row < board.rows; row++) {
    for (let column = 0; column < board.columns; column++) {
      if (isBlackSquare(board, column, row) === areBlack) squares.push({ column, row });
    }
  }
  return squares;
}

/** Every marker of a board, by id: upright and centred in the white squares. */
export function boardMarkers(board: Board) {
  const { squareMm, markerMm } = board, insetMm = (squareMm - markerMm) / 2;
  return boardSquares(board, false).map(({ column, row }, id) => {
    const left = column * squareMm + insetMm, top = row * squareMm + insetMm;
    return { id, column, row, cornersMm: boxOutline(left, top, left + markerMm, top + markerMm) };
  });
}

/** Refuses a board that cannot exist, or that needs more markers than its dictionary has. */
export function checkBoard({ columns, rows, squareMm, markerMm, dictionary }: Board): void {
  const dictionarySize = getDictionary(dictionary).codes.length;
  if (![columns, rows].every((count) => Number.isInteger(count) && count >= 2)) {
    throw new UsageError(
      `A board needs at least 2 whole squares each way, not ${columns}x${rows}. Try 7x5.`,
    );
  }
  if (!(markerMm > 0 && markerMm < squareMm && Number.isFinite(squareMm))) {
    throw new UsageError(
      `A marker of ${markerMm} mm does not fit inside a square of ${squareMm} mm. ` +
        "Make it 0.6 to 0.8 of the square.",
    );
  }
  const needed = Math.floor(columns * rows / 2);
  if (needed > dictionarySize) {
    throw new UsageError(
      `A ${columns}x${rows} board needs ${needed} markers, but ${dictionary} has only ` +
        `${dictionarySize}. Use a larger dictionary or fewer squares.`,
    );
  }
}
