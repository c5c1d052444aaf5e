// The offset between the video's clock and a sensor's, from the shapes of the two signals.
import { extent } from "../math/statistics.ts";
import { correlate, type Correlation } from "../math/correlate.ts";
import { refineLag } from "./refine-lag.ts";
import { gapAfter, type Signal } from "../math/signal.ts";
import type { Trace } from "./low-pass.ts";
import type { Segmented } from "./segments.ts";
import { UNIFORM_SD } from "./uncertain.ts";

/** What the signals say of the offset between their clocks. */
export interface LagEstimate {
  /** What to add to the sensor's time to get the video's. */
  lagS: number;
  /** Its standard uncertainty. */
  uncertaintyS: number;
  /** The size of Pearson's r at the best offset. */
  correlation: number;
  /** Other lags that fit about as well, nearest first. Empty if the estimate is unambiguous. */
  rivalsS: number[];
  /** How much the lag grows from the start to the end; 0 unless the signals show that. */
  driftS: number;
  /** How far off it can be because a signal jumps, at an unseen time between two readings. */
  blindS: number;
}

interface Candidate {
  lagS: number;
  /** 1 − r². */
  misfit: number;
  /** The misfit with what else speaks against this lag. */
  cost: number;
  /** Whether the sensor falls as the actuator bends. */
  opposite: boolean;
}

/** Differences in misfit below this mean nothing, however clean the signals. */
const MISFIT_FLOOR = 0.002;
/** A sensor that falls as the actuator bends must fit this much better than one that rises. */
const OPPOSITE_HANDICAP = 2;
/** A short overlap fits easily, so motion that it leaves out counts as so much misfit. */
const UNUSED_COST = 0.1;
/** Costs within this factor differ only by noise and by where the overlap is cut. */
const TIE_FACTOR = 1.05;
/** A lag whose misfit is within this factor could be the true one, on a slightly other model. */
const RIVAL_FACTOR = 1.6;
/** A move of this share of the range, from one reading to the next, is a jump. */
const JUMP_SHARE = 0.8;
/** Maxima within so many of the correlation's steps, two frames, are one peak and no rivals. */
const SAME_PEAK_STEPS = 4;

/**
 * The shift at which the sensor explains the angle best, or null where they share no motion. With
 * the clocks' `knownS` offset, a periodic signal is matched to the nearest period.
 */
export function estimateLag(
  angle: Segmented,
  sensor: Trace,
  bendSign: number,
  knownS?: number,
): LagEstimate | null {
  const correlation = correlate(angle.smooth, sensor.smooth);
  const candidates = candidatesOf(correlation, bendSign);
  if (candidates.length === 0) return null;
  const leastCost = candidates.reduce((least, { cost }) => Math.min(least, cost), Infinity);
  // Of equal fits, take the one by which both started most nearly together.
  const factor = knownS === undefined ? TIE_FACTOR : RIVAL_FACTOR;
  const ties = candidates.filter(({ cost }) => cost <= factor * leastCost);
  const [best] = nearestFirst(ties, knownS ?? angle.smooth.timeS[0] - sensor.smooth.timeS[0]);
  const { stepS } = correlation;
  const rivals = candidates.filter(({ lagS, misfit, opposite }) =>
    (best.opposite || !opposite) && misfit <= RIVAL_FACTOR * best.misfit &&
    Math.abs(lagS - best.lagS) > SAME_PEAK_STEPS * stepS
  );
  const rivalsS = nearestFirst(rivals, best.lagS).slice(0, 4).map(({ lagS }) => lagS);

  const signs = [bendSign, best.opposite ? -1 : 1];
  const { lagS, driftS, uncertaintyS } = refineLag(angle, sensor, best.lagS, signs);
  // A jump says nothing of the response's curve, which could put it anywhere between two readings.
  const jumpS = [angle.raw, sensor.raw].filter(jumps)
    .reduce((sum, { intervalS }) => sum + intervalS, 0);
  const isRefined = jumpS === 0 && Number.isFinite(lagS + uncertaintyS);
  return {
    lagS: isRefined ? lagS : best.lagS,
    uncertaintyS: isRefined ? uncertaintyS : Math.hypot(stepS, UNIFORM_SD * jumpS),
    correlation: Math.sqrt(Math.max(0, 1 + MISFIT_FLOOR - best.misfit)),
    rivalsS,
    driftS: isRefined ? driftS : 0,
    blindS: jumpS / 2,
  };
}

/** Whether most of the signal's motion is in jumps. */
function jumps(signal: Signal): boolean {
  const { values } = signal, [min, max] = extent(values);
  let all = 0, leaps = 0;
  for (let i = 0; i + 1 < values.length; i++) {
    const share = gapAfter(signal, i) ? 0 : Math.abs(values[i + 1] - values[i]) / (max - min);
    all += share ** 2;
    if (share > JUMP_SHARE) leaps += share ** 2;
  }
  return leaps > all / 2;
}

function nearestFirst(candidates: Candidate[], lagS: number): Candidate[] {
  return candidates.toSorted((a, b) => Math.abs(a.lagS - lagS) - Math.abs(b.lagS - lagS));
}

/** The local maxima of |r|, each placed between the steps by a parabola. */
function candidatesOf({ r, overlap, firstLagS, stepS }: Correlation, sign: number): Candidate[] {
  const candidates: Candidate[] = [];
  for (let k = 1; k + 1 < r.length; k++) {
    const before = Math.abs(r[k - 1]), here = Math.abs(r[k]), after = Math.abs(r[k + 1]);
    if (!(here > before && here >= after)) continue;
    const offset = (after - before) / (2 * (2 * here - before - after));
    const top = Math.min(1, here + (after - before) * offset / 4);
    const misfit = 1 - top * top + MISFIT_FLOOR, opposite = sign * r[k] < 0;
    const cost = (misfit + UNUSED_COST * (1 - overlap[k])) * (opposite ? OPPOSITE_HANDICAP : 1);
    candidates.push({ lagS: firstLagS + (k + offset) * stepS, misfit, cost, opposite });
  }
  return candidates;
}
