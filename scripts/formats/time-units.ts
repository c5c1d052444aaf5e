// The unit of a column of times: as its header states it, or as its numbers suggest.

import { DAY_S } from "./clock-time.ts";
import { type Column, nameKey } from "./column-name.ts";

/** The unit of a log's times. */
export type TimeUnit = "s" | "ms" | "us" | "ns" | "min" | "h" | "d";

/** Each unit's length in seconds, and how headers spell it. */
export const TIME_UNITS: Record<TimeUnit, [seconds: number, spelling: RegExp]> = {
  s: [1, /^(?:s|se[ck]s?|seconds?|sekunden?)$/],
  ms: [1e-3, /^(?:ms|msecs?|millis|millisec(?:ond)?s?)$/],
  us: [1e-6, /^(?:[uμ]s|[uμ]secs?|micros|microsec(?:ond)?s?)$/],
  ns: [1e-9, /^(?:ns|nsecs?|nanos|nanosec(?:ond)?s?)$/],
  min: [60, /^(?:mins?|minutes?)$/],
  h: [3600, /^(?:h|hrs?|hours?)$/],
  d: [DAY_S, /^(?:d|days?)$/],
};

export function unitSpelled(word: string): TimeUnit | undefined {
  return (Object.keys(TIME_UNITS) as TimeUnit[]).find((key) =>
    TIME_UNITS[key][1].test(nameKey(word))
  );
}

/** The words of a name, as in `elapsedMs` and `header.stamp.sec`. */
export function wordsOf(name: string): string[] {
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, " ").match(/\p{L}+/gu) ?? [];
}

/** The unit in a header: in brackets, or as a word, as in `elapsedMs` and `ms_since_start`. */
export function statedUnit({ name, unit }: Column): TimeUnit | undefined {
  // A lone letter is a unit only at the end.
  const words = wordsOf(name).toReversed().filter((word, i) => !i || word.length > 1);
  return (unit ? [unit] : words).map(unitSpelled).find(Boolean);
}

/** Unix times tell their unit by their size; otherwise a logger takes over one reading a second. */
export function guessUnit(times: Float64Array, interval: number): TimeUnit {
  const units = ["s", "ms", "us", "ns"] as const;
  const isUnix = (unit: TimeUnit) => Math.abs(times[0] * TIME_UNITS[unit][0] - 2e9) < 1e9;
  const unix = units.find((unit) => isUnix(unit) && interval * TIME_UNITS[unit][0] < 100);
  if (unix) return unix;
  // Spreadsheets count days from 1900.
  if (times[0] > 36_000 && times[0] < 73_000 && interval < 5e-5) return "d";
  const isWholeMs = interval === 1 && times.length > 5000 && times.every(Number.isInteger);
  return isWholeMs ? "ms" : units.find((unit) => interval * TIME_UNITS[unit][0] < 1.5) ?? "s";
}
