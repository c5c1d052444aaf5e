// Neon's timestamps: UTC nanoseconds near 1.7e18, which a double would round to 256 ns. They stay
// BigInts, and only differences become numbers, which are exact for over a hundred days.

import type { Row, Table } from "../formats/read-table.ts";
import { isMissing } from "../formats/parse-number.ts";

export const NS_PER_S = 1e9;

/** Half the step of the gaze: the sample this near to a moment is the one that belongs to it. */
export const SAME_MOMENT_NS = 0.0025 * NS_PER_S;

/** The name of the column in every Neon table. */
export const TIMESTAMP = "timestamp [ns]";

/** Neon Player has used the other two. */
export const TIMESTAMP_NAMES = [TIMESTAMP, "timestamps [ns]", "timestamp"];

/** From one time to a later one. */
export type TimeInterval = [fromNs: number, toNs: number];

const WHOLE = /^(\d{1,19})(?:[.,]0+)?$/;
/** As Python prints a double, which is good to 256 ns, or a spreadsheet what it has rounded. */
const EXPONENT = /^\d(?:[.,](\d+))?e\+?18$/i;
/** Python leaves out the zeros at the end, so one row may have few decimals, but not this few. */
const LEAST_DECIMALS = { ever: 8, usually: 12 };
/** Neon's clock never gives so many short timestamps in a row, or equal ones that end in zeros. */
const ROUNDED_ROWS = 3;
const ROUNDED_NS = 10_000_000n;
const NOT_WHOLE = "is no timestamp. Save the column as plain digits, or remove the row";
const ROUNDED = "was rounded, probably by a spreadsheet, and its last digits are lost. " +
  "Use the file as it was exported; in a spreadsheet, import this column as text";

/** Reads the timestamp of each row of a table, in order; null where the cell is empty. */
export function timestampReader(table: Table): (row: Row) => bigint | null {
  const column = table.require(...TIMESTAMP_NAMES);
  let [previous, roundRows] = [-1n, 1];
  return (row) => {
    const cell = row.cells[column];
    if (isMissing(cell)) return null;
    const float = EXPONENT.exec(cell), decimals = float ? float[1]?.length ?? 0 : Infinity;
    const digits = float ? Number(cell.replace(",", ".")) : WHOLE.exec(cell)?.[1];
    if (digits === undefined) throw table.cellError(row, column, NOT_WHOLE);
    const timestampNs = BigInt(digits);
    // 1.72E+18, once formatted as a number again, is many rows of 1720000000000000000.
    const isRound = decimals < LEAST_DECIMALS.usually ||
      (timestampNs === previous && timestampNs % ROUNDED_NS === 0n);
    roundRows = isRound ? roundRows + 1 : 1;
    if (roundRows >= ROUNDED_ROWS || decimals < LEAST_DECIMALS.ever) {
      throw table.cellError(row, column, ROUNDED);
    }
    return previous = timestampNs;
  };
}
