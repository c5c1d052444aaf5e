// The cycles of a segmented angle, and their figures.
import { median, spanOf } from "../math/statistics.ts";
import { partWay, passing } from "./between-readings.ts";
import { gapsWithin, pausesWithin, type Segmented, type Turn } from "./segments.ts";
import { angleFrom, type SteadyError } from "./steady-error.ts";
import { difference, type Figure, NOISE_SPAN_SIGMAS, scaled } from "./uncertain.ts";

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

/** Standard uncertainties of a cycle's figures and its loop's. Null where the figure itself is. */
export interface CycleUncertainty {
  /** Of the peak. */
  peakDeg: number | null;
  /** Of the angle at rest. */
  restDeg: number | null;
  /** Of the range. */
  rangeDeg: number | null;
  /** Of the width of the hysteresis loop. */
  hysteresisDeg: number | null;
  /** Of that width against the range. */
  hysteresisPercent: number | null;
  /** Of the loop's area. */
  loopArea: number | null;
  /** Of the sensor's peak. */
  sensorPeak: number | null;
  /** Of the period. */
  periodS: number | null;
  /** Of the rise time. */
  riseS: number | null;
  /** Of the fall time. */
  fallS: number | null;
  /** Of the overshoot. */
  overshootPercent: number | null;
}

/** The name and the unit of each figure, in which `*` stands for the sensor's. */
export const CYCLE_FIGURES: Record<keyof CycleUncertainty, [label: string, unit: string]> = {
  peakDeg: ["Peak", "°"],
  restDeg: ["Rest", "°"],
  rangeDeg: ["Range", "°"],
  periodS: ["Period", "s"],
  riseS: ["Rise 10–90%", "s"],
  fallS: ["Fall 90–10%", "s"],
  overshootPercent: ["Overshoot", "%"],
  hysteresisDeg: ["Hysteresis", "°"],
  hysteresisPercent: ["Hysteresis", "%"],
  loopArea: ["Loop area", "°·*"],
  sensorPeak: ["Sensor peak", "*"],
};

/** Those of a cycle's figures that are known. */
export type CycleFigures = Partial<Record<keyof CycleUncertainty, Figure | null>>;

/** A start that lasts so many usual stays is a wait, which the edge of a recording cannot feign. */
const REST_WAIT = 1.2;
/** A recording that starts further from that wait, in ranges, starts on the way to it. */
const START_BAND = 0.03;
/** Motion whose middle is within this share of its amplitude from straight is even about it. */
const EVEN_LEAN = 0.2;
/** A cycle takes in a rest of at most so many of its peak's durations. */
const LONGEST_REST = { between: 4, afterLast: 1.2 };
/** A gap of this share of a period or a stroke may hide a whole cycle. */
const HIDING_GAP_SHARE = 1 / 3;

/** 1 if the highs are the peaks and the lows are rest, and -1 if it is the other way round. */
export function signOfPeaks(
  { turns, holds, pauses, smooth, noise }: Segmented,
  straightDeg: number,
): number {
  const [first, last] = [turns[0], turns.at(-1)!];
  if (turns.length < 3) return first ? -first.sign : 1;
  // An actuator that is curved at rest waits there before the test, and often after it.
  const inner = turns.slice(1, -1).filter(({ sign }) => sign === first.sign);
  const waitS = Math.max(first.durationS, last.sign === first.sign ? last.durationS : 0);
  const usualStayS = median(inner.map(({ durationS }) => durationS)) || 0;
  const wait = holds[0]?.toS - smooth.timeS[0] < first.durationS ? holds[0].level : NaN;
  const startsStill = Math.abs(wait - smooth.values[0]) <
    START_BAND * spanOf(smooth.values) + NOISE_SPAN_SIGMAS * noise;
  if (startsStill && waitS > REST_WAIT * usualStayS) return -first.sign;
  const [high, low] = [1, -1].map((side) =>
    median(turns.filter(({ sign }) => sign === side).map(({ level }) => level.value)) - straightDeg
  );
  // Rest is the side nearer to straight, or else to where it pauses.
  const leans = [0, pauses[0]?.level - straightDeg].map((at) =>
    (high + low - 2 * at) / (high - low)
  );
  return Math.sign(leans.find((lean) => Math.abs(lean) >= EVEN_LEAN) ?? -first.sign);
}

