// Where a signal holds still between steps. Only ratios of times decide, so a slow actuator is
// treated like a quick one.
import { indexAt, type Signal } from "../math/signal.ts";
import { LEAST_HOLD_SHARE, STILL_SHARE, STROKE_REACH, type Trace } from "./states.ts";
import { extent, median, spanOf } from "../math/statistics.ts";
import { type Stroke, strokeBetween } from "./strokes.ts";
import { reversals } from "./turning-points.ts";

/** From when one step is over until the next starts. */
export interface Hold {
  fromS: number;
  toS: number;
}

/** Successive readings that stay within a band about their mean. */
interface Run {
  middle: number;
  mean: number;
  durationS: number;
  /** How long the signal takes here to cross one band. */
  paceS: number;
}

/** The band is at least this share of the range, which allows staircases of 50 steps. */
const BAND_SHARE = 0.005;
/** And so many standard deviations of the noise, which one reading in 15,000 passes. */
const BAND_SIGMAS = 4;
/** In a hold the signal is at least so many times slower than in the steps beside it. */
const PACE_RATIO = 4;
/** Fewer readings cannot tell a hold from the top of a peak. */
const LEAST_HOLD_READINGS = 5;
/** Noise cuts a creeping hold into runs that lie a few bands apart. */
const FRAGMENT_BANDS = 6;
/** Holds must be over half of the pauses and span as much of the range, or they are only rests. */
const LEAST_HELD_SHARE = 0.51;
/** A hold takes in its ringing a swing at a time. More swings than this are cycles beside a rest. */
const MOST_SWINGS = 40;

/** The holds in order. None unless the motion consists mostly of steps between them. */
export function findHolds({ smooth, noise }: Trace): Hold[] {
  const [min, max] = extent(smooth.values);
  const band = Math.max(
    BAND_SHARE * (max - min),
    BAND_SIGMAS * noise,
    1.5 * flicker(smooth.values),
  );
  const runs = runsOf(smooth, band);
  const pace = Float64Array.from(runs, ({ paceS }) => Math.log(paceS));
  const turns = reversals(pace, Math.log(PACE_RATIO));
  const slowest = turns.filter((turn, i) => pace[turn] > pace[turns[i + 1] ?? turns[i - 1]]);
  // The ends count too, so that a move which the recording cuts is no part of the hold beside it.
  let cores = [0, ...slowest, runs.length - 1].map((index) => runs[index]);
  for (let swing = 0; swing < MOST_SWINGS; swing++) {
    cores = longestOfEachLevel(cores, 2 * band);
    if (cores.length < 2) return [];
    const steps = cores.slice(1).map((core, i) =>
      strokeBetween(smooth, cores[i].middle, core.middle)
    );
    const holds = cores.map((_, i) => holdBetween(smooth, band, steps[i - 1], steps[i]));
    const kept = cores.filter((_, i) => holds[i] || !isFragment(cores, i, band));
    if (kept.length === cores.length) {
      const held = cores.filter((_, i) => holds[i]).map(({ mean }) => mean);
      const isTest = held.length >= LEAST_HELD_SHARE * (cores.length - 1) &&
        spanOf(held) > LEAST_HELD_SHARE * (max - min);
      return isTest ? holds.filter((hold) => hold !== null) : [];
    }
    cores = kept;
  }
  return [];
}

/** Whether a run that is no hold belongs to a longer one beside it, as ringing and creep do. */
function isFragment(cores: Run[], index: number, band: number): boolean {
  const { mean, durationS } = cores[index], beside = [cores[index - 1], cores[index + 1]];
  return beside.some((other) =>
    other?.durationS > durationS && (Math.abs(other.mean - mean) < FRAGMENT_BANDS * band ||
      (beside.every(Boolean) && other.durationS > PACE_RATIO * durationS))
  );
}

/** The size of a converter's last digit if that flickers, which a median of differences misses. */
function flicker(values: Float64Array): number {
  const sizes = values.map((value, i) =>
    value !== values[i - 1] && values[i - 1] === values[i + 1]
      ? Math.abs(value - values[i - 1])
      : NaN
  );
  return median(sizes) || 0;
}

function runsOf({ timeS, values, intervalS }: Signal, band: number): Run[] {
  const runs: Run[] = [];
  for (let from = 0, to = 1; from < values.length; from = to++) {
    let mean = values[from];
    for (; Math.abs(values[to] - mean) <= band; to++) mean += (values[to] - mean) / (to - from + 1);
    const durationS = timeS[to - 1] - timeS[from] + intervalS, middle = (from + to - 1) >> 1;
    // A step between two readings has no run of its own, so one that takes no time stands for it.
    if (Math.abs(values[from] - values[from - 1]) > 2 * band) {
      runs.push({ middle: from, mean, durationS: 0, paceS: intervalS / 2 });
    }
    runs.push({ middle, mean, durationS, paceS: durationS });
  }
  return runs;
}

/** Of successive runs at one level, only the longest. */
function longestOfEachLevel(cores: Run[], leastStep: number): Run[] {
  const kept: Run[] = [];
  for (let core of cores) {
    while (kept.length > 0 && Math.abs(core.mean - kept.at(-1)!.mean) <= leastStep) {
      const last = kept.pop()!;
      if (last.durationS > core.durationS) core = last;
    }
    kept.push(core);
  }
  return kept;
}

function holdBetween(signal: Signal, band: number, before?: Stroke, after?: Stroke): Hold | null {
  const { timeS, values, intervalS } = signal,
    steps = [before, after].filter((step) => step !== undefined);
  const startS = before?.middleS ?? timeS[0], endS = after?.middleS ?? timeS.at(-1)!;
  const fromS = startS + STROKE_REACH * (before?.durationS ?? 0);
  const toS = after ? endS - STROKE_REACH * after.durationS - intervalS : endS;
  const leastS = Math.max(LEAST_HOLD_SHARE * (endS - startS), LEAST_HOLD_READINGS * intervalS);
  const [min, max] = extent(
    values.subarray(indexAt(timeS, (fromS + toS) / 2), indexAt(timeS, toS)),
  );
  const step = Math.min(...steps.map(({ from, to }) => Math.abs(values[to] - values[from])));
  return toS - fromS >= leastS && max - min < STILL_SHARE * step + 2 * band ? { fromS, toS } : null;
}
