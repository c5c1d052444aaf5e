// Cuts a signal, once, into holds, strokes and gaps. Every test is worked out from these.
import { between, gapAfter, indexAt, type Signal } from "../math/signal.ts";
import { extent, median } from "../math/statistics.ts";
import { type Peak, topOf } from "./between-readings.ts";
import { findHolds, type Hold } from "./holds.ts";
import type { Trace } from "./low-pass.ts";
import { type Stroke, strokeBetween } from "./strokes.ts";
import { findTurningPoints, reversals } from "./turning-points.ts";
import { CHANCE_SIGMAS, type Figure, largestSigmas, NOISE_SPAN_SIGMAS } from "./uncertain.ts";

/** The time around a turning point, between the middles of two strokes. */
export interface Turn {
  /** 1 for a high, -1 for a low. */
  sign: number;
  /** The furthest that it goes. */
  extreme: Figure & { atS: number };
  /** Where it settles after an overshoot, and otherwise the extreme. */
  level: Figure;
  hold: Hold | null;
  durationS: number;
  /** Whether it may have gone further, in a gap or beyond the recording's edge. */
  hidden: boolean;
}

/** A trace and its parts, each in order. */
export interface Segmented extends Trace {
  /** At the turns and, in a staircase, within the strokes. */
  holds: Hold[];
  /** Those that are breaks in a repeated motion. */
  pauses: Hold[];
  /** Alternately high and low. None without motion. */
  turns: Turn[];
  /** From each turn to the next. */
  strokes: Stroke[];
}

/** The share of a hold, at its end, that gives its level: late, yet long enough to average. */
const SETTLED_SHARE = 1 / 3;
/** A swing must pass the noise's usual span by this factor, as that span itself scatters. */
const NOISE_MARGIN = 1.3;
/** A turn that may lie further out by this share of its swing is hidden: more than drift. */
const HIDDEN_SHARE = 0.015;
/** A pause is a hold so many times as long as the like turns beside it. */
const PAUSE_RATIO = 1.5;

/** No swing under `leastSwing` counts. With `everySwing`, each that is larger than that does. */
export function segment(trace: Trace, leastSwing = 0, everySwing?: number): Segmented {
  const { smooth, noise, smoothNoise } = trace, { timeS, values } = smooth;
  // Real noise is not white, so no filter is trusted to remove more than half.
  const noiseSpan = 2 * largestSigmas(values.length + 2) * Math.max(smoothNoise, noise / 2);
  const indices = everySwing
    ? reversals(values, everySwing)
    : findTurningPoints(smooth, Math.max(leastSwing, NOISE_MARGIN * noiseSpan));
  const strokes = indices.slice(1).map((to, i) => strokeBetween(smooth, indices[i], to));
  const holds = indices.length > 0 ? findHolds(trace, indices) : [];
  const holdEndsS = Float64Array.from(holds, ({ endS }) => endS);
  const turns = indices.map((index, i): Turn => {
    const [before, after] = [strokes[i - 1], strokes[i]];
    const rise = values[index] - values[before?.from ?? after.to], sign = Math.sign(rise);
    const first = before?.middle ?? 0, last = (after?.middle ?? values.length) - 1;
    const peak = { index, sign, swing: Math.abs(rise), first, last }, top = topOf(trace, peak);
    const tolerance = HIDDEN_SHARE * peak.swing + CHANCE_SIGMAS * noise;
    const reach = reachInGaps(smooth, peak, tolerance);
    const extreme = { ...top, uncertainty: Math.hypot(top.uncertainty, reach / 4) };
    const next = holds[indexAt(holdEndsS, timeS[index])];
    const hold = next?.startS <= timeS[index] ? next : null;
    const settled = hold && settledAfter(extreme, sign, hold, smooth);
    return {
      sign,
      extreme,
      level: settled === null ? extreme : { ...extreme, value: settled },
      hold,
      durationS: (after?.middleS ?? timeS[last]) - (before?.middleS ?? timeS[0]),
      hidden: reach > 2 * tolerance,
    };
  });
  const middlesS = Float64Array.from(strokes, ({ middleS }) => middleS),
    isInner = (i: number) => i > 0 && i < strokes.length;
  const pauses = holds.filter(({ fromS, toS }) => {
    const at = indexAt(middlesS, (fromS + toS) / 2), beside = [at - 2, at + 2].filter(isInner);
    return isInner(at) && beside.length > 0 &&
      beside.every((i) => toS - fromS > PAUSE_RATIO * turns[i].durationS);
  });
  // A recording that starts or ends on the move shows only part of that swing.
  for (const [end, other, alike] of [turns.slice(0, 3), turns.slice(-3).reverse()]) {
    if (!alike || end.hold) continue;
    const allowed = HIDDEN_SHARE * Math.abs(alike.extreme.value - other.extreme.value);
    const shortfall = end.sign * (alike.extreme.value - end.extreme.value);
    end.hidden ||= shortfall > allowed + NOISE_SPAN_SIGMAS * smoothNoise;
  }
  return { ...trace, holds, pauses, turns, strokes };
}

/** Where it settles after an overshoot. Creep peaks late instead, and a rounded top sinks ever faster. */
function settledAfter({ value, atS }: Turn["extreme"], sign: number, hold: Hold, smooth: Signal) {
  const levelOf = (fromS: number, toS: number) => median(between(smooth, fromS, toS).values);
  const lateS = settlesS(hold),
    late = levelOf(lateS, hold.toS),
    middle = levelOf(2 * lateS - hold.toS, lateS);
  return atS < (hold.fromS + hold.toS) / 2 && sign * (value - middle) > Math.abs(middle - late)
    ? late
    : null;
}

/** From when on a hold's readings give its level. */
export function settlesS({ fromS, toS }: Pick<Hold, "fromS" | "toS">): number {
  return toS - SETTLED_SHARE * (toS - fromS);
}

/** Whether the middle of a pause lies within a time. */
export function pausesWithin({ pauses }: Segmented, fromS: number, toS: number): boolean {
  return pauses.some((pause) => Math.abs(pause.fromS + pause.toS - fromS - toS) < toS - fromS);
}

/** The first reading after each gap that lies within a time. */
export function gapsWithin(signal: Signal, fromS: number, toS: number): number[] {
  const { timeS } = signal, ends: number[] = [];
  for (let i = Math.max(1, indexAt(timeS, fromS)); i < timeS.length && timeS[i - 1] < toS; i++) {
    if (gapAfter(signal, i - 1)) ends.push(i);
  }
  return ends;
}

/** How far past the extreme that was seen the signal could go in a gap, by its speed at the edges. */
function reachInGaps(smooth: Signal, peak: Peak, tolerance: number): number {
  const { timeS, values } = smooth, { index, sign, first, last } = peak;
  const ends = gapsWithin(smooth, timeS[first], timeS[last] + smooth.intervalS / 2);
  const reaches = ends.map((end) => {
    const atExtreme = [[end - 1, end - 4], [end, end + 3]].flatMap(([edge, further]) => {
      const inner = Math.max(0, Math.min(values.length - 1, further));
      const speed = (values[edge] - values[inner]) / Math.abs(timeS[edge] - timeS[inner]) || 0;
      const beyond = sign * (values[edge] - values[index]);
      return beyond > -tolerance ? [beyond + sign * speed * (timeS[end] - timeS[end - 1])] : [];
    });
    // Still at the extreme on the other side, it has only reached a plateau.
    return atExtreme.length > 0 ? Math.min(...atExtreme) : 0;
  });
  return Math.max(0, extent(reaches)[1]);
}
