/** The flags that describe a ChArUco board, for printing it and for calibrating with it. */
import { type Board, DEFAULT_BOARD } from "../../scripts/optics/board.ts";
import { getDictionary } from "../../scripts/core/dictionary.ts";
import { flag, type FlagValues } from "./flags.ts";

const MARKER_SHARE = DEFAULT_BOARD.markerMm / DEFAULT_BOARD.squareMm;

export const BOARD_FLAGS = {
  board: flag.pair("CxR", "Squares across and down", {
    default: `${DEFAULT_BOARD.columns}x${DEFAULT_BOARD.rows}`,
  }),
  squareMm: flag.length("The side of a square", { default: `${DEFAULT_BOARD.squareMm}mm` }),
  markerMm: flag.length(`The side of a marker (default: ${MARKER_SHARE} of the square)`),
  dictionary: flag.custom("NAME", "The markers' dictionary", (name) => getDictionary(name).name, {
    default: DEFAULT_BOARD.dictionary,
  }),
};

/** The board that the flags describe, not yet checked. */
export function boardFrom(flags: FlagValues<typeof BOARD_FLAGS>): Board {
  const { board: [columns, rows], squareMm, dictionary } = flags;
  const markerMm = flags.markerMm ?? Number((MARKER_SHARE * squareMm).toPrecision(12));
  return { columns, rows, squareMm, markerMm, dictionary };
}
