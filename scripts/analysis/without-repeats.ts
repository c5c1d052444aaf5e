// Repeated frames make a staircase of the angle, and a comb of its velocity.
import { HALT_SHARE, RepeatFinder } from "../sources/repeat-finder.ts";
import { type Signal, toSignal } from "../math/signal.ts";
import { evaluateSpline, fitSpline } from "../math/spline.ts";
import { median } from "../math/statistics.ts";

/** A step shows motion, and not noise or compression, from this size and so many sigmas on. */
const LEAST_MOVE_DEG = 0.1;
const LEAST_MOVE_SIGMAS = 6;
/** The median size of a step between two opposite ones, in white noise. */
const MEDIAN_ZIGZAG_SIGMAS = 1.35;
/** Where the motion turns round, a true reading between two halts may be dropped with them. */
const BRIDGED_HALTS = 2.5;
/** Times are evened out over a cadence: 5 frames for the common changes of rate, 24 at most. */
const [SHORTEST_CADENCE, LONGEST_CADENCE] = [5, 24];

/**
 * If frames were repeated: the true readings alone, and a curve through them at all the signal's
 * times. Otherwise null.
 */
export function withoutRepeats(
  signal: Signal,
  sigmaDeg: number,
): { readings: Signal; filled: Signal } | null {
  const leastStepDeg = Math.max(
    LEAST_MOVE_DEG,
    LEAST_MOVE_SIGMAS * Math.max(sigmaDeg, zigzagNoise(signal.values)),
  );
  const finder = new RepeatFinder<number>((a, b) => Math.abs(a - b), leastStepDeg);
  const halts: number[] = [];
  signal.values.forEach((value, at) => {
    const length = finder.add(value, signal.timeS[at]);
    if (length > 0) halts.push(length);
  });
  if (!finder.isSure) return null;
  const reach = halts.reduce((longest, length) => Math.max(longest, length));
  const maxGapS = Math.max(signal.maxGapS, BRIDGED_HALTS * (reach + 1) * signal.intervalS);
  const shown = toSignal(signal.timeS, blankRepeats(signal.values, reach), maxGapS);
  const cadence = Math.round(shown.values.length / halts.length);
  const even = evenedOut(shown, cadence, signal.intervalS / 2);
  // A recorder that froze kept the other frames' times, and an editor that raised the rate did not.
  const readings = roughness(even) < roughness(shown) ? even : shown;
  const filled = evaluateSpline(fitSpline(readings, Infinity), signal.timeS).values
    .map((value, at) => Number.isFinite(value) ? value : signal.values[at]);
  return { readings, filled: { ...signal, values: filled } };
}

/**
 * The noise, by the steps that go against both their neighbours. Noise halts by chance, and a table
 * may state no sigma; but the usual estimate would take a staircase for noise.
 */
function zigzagNoise(values: Float64Array): number {
  const steps = values.map((value, at) => value - values[at - 1]);
  const zigzags = steps.filter((step, at) => step * steps[at - 1] < 0 && step * steps[at + 1] < 0);
  return median(zigzags.map(Math.abs)) / MEDIAN_ZIGZAG_SIGMAS || 0;
}

/**
 * NaN for each reading that hardly moves while its neighbours do. Now that repeats are known
 * to be there, that holds in slow motion too, where to lose a true reading does no harm.
 */
function blankRepeats(values: Float64Array, reach: number): Float64Array {
  const steps = values.map((value, at) => Math.abs(value - values[at - 1]) || 0);
  return values.map((value, at) => {
    const largest = Math.max(...steps.subarray(Math.max(0, at - reach), at + reach + 1));
    return at > 0 && steps[at] < HALT_SHARE * largest ? NaN : value;
  });
}

/** An editor shows each frame in the nearest slot, so its true time is within half a slot. */
function evenedOut(signal: Signal, cadence: number, mostShiftS: number): Signal {
  const reach = Math.min(LONGEST_CADENCE, Math.max(SHORTEST_CADENCE, cadence));
  const timeS = signal.timeS.map((ownS, at, all) => {
    const width = Math.min(reach, at + 1, all.length - at);
    let shiftS = 0;
    for (let step = 1; step < width; step++) {
      shiftS += (all[at - step] + all[at + step] - 2 * ownS) * (width - step) / width ** 2;
    }
    return ownS + Math.max(-mostShiftS, Math.min(mostShiftS, shiftS));
  });
  const isInOrder = timeS.every((atS, at) => !(atS <= timeS[at - 1]));
  return isInOrder ? { ...signal, timeS } : signal;
}

/** The sum of all changes of velocity. */
function roughness({ timeS, values }: Signal): number {
  const slope = (at: number) => (values[at] - values[at - 1]) / (timeS[at] - timeS[at - 1]);
  let sum = 0;
  for (let at = 2; at < values.length; at++) sum += Math.abs(slope(at) - slope(at - 1)) || 0;
  return sum;
}
