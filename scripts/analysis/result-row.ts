import { rounded } from "../outputs/write-table.ts";
import type { Uncertain } from "./uncertain.ts";

/** One row of a table of results. What is not known is null. */
export type ResultRow = Record<string, number | string | boolean | null>;

/** Four decimals, or five digits of a small number such as a strain. */
function tidy(value: number | null | undefined): number | null {
  if (typeof value !== "number" || !Number.isFinite(value)) return null;
  return Math.abs(value) >= 1 ? rounded(value, 4) : Number(value.toPrecision(5));
}

/** The row, with its numbers rounded for a file and null for what is missing. */
export function tidied(row: Record<string, ResultRow[string] | undefined>): ResultRow {
  for (const key in row) {
    const value = row[key];
    if (typeof value === "number" || value === undefined) row[key] = tidy(value);
  }
  return row as ResultRow;
}

/** A figure's two columns, such as `delay_s` and `delay_uncertainty_s`. */
export function withUncertainty(name: string, unit: string, figure?: Uncertain | null): ResultRow {
  const suffix = unit && `_${unit}`;
  return {
    [name + suffix]: figure?.value ?? null,
    [`${name}_uncertainty${suffix}`]: figure?.uncertainty ?? null,
  };
}
