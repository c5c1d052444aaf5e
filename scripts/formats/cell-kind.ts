// Tells the cells of a table's data from those of its titles and header.

import { isMoment } from "./clock-time.ts";
import { splitUnit } from "./column-name.ts";
import { isMissing, parseNumber } from "./parse-number.ts";

/** Whether a cell holds a number, a date or a time. */
export function isValue(cell = ""): boolean {
  if (isMissing(cell)) return false;
  return parseNumber(splitUnit(cell)?.[0] ?? cell) !== "text" || isMoment(cell);
}

/** Whether a cell holds something other than a value. */
export function isText(cell = ""): boolean {
  return !isMissing(cell) && !isValue(cell);
}

/** The share of the items that pass a test; 0 if there are none. */
export function share<T>(items: T[], test: (item: T) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

/** The later rows of a sample, which are the likeliest to be data. */
export function tailOf<T>(items: T[]): T[] {
  return items.slice(Math.max(items.length >> 1, items.length - 50));
}
