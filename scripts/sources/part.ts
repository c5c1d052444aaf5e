// The part of an input that matters.

import { GoniotagError, UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import type { Frame } from "./frame.ts";

/** In seconds of the source, as the table's `time_s` gives them. Each limit counts as inside. */
export interface PartOptions {
  /** Earlier frames get no row. The rest keep their numbers and times. */
  startS?: number;
  /** Later frames get no row. */
  endS?: number;
  /** Stretches that are not looked at. Their rows have the status `excluded`. */
  exclude?: [fromS: number, toS: number][];
}

/** A time that is copied from the table has been rounded to a microsecond. */
export const SAME_TIME_S = 2e-6;

/** Only the part among these options. */
export function partOf({ startS, endS, exclude }: PartOptions): PartOptions {
  return { startS, endS, exclude };
}

export function placeIn(
  { startS = -Infinity, endS = Infinity, exclude = [] }: PartOptions,
  timeS: number,
): "before" | "inside" | "excluded" | "after" {
  const [earlyS, lateS] = [timeS - SAME_TIME_S, timeS + SAME_TIME_S];
  if (lateS < startS) return "before";
  if (earlyS > endS) return "after";
  return exclude.some(([fromS, toS]) => lateS >= fromS && earlyS <= toS) ? "excluded" : "inside";
}

/** Of rising times: the index of the part's first, and of the one after its last. */
export function rangeOfPart(
  part: PartOptions,
  timesS: ArrayLike<number>,
): [first: number, end: number] {
  const places = Array.from(timesS, (timeS) => placeIn(part, timeS));
  return [places.lastIndexOf("before") + 1, places.findLastIndex((place) => place !== "after") + 1];
}

export function asExcluded(frame: Frame): Frame {
  return { ...frame, picture: null, jpeg: undefined, fault: undefined, excluded: true };
}

export function checkPart(
  { startS = -Infinity, endS = Infinity, exclude = [] }: PartOptions,
): void {
  if (startS > endS) {
    throw new UsageError(`${option("startS", startS)} comes after ${option("endS", endS)}.`);
  }
  const backwards = exclude.find(([fromS, toS]) => fromS > toS)?.join("-");
  if (backwards) throw new UsageError(`${option("exclude", backwards)} ends before it begins.`);
}

export function emptyPartError(name: string, lastS: number): GoniotagError {
  return new GoniotagError(
    `${name} has no frame from ${option("startS")} to ${option("endS")}; the nearest is at ` +
      `${lastS.toFixed(3)} s. Give seconds since its first frame.`,
  );
}
