// Which of a TIFF's pages are its instants, and when, by what ImageJ or OME wrote of it.

import { fail } from "../errors.ts";
import { secondsOf } from "./name-times.ts";

/** No composite has more. Some programs call a plain stack's pages channels unless told better. */
const MOST_CHANNELS = 8;

/** The first value under one of these keys. ImageJ escapes the µ of a unit, and XML may. */
export function describedAs(description: string, keys: string): string | undefined {
  if (!/^ImageJ=|<(?:\w+:)?OME\b/.test(description)) return undefined;
  return new RegExp(`\\s(?:${keys})=["']?([^"'\\s]+)`).exec(description)?.[1]
    .replace(/^(?:\\u\w{4}|&#\w+;|[^ -~]+)(?=s)/, "µ");
}

/** For each instant: the page of its first channel and slice, and its time or NaN. */
export function stackLayout(path: string, description: string, pageCount: number) {
  const said = (keys: string) => describedAs(description, keys);
  const size = (keys: string) => Number(said(keys)) || 1;
  const sizes: Record<string, number> = {
    // One page may hold three colours.
    C: Math.ceil(size("channels|SizeC") / size("SamplesPerPixel")),
    Z: size("slices|SizeZ"),
    T: size("frames|SizeT"),
  };
  // A plain stack has its instants as slices.
  const time = [..."TZC"].find((axis) => sizes[axis] > (axis === "C" ? MOST_CHANNELS : 1)) ?? "T";
  const order = said("DimensionOrder"),
    [quicker, slower] = (order ?? "CZT").split(time)
      .map((axes) => [...axes].reduce((product, axis) => product * (sizes[axis] ?? 1), 1));
  if (order && quicker * slower > 1 && pageCount < quicker * sizes[time] * slower) {
    fail(`${path} lacks some of its channels' or slices' pages. Save the whole set as one TIFF.`);
  }
  // Further pages are other series, unless each series is one instant.
  const mostInstants = order && sizes[time] * slower > 1 ? sizes[time] : Infinity;
  const length = Math.min(Math.ceil(pageCount / quicker), mostInstants);
  const stepS = secondsOf(said("finterval|TimeIncrement"), said("tunit|TimeIncrementUnit") ?? "s");
  return { pages: Array.from({ length }, (_, instant) => instant * quicker), stepS };
}