/** The turns that are the peaks of cycles or, if the motion never returns, of a step. */
export function peaksOf({ turns }: Segmented, sign: number): { motion: MotionKind; at: number[] } {
  const peaks = turns.flatMap((turn, i) => i > 0 && turn.sign === sign ? [i] : []);
  const returning = peaks.filter((i) => i + 1 < turns.length);
  if (returning.length > 0) return { motion: "cycles", at: returning };
  return { motion: peaks.length > 0 ? "step" : "none", at: peaks };
}

/** The cycle whose peak is the turn at `index`. `zero` is subtracted from its angles. */
export function cycleAt(
  angle: Segmented,
  index: number,
  { steady, zero }: { steady: SteadyError; zero: Figure | null },
): { cycle: Omit<Cycle, "number">; figures: CycleFigures } {
  const { turns, strokes, smooth } = angle, { timeS } = smooth;
  const [rest, peak] = [turns[index - 1], turns[index]], next: Turn | undefined = turns[index + 1];
  const passes = (stroke: number, share: number, error = steady): Figure | null => {
    const [from, to] = [turns[stroke], turns[stroke + 1]];
    if (!to || from.hidden || to.hidden) return null;
    return passing(angle, strokes[stroke], partWay(from.level, to.level, share, error));
  };
  const elapsed = (from: Figure | null, to: Figure | null): Figure | null => {
    const spanS = difference(to, from);
    const hides = (end: number) => timeS[end] - timeS[end - 1] > HIDING_GAP_SHARE * spanS!.value;
    if (!spanS || pausesWithin(angle, from!.value, to!.value)) return null;
    return gapsWithin(smooth, from!.value, to!.value).some(hides) ? null : spanS;
  };
  // The rig's errors are the same at both ends of a period.
  const halfWay = (stroke: number) => passes(stroke, 0.5, () => 0);
  const repeat = (stroke: number) => elapsed(halfWay(stroke), halfWay(stroke + 2));
  // A test that starts from half way has a short first rise, so its period is taken from the falls.
  const startsAside = index === 1 && next &&
    Math.abs(rest.level.value - next.level.value) >
      Math.abs(peak.level.value - next.level.value) / 4;
  const stepDeg = rest.hidden ? NaN : peak.level.value - rest.level.value;
  const beyond = angleFrom(peak.extreme, peak.level, steady);
  const figures = {
    peakDeg: angleFrom(peak.extreme, zero, steady),
    restDeg: rest.hidden ? null : angleFrom(rest.level, zero, steady),
    rangeDeg: rest.hidden ? null : scaled(angleFrom(peak.extreme, rest.level, steady), peak.sign),
    periodS: (startsAside ? null : repeat(index - 1)) ?? repeat(index),
    riseS: elapsed(passes(index - 1, 0.1), passes(index - 1, 0.9)),
    fallS: elapsed(passes(index, 0.1), passes(index, 0.9)),
    overshootPercent: peak.hold && scaled(beyond, 100 / stepDeg),
  };

  const leavesS = ({ hold, extreme }: Turn): number =>
    hold ? hold.toS - Math.min(hold.toS - hold.fromS, peak.durationS) / 4 : extreme.atS;
  const startS = leavesS(rest), isLast = !turns[index + 2];
  // A cycle does not take in a long rest, least of all the one after the test.
  const restS = (isLast ? LONGEST_REST.afterLast : LONGEST_REST.between) * peak.durationS;
  const endS = !next ? timeS.at(-1)! : Math.min(
    isLast && next.hold ? next.hold.toS : leavesS(next),
    Math.max(strokes[index].middleS + restS, next.hold?.fromS ?? next.extreme.atS),
  );
  const values = Object.entries(figures).map(([key, one]) => [key, one && one.value + 0]);
  const cycle = {
    startS,
    endS,
    halfRiseS: halfWay(index - 1)?.value ?? strokes[index - 1].middleS,
    peakS: peak.extreme.atS,
    ...Object.fromEntries(values),
    hasGap: gapsWithin(smooth, startS, endS).length > 0,
  };
  return { cycle, figures };
}

/** The uncertainty of each figure, by `read`. */
export function uncertainties(
  read: (key: keyof CycleUncertainty) => Figure | null | undefined,
): CycleUncertainty {
  const keys = Object.keys(CYCLE_FIGURES) as (keyof CycleUncertainty)[];
  const entries = keys.map((key) => [key, read(key)?.uncertainty ?? null]);
  return Object.fromEntries(entries);
}
