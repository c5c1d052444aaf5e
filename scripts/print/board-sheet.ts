import { type Board, boardSquares, checkBoard } from "../optics/board.ts";
import { getDictionary } from "../core/dictionary.ts";
import type { Point } from "../core/types.ts";
import { cellMm, markerFigure } from "./marker-figure.ts";
import { checkLength, choosePage, pageSheet, type Paper } from "./page.ts";
import { BLACK, moved, rectangle, type Sheet, type SheetFigure, tidy, WHITE } from "./sheet.ts";
import { displayable } from "./svg.ts";

/** How to print a calibration board. */
export interface BoardPrintOptions {
  /** Unless given, the smallest paper that the board fits. */
  paper?: Paper;
  /** The board alone, as OpenCV draws it: no margin, title or ruler. */
  bare?: boolean;
}

/**
 * A ChArUco board, the same as OpenCV's. Its title gives the flags that `calibrate` needs for it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const board = { columns: 7, rows: 5, squareMm: 50, markerMm: 30, dictionary: "DICT_4X4_50" };
 * const sheet = boardSheet(board);
 * assert.deepEqual([sheet.widthMm, sheet.heightMm], [420, 297]); // A3, on its side
 * ```
 */
export function boardSheet(board: Board, { paper, bare }: BoardPrintOptions = {}): Sheet {
  const { columns, rows, squareMm, markerMm, legacy, inverted } = board;
  const style = { dictionary: getDictionary(board.dictionary), sizeMm: markerMm };
  checkBoard({ ...board, dictionary: style.dictionary.name });
  const [widthMm, heightMm] = [tidy(columns * squareMm), tidy(rows * squareMm)];
  checkLength("The board's longer side", Math.max(widthMm, heightMm));

  const centersOf = (areBlack: boolean) =>
    boardSquares(board, areBlack)
      .map(({ column, row }): Point => [(column + 0.5) * squareMm, (row + 0.5) * squareMm]);
  const darkSquares = centersOf(!inverted).map((center) => rectangle(center, squareMm));
  const figures: SheetFigure[] = [
    { kind: "area", outlines: darkSquares, ink: BLACK },
    ...centersOf(false).map((at, id) => markerFigure(style, id, at, inverted ? WHITE : BLACK)),
  ];

  const title = `${legacy ? "Legacy layout. " : ""}Calibrate with --board ${columns}x${rows} ` +
    `--square ${squareMm}mm --marker ${markerMm}mm --dictionary ${style.dictionary.name}`;
  if (bare) return displayable({ title, widthMm, heightMm, cellMm: cellMm(style), figures });
  const centred = moved(figures, ([x, y]) => [x - widthMm / 2, y - heightMm / 2]);
  return pageSheet(choosePage([widthMm, heightMm], paper), title, cellMm(style), centred);
}
