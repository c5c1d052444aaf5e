// The order of a folder's pictures, and their times as far as their names and Exif data tell.

import { join } from "node:path";
import { extent, median } from "../math/statistics.ts";
import { option } from "../option-name.ts";
import { stepsOf, type Tell } from "./clock.ts";
import { exifTimesS } from "./exif-times.ts";
import { numberedRuns, stemOf } from "./name-numbers.ts";
import { timesInNames } from "./name-times.ts";

/** The files in order. `timesS` gives their own times, or those at a rate, and says what it assumes. */
export async function pictureSeries(folder: string, names: string[], tell: Tell) {
  const listed = numberedRuns(names), files = listed.map(({ name }) => join(folder, name));
  const named = timesInNames(listed.map(({ name }) => stemOf(name)));
  const areNamed = !named.includes(NaN) && new Set(named).size === named.length;
  const taken = areNamed ? undefined : await exifTimesS(files, tell);
  const shots = listed.map((shot, at) => ({ ...shot, file: files[at], atS: (taken ?? named)[at] }))
    .sort((a, b) => a.atS - b.atS);
  const isReordered = shots.some(({ file }, at) => file !== files[at]);
  if (taken && isReordered) tell("is ordered by its pictures' Exif times, not by their names.");
  const ownS = shots.map(({ atS }) => Math.round((atS - shots[0].atS) * 1e6) / 1e6);

  function ownTimesS(): number[] | undefined {
    if (!(ownS.at(-1)! > 0)) return undefined;
    const [source, areDistinct] = [taken ? "Exif times" : "names", !stepsOf(ownS).includes(0)];
    const timing = areDistinct
      ? `is timed by its pictures' ${source}, over ${ownS.at(-1)} s`
      : `has ${source} too coarse to time its pictures by`;
    tell(`${timing}. For a steady rate, give ${option("filmedFps")}.`);
    return areDistinct ? ownS : undefined;
  }

  function timesAt(fps: number): number[] {
    const goesOn = (at: number) => areNamed || shots[at].run === shots[at + 1].run;
    const steps = stepsOf(areNamed ? ownS : shots.map(({ number }) => number))
      .map((step, at) => step > 0 && goesOn(at) ? step : NaN);
    // A program may save every tenth frame. Steps that waver come of a clock.
    const [least] = extent(steps), wavers = areNamed || steps.some((step) => step % least > 0);
    const unit = wavers ? median(steps) : least;
    let slot = 0;
    const slots = [0, ...steps.map((step) => slot += Math.round(step / unit) || 1)];
    const lost = slot - steps.length;
    if (lost > 0) tell(`lacks pictures, by their names, and its times keep the gaps: ${lost}.`);
    return slots.map((slot) => slot / fps);
  }

  return {
    files: shots.map(({ file }) => file),
    timesS: (fps?: number) => fps ? timesAt(fps) : ownTimesS(),
  };
}
