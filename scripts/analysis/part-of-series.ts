import { emptyPartError, type PartOptions, placeIn, rangeOfPart } from "../sources/part.ts";
import type { AngleSeries } from "./angle-series.ts";

/** The rows of a part, with no readings where it excludes them. `name` is for messages. */
export function partOfSeries(series: AngleSeries, part: PartOptions, name: string): AngleSeries {
  if ((part.startS ?? part.endS ?? part.exclude) === undefined) return series;
  const [first, end] = rangeOfPart(part, series.timeS);
  if (end <= first) throw emptyPartError(name, series.timeS[Math.max(0, first - 1)]);
  const kept = Array.from(series.timeS.subarray(first, end), (timeS) => placeIn(part, timeS));
  const blanks: Record<string, unknown> = { status: "excluded", plane: "none" };
  const cut = (value: unknown, key: string): unknown => {
    if (value instanceof Float64Array || key in blanks) {
      const cells = (value as unknown[]).slice(first, end);
      if (key === "frame" || key === "timeS") return cells;
      return cells.map((cell, row) => kept[row] === "excluded" ? blanks[key] ?? NaN : cell);
    }
    if (Array.isArray(value)) return value.map((one) => cut(one, ""));
    if (typeof value !== "object" || !value) return value;
    return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, cut(one, key)]));
  };
  return cut(series, "") as AngleSeries;
}
