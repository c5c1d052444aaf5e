/** The parts of a rig as people type them. */
import { UsageError } from "../errors.ts";
import { type LengthUnit, parseLengthMm } from "../formats/length.ts";

/** The most ids in one list: more than any dictionary holds. */
const LONGEST_LIST = 10_000;

/** Ids and ranges in the order given, such as `8,9,8` or `0-4,7`. A range may run down. */
export function parseIds(text: string): number[] {
  const ids: number[] = [];
  for (const part of text.trim().split(/\s*[,;]\s*|\s+/)) {
    const match = /^(\d{1,4})(?:-(\d{1,4}))?$/.exec(part);
    if (!match || ids.length > LONGEST_LIST) {
      throw new UsageError(`"${text.slice(0, 80)}" is not a list of ids. Write 8,9,8 or 0-4.`);
    }
    const [first, last] = [Number(match[1]), Number(match[2] ?? match[1])];
    for (let step = 0; step <= Math.abs(last - first); step++) {
      ids.push(first + step * Math.sign(last - first));
    }
  }
  return ids;
}

/** The ids in rising order and without repeats, as runs of consecutive ones. */
export function idRuns(ids: number[]): number[][] {
  const runs: number[][] = [];
  for (const id of [...new Set(ids)].sort((a, b) => a - b)) {
    if (runs.at(-1)?.at(-1) === id - 1) runs.at(-1)!.push(id);
    else runs.push([id]);
  }
  return runs;
}

/** `W` or `WxH`, in mm unless a unit follows. In `18x12cm` the unit holds for both. */
export function parseReferenceSizeMm(text: string): [width: number, height: number] {
  const sides = text.toLowerCase().split(/[x×]/);
  if (sides.length > 2 || sides.includes("")) {
    throw new UsageError(`"${text}" is not a size. Write it as 182, 180x120 or 18x12cm.`);
  }
  const unit = (/mm|cm|m|in/.exec(sides.join())?.[0] ?? "mm") as LengthUnit;
  const [width, height = width] = sides.map((side) => parseLengthMm(side, unit));
  return [width, height];
}

/** Such as `0` or `0,1.5mm,-0.5`: in mm unless a unit follows, and of either sign. */
export function parseHeightsMm(text: string): number[] {
  return text.trim().split(/\s*[,;]\s*/).map((part) => {
    if (/^[-+]?0*\.?0+\s*(mm|cm|m|in)?$/i.test(part)) return 0;
    return (part.startsWith("-") ? -1 : 1) * parseLengthMm(part.replace(/^[-+]/, ""), "mm");
  });
}
