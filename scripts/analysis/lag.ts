// The offset between the video's clock and a sensor's, from the shapes of the two signals.
import { correlate, type Correlation } from "./correlate.ts";
import { refineLag } from "./refine-lag.ts";
import type { Signal } from "./signal.ts";

/** What the signals say of the offset between their clocks. */
export interface LagEstimate {
  /** What to add to the sensor's time to get the video's. */
  lagS: number;
  /** Other lags that fit about as well, nearest first. Empty if the estimate is unambiguous. */
  rivalsS: number[];
  /** How much larger the lag is in the last third than in the first, where both tell. */
  driftS: number | null;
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
const TIE_FACTOR = 1.05;
const RIVAL_FACTOR = 1.6;

/**
 * The lag, or null where the signals share no motion. `sign` is the way the angle goes to a peak,
 * and `noise` what is left of the sensor's.
 */
export function estimateLag(
  angle: Signal,
  sensor: Signal,
  { sign, noise }: { sign: number; noise: number },
): LagEstimate | null {
  const correlation = correlate(angle, sensor);
  const candidates = candidatesOf(correlation, sign);
  if (candidates.length === 0) return null;
  const leastCost = candidates.reduce((least, { cost }) => Math.min(least, cost), Infinity);
  // Of equal fits, take the one by which both started most nearly together.
  const ties = candidates.filter(({ cost }) => cost <= TIE_FACTOR * leastCost);
  const [best] = nearestFirst(ties, angle.timeS[0] - sensor.timeS[0]);
  const { stepS } = correlation;
  const rivals = candidates.filter(({ lagS, misfit, opposite }) =>
    (best.opposite || !opposite) && misfit <= RIVAL_FACTOR * best.misfit &&
    Math.abs(lagS - best.lagS) > 4 * stepS
  );
  const rivalsS = nearestFirst(rivals, best.lagS).slice(0, 4).map(({ lagS }) => lagS);

  return { ...refineLag(angle, sensor, { startS: best.lagS, stepS, noise }), rivalsS };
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
