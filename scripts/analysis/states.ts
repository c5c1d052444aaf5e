// A state is the time around one turning point, between the middles of two strokes: the bent
// or the resting part of a cycle. Highs and lows are treated alike.
import { fitPolynomial } from "../math/least-squares.ts";
import { median, spanOf } from "../math/statistics.ts";
import { gapAfter, indexAt, type Signal } from "../math/signal.ts";
import type { Stroke } from "./strokes.ts";
import { CHANCE_SIGMAS, NOISE_SPAN_SIGMAS } from "./uncertain.ts";

/** The readings of a motion, before and after filtering, and the size of their noise. */
export interface Trace {
  raw: Signal;
  smooth: Signal;
  noise: number;
  /** How much of the noise is left after filtering. */
  smoothNoise: number;
}

/** What the signal does around one turning point. */
export interface State {
  /** 1 for a high, -1 for a low. */
  sign: number;
  /** The furthest that it goes. */
  extreme: number;
  extremeS: number;
  /** Where it settles if it holds still, and otherwise the extreme. */
  level: number;
  /** When it holds still, if it does. */
  hold: [fromS: number, toS: number] | null;
  /** From the middle of one stroke to the middle of the next, or to the recording's edge. */
  durationS: number;
  /** Whether it may have gone further, unseen. */
  hidden: boolean;
}

/** A turning point, the swing that leads to it, and the first and last reading of its state. */
type Turn = Record<"index" | "sign" | "swing" | "first" | "last", number>;

/** A stroke is over this many of its durations from its middle, whatever its shape. */
export const STROKE_REACH = 0.8;
/** The end of a hold is still if it stays within this share of the swing. */
export const STILL_SHARE = 0.15;
/** A hold takes at least this share of the time between two strokes; a sine leaves none. */
export const LEAST_HOLD_SHARE = 0.15;
/** The share of a hold, at its end, that gives its level: late, yet long enough to average. */
export const SETTLED_SHARE = 1 / 3;
/** A gap hides a turn only if that may lie further out by this share of the swing. */
const HIDDEN_SHARE = 0.02;
/** A peak's parabola takes in all that noise could lift to the top, but only while it is one. */
const PEAK_DEPTH = { sigmas: 6, mostShare: 0.2 };
/** Beside a rounded peak the second difference is still this share of the peak's; beside a corner, 0. */
const ROUNDED_SHARE = 0.3;

/** The state between two strokes. The first has none `before` it, and the last none `after`. */
export function stateBetween(trace: Trace, before?: Stroke, after?: Stroke): State {
  const { timeS, values } = trace.smooth;
  const turn = before?.to ?? after!.from;
  const rise = values[turn] - values[before?.from ?? after!.to];
  const [sign, swing] = [Math.sign(rise), Math.abs(rise)];
  const first = before?.middle ?? 0, last = (after?.middle ?? values.length) - 1;
  const [startS, endS] = [before?.middleS ?? timeS[0], after?.middleS ?? timeS[last]];
  const around = { index: turn, sign, swing, first, last };
  const { extreme, extremeS } = refineExtreme(trace, around);

  const fromS = startS + STROKE_REACH * (before?.durationS ?? 0);
  const toS = endS - STROKE_REACH * (after?.durationS ?? 0);
  const holdEnd = indexAt(timeS, toS), holdCount = holdEnd - indexAt(timeS, fromS);
  const tailCount = Math.max(3, Math.ceil(SETTLED_SHARE * holdCount));
  const tail = values.subarray(holdEnd - tailCount, holdEnd);
  // A recording that starts or ends near a turning point does not show that it stays there.
  const leastHoldS = Math.max(
    LEAST_HOLD_SHARE * (endS - startS),
    before && after ? 0 : (before ?? after)!.durationS,
  );
  const holds = holdCount >= 4 && toS - fromS > leastHoldS &&
    spanOf(tail) < STILL_SHARE * swing + NOISE_SPAN_SIGMAS * trace.noise;
  // An extreme late in the hold is creep, not overshoot, and is itself the level reached.
  const settled = holds ? median(tail) : extreme;
  const overshoots = extremeS < (fromS + toS) / 2 && sign * (extreme - settled) > 0;
  return {
    sign,
    extreme,
    extremeS,
    level: overshoots ? settled : extreme,
    hold: holds ? [fromS, toS] : null,
    durationS: endS - startS,
    hidden: mayHideMore(trace, around),
  };
}

