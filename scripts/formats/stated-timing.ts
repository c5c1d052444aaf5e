// When samples without times were taken, as an instrument's header states it.

import { describeColumn, nameKey } from "./column-name.ts";
import { parseNumber } from "./parse-number.ts";
import { TIME_UNITS, unitSpelled } from "./time-units.ts";

/** Sample number n is at `startS + n * intervalS`. */
export interface Timing {
  startS: number;
  intervalS: number;
}

const INTERVAL = /^(?:sampl(?:e|ing)|time|log(?:ging)?|x)?(?:interval|increment)$/;
const OTHER_INTERVAL = /^(?:sampl(?:e|ing)(?:period|time)|[tx]inc|delta[tx]|dt)$/;
const RATE = /^(?:sampl(?:e|ing)|scan|data)(?:rate|freq(?:uency)?)$|^fs$/;
const START = /^(?:start|[tx]0|xzero|xorigin)$/;
const RATE_UNIT = /^([kmg]?)(?:hz|sa?s|sps|samples(?:per)?s(?:ec|econd)?)$|^$/;
const PREFIXES: Record<string, number> = { k: 1e3, m: 1e6, g: 1e9 };
/** A label, a number that is no part of a date or of `1,000`, and any unit that is no next label. */
const ENTRY = new RegExp(
  String.raw`(?:^|\t)(\p{L}[^\t:=]{0,40}?)[\s:=]+(?:CH\d: ?)?` +
    String.raw`([+-]?(?:\d+[.,]\d+|\d+(?!\t\d))(?:e[+-]?\d+)?)(?![\d.,:/-]|e[+-]?\d)` +
    String.raw`(?=\s*([\p{L}/]+)(?![\p{L}\d/]|\s*[=:])|)`,
  "giu",
);

/** What these lines of a header state for a column, with their cells joined by tabs. */
export function statedTiming(lines: readonly string[], column = 1): Partial<Timing> {
  const timing: Partial<Timing> = {};
  for (const line of lines) {
    // LabVIEW states them above each channel.
    const cells = line.split("\t");
    const own = /^(?:X0|Delta_X)$/i.test(cells[0]) ? `${cells[0]}\t${cells[column]}` : line;
    for (const [, name, digits, suffix] of own.matchAll(ENTRY)) {
      const { label, unit = suffix ?? "" } = describeColumn(name), key = nameKey(label);
      const value = Number(parseNumber(digits)), timeUnit = unit ? unitSpelled(unit) : "s";
      const seconds = timeUnit ? value * TIME_UNITS[timeUnit][0] : NaN;
      const rateUnit = RATE.test(key) && RATE_UNIT.exec(nameKey(unit));
      if (START.test(key) && Number.isFinite(seconds)) timing.startS ??= seconds;
      const isInterval = INTERVAL.test(key) || OTHER_INTERVAL.test(key);
      // A bare whole number may as well be milliseconds.
      if (isInterval && seconds > 0 && (unit || /\D/.test(digits))) timing.intervalS ??= seconds;
      if (rateUnit && value > 0) timing.intervalS ??= 1 / (value * (PREFIXES[rateUnit[1]] ?? 1));
    }
  }
  return timing;
}
