import { type Cell, formatTable } from "../outputs/write-table.ts";
import type { NamedPlot, PlotAxis } from "./plot.ts";

/** More than any reading has, and few enough to hide the arithmetic's own rounding. */
const DIGITS = 9;

/** Every point of a plot as CSV: one row each, with its series, in the units of its axis. */
export function plotToCsv({ x, y, right, series }: NamedPlot): string {
  const title = ({ label, unit }: PlotAxis) => unit ? `${label} [${unit}]` : label;
  const hasErrors = series.some(({ plusMinus }) => plusMinus);
  const tidy = (value?: number | null) => Number(value?.toPrecision(DIGITS));
  function* rows(): Generator<Cell[]> {
    for (const [index, one] of series.entries()) {
      for (let i = 0; i < one.x.length; i++) {
        const values = one.right && right ? [null, one.y[i]] : [one.y[i], ...right ? [null] : []];
        const numbers = [one.x[i], ...values, ...hasErrors ? [one.plusMinus?.[i]] : []];
        yield [one.name ?? one.label ?? one.tag ?? `Series ${index + 1}`, ...numbers.map(tidy)];
      }
    }
  }
  const axes = [x, y, ...right ? [right] : []];
  return formatTable(["series", ...axes.map(title), ...hasErrors ? ["plus_minus"] : []], rows());
}
