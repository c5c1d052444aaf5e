import { rounded } from "../outputs/write-table.ts";

/** One row of a table of results. What is not known is null. */
export type ResultRow = Record<string, number | string | boolean | null>;

/** Four decimals, or five digits of a small number such as a strain. */
function tidy(value: number | null | undefined): number | null {
  if (typeof value !== "number" || !Number.isFinite(value)) return null;
  return Math.abs(value) >= 1 ? rounded(value, 4) : Number(value.toPrecision(5));
}

/** The column beside a figure's, such as `delay_uncertainty_s` beside `delay_s`. */
export function uncertaintyColumn(column: string): string {
  return column.replace(/(_(deg|s|hz|percent|deg_per_decade))?$/, "_uncertainty$1");
}

const columns = new Map<string, string>();

/** The column of a value that the library calls `key`, such as `peak_deg` for `peakDeg`. */
export function columnOf(key: string): string {
  return columns.get(key) ?? columns.set(key, key.replace(/[A-Z]/g, "_$&").toLowerCase()).get(key)!;
}

/** Values as a row, rounded for a file. Those named as `figures` have their uncertainty beside them. */
export function toRow(values: object, figures: string[] = []): ResultRow {
  const row: ResultRow = {};
  for (const [key, value] of Object.entries(values)) {
    const column = columnOf(key);
    if (figures.includes(key)) {
      row[column] = tidy(value?.value);
      row[uncertaintyColumn(column)] = tidy(value?.uncertainty);
    } else row[column] = typeof value === "number" ? tidy(value) : value ?? null;
  }
  return row;
}
