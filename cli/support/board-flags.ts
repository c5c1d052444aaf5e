/** The flags that describe a ChArUco board, for printing it and for calibrating with it. */
import { UsageError } from "../../scripts/errors.ts";
import { type Board, DEFAULT_BOARD } from "../../scripts/optics/board.ts";
import { getDictionary } from "../../scripts/core/dictionary.ts";
import { flag, type FlagValues } from "./flags.ts";

const MARKER_SHARE = DEFAULT_BOARD.markerMm / DEFAULT_BOARD.squareMm;

export function parseSquares(text: string): [columns: number, rows: number] {
  const match = /^(\d+)\s*[x×]\s*(\d+)$/i.exec(text.trim());
  if (!match) throw new UsageError(`"${text}" is not a count of squares. Write it as 7x5.`);
  return [Number(match[1]), Number(match[2])];
}

export const BOARD_FLAGS = {
  board: flag.custom("CxR", "Squares across and down", parseSquares, {
    default: `${DEFAULT_BOARD.columns}x${DEFAULT_BOARD.rows}`,
  }),
  square: flag.length("The side of a square", { default: `${DEFAULT_BOARD.squareMm}mm` }),
  marker: flag.length(`The side of a marker (default: ${MARKER_SHARE} of the square)`),
  dictionary: flag.custom("NAME", "The markers' dictionary", (name) => getDictionary(name).name, {
    default: DEFAULT_BOARD.dictionary,
  }),
};

/** The board that the flags describe, not yet checked. */
export function boardFrom(flags: FlagValues<typeof BOARD_FLAGS>): Board {
  const { board: [columns, rows], square: squareMm, dictionary } = flags;
  const markerMm = flags.marker ?? Number((MARKER_SHARE * squareMm).toPrecision(12));
  return { columns, rows, squareMm, markerMm, dictionary };
}
