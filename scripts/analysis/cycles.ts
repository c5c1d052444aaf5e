import { UsageError } from "../errors.ts";
import { median } from "../math/statistics.ts";
import { gapAfter, indexAt, type Signal } from "../math/signal.ts";
import { type State, stateBetween, type Trace } from "./states.ts";
import { crossing, type Stroke, strokeBetween } from "./strokes.ts";
import { largestSigmas, NOISE_SPAN_SIGMAS } from "./uncertain.ts";
import { findTurningPoints, reversals } from "./turning-points.ts";

/** One move from rest to a peak and back. What the readings do not show is null. */
export interface Cycle {
  /** Counts from 1. */
  number: number;
  /** When it leaves rest, or a little before. */
  startS: number;
  /** When the next one starts, or this one has come to rest. */
  endS: number;
  /** When the rise is half way. */
  halfRiseS: number;
  /** When it is at its peak. */
  peakS: number;
  /** The angle furthest from rest, with its sign. */
  peakDeg: number;
  /** The angle before the rise. */
  restDeg: number | null;
  /** From rest to peak, always positive. */
  rangeDeg: number | null;
  /** From the middle of its rise to the middle of the next. */
  periodS: number | null;
  /** From 10% to 90% of the way from rest to where it settles. */
  riseS: number | null;
  /** From 90% to 10% on the way back. */
  fallS: number | null;
  /** How far the peak passes the settled angle, against the step. Null unless it holds still. */
  overshootPercent: number | null;
  /** Whether a long gap lies within it. */
  hasGap: boolean;
}

/** What a recording holds: repeated or single cycles, one move without a return, or neither. */
export type MotionKind = "cycles" | "step" | "none";

/** Whether the angle grows or shrinks from rest to peak. */
export type CycleDirection = "increasing" | "decreasing";

/** What to count as a cycle, where the data should not decide. */
export interface CycleOptions {
  /** Which way the angle goes from rest to peak. */
  direction?: CycleDirection;
  /** Every reversal larger than this counts, and no other. */
  minRangeDeg?: number;
}

/** What {@link findCycles} finds. */
export interface FoundCycles {
  motion: MotionKind;
  direction: CycleDirection;
  cycles: Cycle[];
  /** How many more were left out, because their peak lies in a gap. */
  hiddenCount: number;
}

/** A smaller move is never a cycle. */
const LEAST_SWING_DEG = 0.5;
/** A swing must pass the noise's usual span by this factor, as that span itself scatters. */
const NOISE_MARGIN = 1.3;
/** An end that falls short of the like turn by this share of the swing was cut: more than drift. */
const CUT_SHARE = 0.015;
/** A wait marks the rest if it is so many usual stays long. At one end alone it is weaker evidence. */
const REST_WAIT = { atBothEnds: 0.9, atOneEnd: 1.5 };
/** Motion whose middle is within this share of its amplitude from straight is even about it. */
const EVEN_LEAN = 0.2;
/** A cycle takes in a rest of at most so many of its peak's durations. */
const LONGEST_REST = { between: 4, afterLast: 1.2 };
/** A gap of this share of a period or a stroke may hide a whole cycle. */
const HIDING_GAP_SHARE = 1 / 3;

/** The cycles of a trace. `straightDeg` is its value when the actuator is straight. */
export function findCycles(
  trace: Trace,
  straightDeg: number,
  { direction, minRangeDeg }: CycleOptions,
): FoundCycles {
  if (direction !== undefined && direction !== "increasing" && direction !== "decreasing") {
    throw new UsageError(`"${direction}" is no direction. Use increasing or decreasing.`);
  }
  if (minRangeDeg !== undefined && !(minRangeDeg > 0)) {
    throw new UsageError(`minRangeDeg is ${minRangeDeg}. Give a number above 0, or leave it out.`);
  }
  const { smooth, noise, smoothNoise } = trace;
  // Noise spans about this many of its standard deviations over so many readings. Real noise is
  // not white, so no filter is trusted to remove more than half.
  const span = 2 * largestSigmas(smooth.values.length + 2);
  const leastSwing = Math.max(
    LEAST_SWING_DEG,
    NOISE_MARGIN * span * Math.max(smoothNoise, noise / 2),
  );
  const turns = minRangeDeg
    ? reversals(smooth.values, minRangeDeg)
    : findTurningPoints(smooth, leastSwing);
  if (turns.length === 0) {
    return { motion: "none", direction: direction ?? "increasing", cycles: [], hiddenCount: 0 };
  }
  const strokes = turns.slice(1).map((turn, i) => strokeBetween(smooth, turns[i], turn));
  const states = turns.map((_, i) => stateBetween(trace, strokes[i - 1], strokes[i]));
  markCutEnds(states, smoothNoise);
  const sign = direction && strokes.length > 1
    ? (direction === "increasing" ? 1 : -1)
    : signOfPeaks(states, straightDeg);
  const peaks = states.flatMap((state, i) => i > 0 && state.sign === sign ? [i] : []);
  const returning = peaks.filter((i) => i + 1 < states.length);
  const counted = returning.length > 0 ? returning : peaks;
  const cycles = counted.flatMap((i, order) =>
    states[i].hidden ? [] : [{ number: order + 1, ...cycleAt(smooth, states, strokes, i) }]
  );
  return {
    motion: returning.length > 0 ? "cycles" : "step",
    direction: sign > 0 ? "increasing" : "decreasing",
    cycles,
    hiddenCount: counted.length - cycles.length,
  };
}