/**
 * The largest of many noisy readings is too large, so a parabola is fitted to the readings that
 * noise cannot tell from it.
 */
function refineExtreme({ raw, smooth, smoothNoise }: Trace, around: Turn) {
  const { timeS, values } = smooth, { index: turn, sign, swing, first, last } = around;
  const depth = Math.min(PEAK_DEPTH.sigmas * smoothNoise, PEAK_DEPTH.mostShare * swing);
  const isNear = (index: number) => sign * (values[turn] - values[index]) <= depth;
  let from = turn, to = turn;
  while (from > first && isNear(from - 1)) from--;
  while (to < last && isNear(to + 1)) to++;
  const halfS = (timeS[to] - timeS[from]) / 2, centreS = timeS[from] + halfS;
  if (to - from < 4 || halfS === 0) return betweenFrames(smooth, turn, sign);
  const x = timeS.slice(from, to + 1).map((atS) => (atS - centreS) / halfS);
  const y = raw.values.slice(from, to + 1).map((value) => sign * (value - values[turn]));
  const [c0, c1, c2] = fitPolynomial(x, y, 2).coefficients;
  // A parabola that opens outward has no peak, only ends that noise has lifted.
  if (c2 >= 0) {
    const [mean, slope] = fitPolynomial(x, y, 1).coefficients;
    return {
      extreme: values[turn] + sign * Math.min(0, mean + Math.abs(slope)),
      extremeS: centreS + Math.sign(slope) * halfS,
    };
  }
  const at = Math.max(-1, Math.min(1, -c1 / (2 * c2)));
  return {
    extreme: values[turn] + sign * Math.min(smoothNoise, c0 + c1 * at + c2 * at * at),
    extremeS: centreS + at * halfS,
  };
}

/** The top of a parabola through three readings, if the peak is rounded and not a corner. */
function betweenFrames(signal: Signal, turn: number, sign: number) {
  const { timeS, values } = signal;
  const slope = (i: number) =>
    gapAfter(signal, i) ? NaN : (values[i + 1] - values[i]) / (timeS[i + 1] - timeS[i]);
  const [before, here, after] = [turn - 1, turn, turn + 1].map((i) =>
    (slope(i) - slope(i - 1)) / (timeS[i + 1] - timeS[i - 1])
  );
  const isRounded = sign * here < 0 && before / here > ROUNDED_SHARE &&
    after / here > ROUNDED_SHARE;
  if (!isRounded) return { extreme: values[turn], extremeS: timeS[turn] };
  const offsetS = -(slope(turn) - here * (timeS[turn + 1] - timeS[turn])) / (2 * here);
  return { extreme: values[turn] - here * offsetS ** 2, extremeS: timeS[turn] + offsetS };
}

/** Whether the signal heads into a gap in a way that could carry it past the extreme seen. */
function mayHideMore({ smooth, noise }: Trace, { index, sign, swing, first, last }: Turn): boolean {
  const { timeS, values } = smooth, extreme = values[index];
  const tolerance = HIDDEN_SHARE * swing + CHANCE_SIGMAS * noise;
  for (let i = Math.max(0, first - 1); i <= last && i + 1 < values.length; i++) {
    if (!gapAfter(smooth, i)) continue;
    const gapS = timeS[i + 1] - timeS[i];
    // For each edge of the gap that is at the extreme: whether its speed would carry it further.
    const passes = [[i, i - 3], [i + 1, i + 4]].flatMap(([edge, further]) => {
      const inner = Math.max(0, Math.min(values.length - 1, further));
      const speed = (values[edge] - values[inner]) / Math.abs(timeS[edge] - timeS[inner]) || 0;
      const beyond = sign * (values[edge] - extreme);
      return beyond > -tolerance ? [beyond + sign * speed * gapS > 2 * tolerance] : [];
    });
    // Still at the extreme on the other side, it has only reached a plateau.
    if (passes.length > 0 && passes.every(Boolean)) return true;
  }
  return false;
}
