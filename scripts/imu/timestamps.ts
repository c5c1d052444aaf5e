// Neon's timestamps: UTC nanoseconds near 1.7e18, which a double would round to 256 ns. They stay
// BigInts, and only differences become numbers, which are exact for over a hundred days.

import type { Row, Table } from "../formats/read-table.ts";
import { isMissing } from "../formats/parse-number.ts";

export const NS_PER_S = 1e9;

/** Half the step of the gaze: the sample this near to a moment is the one that belongs to it. */
export const SAME_MOMENT_NS = 0.0025 * NS_PER_S;

/** The name of the column in every Neon table. */
export const TIMESTAMP = "timestamp [ns]";

/** From one time to a later one. */
export type TimeInterval = [fromNs: number, toNs: number];

const WHOLE = /^\d{1,19}$/;
const EXPONENT = /^\d+(?:[.,]\d+)?e\+?\d+$/i;
/** Neon's clock never gives so many equal timestamps in a row that end in such zeros. */
const ROUNDED_ROWS = 3;
const ROUNDED_ENDING = "0000000";
const NOT_WHOLE = "is no timestamp. Save the column as plain digits, or remove the row";
const ROUNDED = "was rounded, probably by a spreadsheet, and its last digits are lost. " +
  "Use the file as it was exported; in a spreadsheet, import this column as text";

/** Reads the timestamp of each row of a table, in order; null where the cell is empty. */
export function timestampReader(table: Table): (row: Row) => bigint | null {
  const column = table.require(TIMESTAMP, "timestamps [ns]");
  let [previous, equalRows] = [-1n, 1];
  return (row) => {
    let digits = row.cells[column];
    if (!WHOLE.test(digits)) {
      if (isMissing(digits)) return null;
      if (EXPONENT.test(digits)) throw table.cellError(row, column, ROUNDED);
      digits = digits.replace(/[.,]0+$/, "");
      if (!WHOLE.test(digits)) throw table.cellError(row, column, NOT_WHOLE);
    }
    const timestampNs = BigInt(digits);
    // 1.72E+18, once formatted as a number again, is many rows of 1720000000000000000.
    equalRows = timestampNs === previous && digits.endsWith(ROUNDED_ENDING) ? equalRows + 1 : 1;
    if (equalRows >= ROUNDED_ROWS) throw table.cellError(row, column, ROUNDED);
    return previous = timestampNs;
  };
}
