// The counters in the names of files: their order, and how many frames lie between them.

import { extent, spanOf } from "../math/statistics.ts";
import { inNaturalOrder } from "./natural-order.ts";

/** A counter has rolled over only if it leaves out less than this share of its range in doing so. */
const MOST_SKIPPED_SHARE = 0.01;

export const stemOf = (name: string): string => name.replace(/\.[^.]*$/, "");

/** Values that start again at `modulus`, with the low ones moved behind the high ones if they did. */
export function unwrapped(values: number[], modulus: number, mostSkipped: number): number[] {
  const [lowest] = extent(values);
  const moved = values.map((value) => value - lowest < modulus / 2 ? value + modulus : value);
  const hasWrapped = modulus - spanOf(values) <= mostSkipped && spanOf(moved) < modulus / 2;
  return hasWrapped ? moved : values;
}

/** The names in order. Those of a `run` differ only in their numbers; `number` may be NaN. */
export function numberedRuns(names: string[]): { name: string; run: number; number: number }[] {
  const sorted = inNaturalOrder(names);
  const patterns = sorted.map((name) => stemOf(name).toLowerCase().replace(/-?[\d.]*\d/g, "/"));
  let start = 0;
  const startOfRun = (at: number) => start = patterns[at] === patterns[start] ? start : at;
  const runs = Map.groupBy(sorted, (_, at) => startOfRun(at));
  return [...runs].flatMap(([run, members]) => {
    const numbers = counterIn(members.map(stemOf));
    return members.map((name, at) => ({ name, run, number: numbers?.[at] ?? NaN }))
      .sort((a, b) => a.number - b.number);
  });
}

/** Of names in natural order: the only number that changes, or else the slowest that always rises. */
function counterIn(stems: string[]): number[] | undefined {
  // `1.9` and `1.10` are two numbers each, as a decimal of any length would not end in 0.
  const fractions = stems.map((stem) => /\d\.(\d+)/.exec(stem)?.[1] ?? "");
  const areApart = fractions.some((digits) => /\d0$/.test(digits)) &&
    fractions.some(({ length }) => length !== fractions[0].length);
  const number = new RegExp(`(?:[_= -]?-)?\\d+${areApart ? "" : "(?:\\.\\d+)?"}`, "g");
  const rows = stems.map((stem) => `_${stem}`.match(number) ?? []);
  const fields = rows[0].map((_, field) => valuesOf(rows.map((row) => row[field] ?? "")))
    .filter((values) => spanOf(values) > 0);
  const rises = (values: number[]) => values.every((value, at) => !(value <= values[at - 1]));
  return fields.length === 1
    ? fields[0]
    : fields.filter(rises).sort((a, b) => spanOf(a) - spanOf(b))[0];
}

function valuesOf(texts: string[]): number[] {
  // A dash that every name has parts its words, unless something else does so already.
  const separator = texts.every((text) => /^-\d/.test(text)) ? /^-/ : /^.(?=-)/;
  const values = texts.map((text) => Number(text.replace(separator, "")));
  // Counters have 8 or 16 bits, or so many digits. A photo camera's goes on from 9999 to 0001.
  const [lowest, highest] = extent(values);
  const decimal = 10 ** Math.ceil(Math.log10(highest + 0.5)) - Math.sign(lowest);
  return [decimal, 2 ** 8, 2 ** 16].filter((modulus) => modulus >= highest)
    .reduce((all, modulus) => unwrapped(all, modulus, MOST_SKIPPED_SHARE * modulus), values);
}
