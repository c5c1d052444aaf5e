// Notices where a video goes from one steady frame rate to quite another.

/** So many like steps in a row are a rate, and not a few lost frames. */
const STEADY_STEPS = 8;
/** Steps are alike within this ratio, which allows for times in whole milliseconds at 240 fps. */
export const LIKE_RATIO = 1.35;
/** Slow motion is at least twice as slow. */
const CHANGE_RATIO = 1.7;

export interface RateChange {
  atS: number;
  fromFps: number;
  toFps: number;
}

/** The larger over the smaller. */
export const ratioOf = (a: number, b: number): number => Math.max(a / b, b / a);

/** Gives a function that takes each frame's time, and tells of the first change, once. */
export function rateWatch(): (timeS: number) => RateChange | undefined {
  let [lastS, fromFps, hasTold] = [NaN, NaN, false];
  let run = { startS: NaN, stepS: NaN, count: 0 };
  return (timeS) => {
    const stepS = timeS - lastS;
    if (stepS > 0 && ratioOf(stepS, run.stepS) <= LIKE_RATIO) run.count++;
    else run = { startS: lastS, stepS, count: 1 };
    lastS = timeS;
    if (hasTold || run.count !== STEADY_STEPS) return undefined;
    const toFps = STEADY_STEPS / (timeS - run.startS);
    fromFps ||= toFps;
    hasTold = ratioOf(fromFps, toFps) >= CHANGE_RATIO;
    return hasTold ? { atS: run.startS, fromFps, toFps } : undefined;
  };
}
