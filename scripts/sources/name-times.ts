// The moments that capture programs write into the names of files.

import { clockReader, DAY_S } from "../formats/clock-time.ts";
import { statedUnit, TIME_UNITS } from "../formats/time-units.ts";
import { unwrapped } from "./name-numbers.ts";

const UNIX = String.raw`(?<unix>1[4-9]\d{8})`;
const DATE = String.raw`(?<d1>20\d\d|\d\d)\D?(?<d2>\d\d)\D?(?<d3>20\d\d|\d\d)\D{0,4}`;
const TIME = String.raw`(?<h>[01]\d|2[0-3]|\d(?=\D))[-_.:h]?(?<m>[0-5]\d)[-_.:m]?(?<s>[0-5]\d)`;
const FRACTION = String.raw`(?:(?<point>[-_.,]?)(?<fraction>(?<=[.,])\d+|(?:\d{3})+))?(?!\d)`;
/** Without a date, six digits that start with 00 are a counter. */
const MOMENTS = [UNIX, DATE + TIME, `(?!00\\d)${TIME}`]
  .map((start) => new RegExp(`(?<!\\d)${start}${FRACTION}\\s?(?<half>[ap]m\\b)?`, "i"));
const DURATION = /((?:(?<=^|[_= ])-)?\d*\.?\d+)[_ ]?(\p{L}+)(?!.*\d)/u;

/** NaN unless the unit is one of time. */
export function secondsOf(value?: string, unit = ""): number {
  const known = statedUnit({ name: "", label: "", unit });
  return known ? Number(value) * TIME_UNITS[known][0] : NaN;
}

/** The time in each of these names, in seconds since any moment, or else NaN. */
export function timesInNames(stems: string[]): number[] {
  const moment = MOMENTS.find((pattern) => stems.every((stem) => pattern.test(stem)));
  if (!moment) {
    // Beside a counter, `10ms` is more likely an exposure.
    const isAlone = new Set(stems.map((stem) => stem.replace(DURATION, ""))).size === 1;
    return stems.map((stem) => isAlone ? secondsOf(...DURATION.exec(stem)?.slice(1) ?? []) : NaN);
  }
  const found = stems.map((stem) => moment.exec(stem)!.groups!);
  // In `143807_001` and `143807_002`, the end counts frames.
  const counts = found.some(({ point, fraction }, at) =>
    point !== "." && Number(fraction) - Number(found[at - 1]?.fraction) === 1
  );
  const written = ({ d1, d2, d3, h, m, s, half = "" }: Record<string, string>) =>
    `${d1 ? `${d1}-${d2}-${d3} ` : ""}${h}:${m}:${s}${half}`;
  const timesS = found.map((parts) =>
    Number(parts.unix ?? [found[0], parts].map(written).map(clockReader())[1]) +
    (counts ? 0 : Number(`0.${parts.fraction ?? 0}`))
  );
  return found[0].d1 || found[0].unix ? timesS : unwrapped(timesS, DAY_S, DAY_S / 4);
}