/** A recording that starts or ends on the move shows only part of that swing. */
function markCutEnds(states: State[], noise: number): void {
  if (states.length < 3) return;
  for (const [end, other, alike] of [states.slice(0, 3), states.slice(-3).reverse()]) {
    const shortfall = end.sign * (alike.extreme - end.extreme);
    const allowed = CUT_SHARE * Math.abs(alike.extreme - other.extreme) + NOISE_SPAN_SIGMAS * noise;
    if (!end.hold && shortfall > allowed) end.hidden = true;
  }
}

/** 1 if the highs are the peaks and the lows are rest, and -1 if it is the other way round. */
function signOfPeaks(states: State[], straightDeg: number): number {
  const [first, last] = [states[0], states.at(-1)!];
  const awayFromStart = -first.sign;
  if (states.length === 2) return awayFromStart;
  // An actuator that is curved at rest waits there before and after the test.
  const inner = states.slice(1, -1).filter(({ sign }) => sign === first.sign);
  const usualStayS = median(inner.map(({ durationS }) => durationS)) || 0;
  const returns = last.sign === first.sign;
  const waitS = Math.max(first.durationS, returns ? last.durationS : 0);
  if (
    first.hold && waitS > (returns ? REST_WAIT.atBothEnds : REST_WAIT.atOneEnd) * usualStayS &&
    (returns || inner.length > 0)
  ) {
    return awayFromStart;
  }
  const [high, low] = [1, -1].map((side) =>
    median(states.filter(({ sign }) => sign === side).map(({ extreme }) => extreme)) - straightDeg
  );
  const lean = (high + low) / (high - low);
  return Math.abs(lean) < EVEN_LEAN ? awayFromStart : Math.sign(lean);
}

function cycleAt(
  signal: Signal,
  states: State[],
  strokes: Stroke[],
  index: number,
): Omit<Cycle, "number"> {
  const [rest, peak] = [states[index - 1], states[index]],
    next: State | undefined = states[index + 1];
  const passS = (stroke: number, share: number): number => {
    const [from, to] = [states[stroke], states[stroke + 1]];
    if (!to || from.hidden || to.hidden) return NaN;
    const at = crossing(signal, strokes[stroke], from.level + share * (to.level - from.level));
    return at && !at.hidden ? at.timeS : NaN;
  };
  const leavesS = (state: State): number =>
    state.hold
      ? state.hold[1] - Math.min(state.hold[1] - state.hold[0], peak.durationS) / 4
      : state.extremeS;
  const seenS = (fromS: number, toS: number): number =>
    longestGapS(signal, fromS, toS) < HIDING_GAP_SHARE * (toS - fromS) ? toS - fromS : NaN;
  const repeatS = (stroke: number) => seenS(passS(stroke, 0.5), passS(stroke + 2, 0.5));
  const strokeS = (stroke: number) => seenS(passS(stroke, 0.1), passS(stroke, 0.9));
  const startS = leavesS(rest), lastS = signal.timeS.at(-1)!;
  // A cycle does not take in a long rest, least of all the one after the test.
  const isLast = !states[index + 2];
  const latestS = Math.max(
    strokes[index]?.middleS +
      (isLast ? LONGEST_REST.afterLast : LONGEST_REST.between) * peak.durationS,
    next?.hold?.[0] ?? next?.extremeS,
  );
  const endS = next ? Math.min(isLast && next.hold ? lastS : leavesS(next), latestS) : lastS;
  const restDeg = rest.hidden ? NaN : rest.level;
  const overshoot = Math.abs(peak.extreme - peak.level) / Math.abs(peak.level - restDeg);
  // A test that starts from half way has a short first rise, so its period is taken from the falls.
  const startsAside = index === 1 &&
    Math.abs(rest.level - next?.level) > Math.abs(peak.level - next?.level) / 4;
  const known = (value: number) => Number.isFinite(value) ? value : null;
  return {
    startS,
    endS,
    halfRiseS: known(passS(index - 1, 0.5)) ?? strokes[index - 1].middleS,
    peakS: peak.extremeS,
    peakDeg: peak.extreme,
    restDeg: known(restDeg),
    rangeDeg: known(Math.abs(peak.extreme - restDeg)),
    periodS: known(startsAside ? NaN : repeatS(index - 1)) ?? known(repeatS(index)),
    riseS: known(strokeS(index - 1)),
    fallS: known(strokeS(index)),
    overshootPercent: peak.hold && known(100 * overshoot),
    hasGap: longestGapS(signal, startS, endS) > 0,
  };
}

function longestGapS(signal: Signal, fromS: number, toS: number): number {
  const { timeS } = signal;
  let longestS = 0;
  if (Number.isNaN(fromS)) return longestS;
  for (let i = Math.max(1, indexAt(timeS, fromS)); i < timeS.length && timeS[i - 1] < toS; i++) {
    if (gapAfter(signal, i - 1)) longestS = Math.max(longestS, timeS[i] - timeS[i - 1]);
  }
  return longestS;
}
