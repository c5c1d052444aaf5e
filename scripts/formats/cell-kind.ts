// Tells the cells of a table's data from those of its titles and header.

import { splitUnit } from "./column-name.ts";
import { isMissing, parseNumber } from "./parse-number.ts";

const MONTH = String.raw`\p{L}{3,9}\.?`;
const DATE = String.raw`(?:\d{1,4}[-/.](?:\d{1,2}|${MONTH})[-/.]\d{1,4}|` +
  String.raw`\d\d?\.? ${MONTH} \d{2,4}|${MONTH} \d\d?,? \d{4})`;
const CLOCK = String.raw`\d+:\d\d(?::\d\d)?(?:[.,:]\d+)?(?: ?[ap]m)?(?: ?(?:z|utc|[+-][\d:]+))?`;
const MOMENT = new RegExp(`^(?:${DATE}(?:(?:t|,? +(?:at )?)${CLOCK})?|${CLOCK})$`, "iu");

/** Whether a cell holds a date or a time of day. */
export function isMoment(cell = ""): boolean {
  return MOMENT.test(cell);
}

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
