// Where a signal holds still. Only ratios of times decide, so a slow actuator is treated like a
// quick one.
import { between, type Signal } from "../math/signal.ts";
import { median, quantile, spanOf } from "../math/statistics.ts";
import type { Trace } from "./low-pass.ts";
import { type Stroke, STROKE_REACH, strokeBetween } from "./strokes.ts";
import { reversals } from "./turning-points.ts";
import { NOISE_SPAN_SIGMAS } from "./uncertain.ts";

/** From when one stroke is over until the next starts. */
export interface Hold {
  fromS: number;
  toS: number;
  /** The middles of those strokes, or the recording's edges. */
  startS: number;
  endS: number;
  /** Roughly where the signal stays. */
  level: number;
}

/** Successive readings that stay within a band about their mean. */
interface Run {
  middle: number;
  mean: number;
  durationS: number;
  /** Whether the motion turns round in it. */
  turns: boolean;
}

/** The band is at least this share of the range, which allows staircases of 50 steps. */
const BAND_SHARE = 0.005;
/** In a hold the signal is at least so many times slower than in the strokes beside it. */
const PACE_RATIO = 4;
/** Fewer readings cannot tell a hold from the top of a peak. */
const LEAST_HOLD_READINGS = 4;
/** A hold takes this share of the time between two strokes, and ends within this share of them. */
const HOLD_SHARE = 0.15;
/** Noise cuts a creeping hold into runs that lie a few bands apart. */
const FRAGMENT_BANDS = 6;
/** An overshoot leads into its hold by less than this share of its stroke; a sine's end by half. */
const OVERSHOOT_SHARE = 0.45;
/** A hold takes in its ringing a swing at a time. More swings than this are cycles beside a rest. */
const MOST_SWINGS = 40;

/** The holds in order. None reaches across one of the `turns`, unless that is its overshoot. */
export function findHolds({ smooth, noise }: Trace, turns: number[]): Hold[] {
  const { values } = smooth;
  const band = Math.max(BAND_SHARE * spanOf(values), NOISE_SPAN_SIGMAS * noise, flicker(values));
  const runs = runsOf(smooth, band, new Set(turns));
  const pace = Float64Array.from(runs, (run) => Math.log(run.durationS || smooth.intervalS / 2));
  const changes = reversals(pace, Math.log(PACE_RATIO));
  const slowest = new Set(
    changes.filter((at, i) => pace[at] > pace[changes[i + 1] ?? changes[i - 1]]),
  );
  // The ends count too, so that a move which the recording cuts is no part of the hold beside it.
  let stops = runs.filter((run, i) => run.turns || slowest.has(i) || !runs[i - 1] || !runs[i + 1]);
  for (let swing = 0;; swing++) {
    stops = longestOfEachLevel(stops, 2 * band);
    const strokes = stops.slice(1).map((stop, i) =>
      strokeBetween(smooth, stops[i].middle, stop.middle)
    );
    const holds = stops.map(({ mean }, i) =>
      holdBetween(smooth, band, mean, strokes[i - 1], strokes[i])
    );
    const owners = stops.map((_, i) => holds[i] ? undefined : ownerOf(stops, i, band));
    // What takes in a turn is that turn from then on.
    const heirs = new Set(owners.filter((owner, i) => stops[i].turns && !owner?.turns));
    const kept = stops.filter((stop, i) => heirs.has(stop) || !owners[i])
      .map((stop) => heirs.has(stop) ? { ...stop, turns: true } : stop);
    if (kept.length === stops.length || swing === MOST_SWINGS) {
      return holds.filter((hold) => !!hold);
    }
    stops = kept;
  }
}

/** The longer run beside it to which a run that is no hold belongs, as ringing and creep do. */
function ownerOf(stops: Run[], index: number, band: number): Run | undefined {
  const { mean, durationS, turns } = stops[index], beside = [stops[index - 1], stops[index + 1]];
  return beside.find((longer, side) => {
    const distance = Math.abs(longer?.mean - mean),
      stroke = Math.abs(beside[1 - side]?.mean - mean);
    if (distance < FRAGMENT_BANDS * band) return longer.durationS > durationS;
    return longer?.durationS > PACE_RATIO * durationS &&
      distance < (turns ? side * OVERSHOOT_SHARE : Infinity) * stroke;
  });
}

/** A band for a converter's last digit if that flickers, which a median of differences misses. */
function flicker(values: Float64Array): number {
  const sizes = values.map((value, i) =>
    value !== values[i - 1] && values[i - 1] === values[i + 1] ? value - values[i - 1] : NaN
  );
  return 1.5 * median(sizes.map(Math.abs)) || 0;
}

function runsOf({ timeS, values, intervalS }: Signal, band: number, turnsAt: Set<number>): Run[] {
  const runs: Run[] = [];
  for (let from = 0, to = 1; from < values.length; from = to++) {
    let mean = values[from], turns = turnsAt.has(from);
    for (; Math.abs(values[to] - mean) <= band; to++) {
      mean += (values[to] - mean) / (to - from + 1);
      turns ||= turnsAt.has(to);
    }
    // A step between two readings has no run of its own, so one that takes no time stands for it.
    if (Math.abs(values[from] - values[from - 1]) > 2 * band) {
      runs.push({ middle: from, mean, durationS: 0, turns: false });
    }
    const durationS = timeS[to - 1] - timeS[from] + intervalS;
    runs.push({ middle: (from + to - 1) >> 1, mean, durationS, turns });
  }
  return runs;
}

/** Of successive runs at one level, only the longest. */
function longestOfEachLevel(runs: Run[], leastStep: number): Run[] {
  const kept: Run[] = [];
  for (let run of runs) {
    while (kept.length > 0 && Math.abs(run.mean - kept.at(-1)!.mean) <= leastStep) {
      const last = kept.pop()!;
      run = { ...last.durationS > run.durationS ? last : run, turns: last.turns || run.turns };
    }
    kept.push(run);
  }
  return kept;
}

function holdBetween(
  signal: Signal,
  band: number,
  level: number,
  before?: Stroke,
  after?: Stroke,
): Hold | null {
  const { timeS, values, intervalS } = signal, strokes = [before, after].filter((one) => !!one);
  const startS = before?.middleS ?? timeS[0], endS = after?.middleS ?? timeS.at(-1)!;
  const fromS = startS + STROKE_REACH * (before?.durationS ?? 0);
  const toS = after ? endS - STROKE_REACH * after.durationS - intervalS : endS;
  // A recording that starts or ends near a turning point does not show that it stays there.
  const edgeS = strokes.length === 1 ? strokes[0].durationS : 0;
  const leastS = Math.max(HOLD_SHARE * (endS - startS), LEAST_HOLD_READINGS * intervalS, edgeS);
  if (!(toS - fromS >= leastS)) return null;
  const step = Math.min(...strokes.map(({ from, to }) => Math.abs(values[to] - values[from])));
  // A twitch does not end a hold.
  const late = between(signal, (fromS + toS) / 2, toS).values;
  const isStill = quantile(late, 0.9) - quantile(late, 0.1) < HOLD_SHARE * step + band ||
    late.length === 0;
  return isStill ? { fromS, toS, startS, endS, level } : null;
}
