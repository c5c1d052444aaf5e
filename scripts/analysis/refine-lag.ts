// The lag at which the response model explains the angle best, and how well the signals fix it.
import { fitTerms, linearised, varianceOf } from "../math/fit-terms.ts";
import { between, interpolate, type Signal, usualIntervalS } from "../math/signal.ts";
import { median } from "../math/statistics.ts";
import { unseenAt } from "./between-readings.ts";
import type { Trace } from "./low-pass.ts";
import { DRIFT_TERMS, fromRest, LOOP_TERMS, responseModel } from "./response-model.ts";
import type { Term, Terms } from "./response-model.ts";
import type { Segmented } from "./segments.ts";
import { CHANCE_SIGMAS, UNIFORM_SD } from "./uncertain.ts";

/** More would cost time, and fix the lag no better than the model does. */
const MOST_READINGS = 800;
/** The readings are chosen evenly along the motion, where the whole time counts as so much of it. */
const TIME_WEIGHT = 0.5;
/** What the model misses comes back in every cycle, so it counts as only so many errors. */
const MISFIT_ERRORS = 10;
/** The noise is itself known only to this factor of its variance. */
const NOISE_DOUBT = 1.5;
/** A rounded loop is much like a delay, so this share of what it takes from the lag is doubted. */
const ROUNDED_LOOP_DOUBT = 0.2;
/** Backlash can hide behind a lag, and one curve pass for another, so the search starts thrice. */
const STARTS: Partial<Terms>[] = [
  { backlash: 0.02, slack: 0, deadBand: 0.02, square: 0 },
  { backlash: 0.1, slack: 0, deadBand: 0.08, square: 0 },
  { backlash: 0.02, logPower: 0 },
];

/**
 * The best lag near `startS`, its uncertainty, and how much it grows where that is no chance. The
 * `signs` are 1 for the angle or the sensor if it grows from rest, and -1 if it shrinks.
 */
export function refineLag(
  angle: Segmented,
  sensor: Trace,
  startS: number,
  signs: number[],
) {
  // The filter would round the corners of the slower signal, and those tell the time best.
  const isSlow = sensor.raw.intervalS > angle.raw.intervalS, { strokes, turns } = angle;
  const output = fromRest(angle, isSlow, signs[0], 0);
  const input = fromRest(sensor, !isSlow, signs[1], startS);
  const timesS = isSlow ? comparedTimesS(input, output) : comparedTimesS(output, input);
  const strokeS = median(turns.slice(1, -1).map(({ durationS }) => durationS)) || Infinity;
  const model = responseModel(output, input, timesS, strokeS), count = timesS.length;
  const all = Object.keys(model.sizes) as Term[];
  const free = all.filter((term) =>
    strokes.length > (DRIFT_TERMS.includes(term) ? 3 : LOOP_TERMS.includes(term) ? 1 : 0)
  );
  const [rough] = STARTS.map((start) => {
    const first = free.filter((term) => term in start || model.sizes[term] === Infinity);
    const terms = all.map((term) => [term, first.includes(term) && start[term] || 0]);
    return fitTerms(model, Object.fromEntries(terms), first);
  }).sort((a, b) => varianceOf(model, a) - varianceOf(model, b));
  const full = fitTerms(model, rough, free), solve = linearised(model, full, free);

  const left = varianceOf(model, full);
  const misfit = Math.max(0, left - NOISE_DOUBT * (output.leftNoise ** 2 + input.leftNoise ** 2));
  // A filter leaves the noise where it matters: in what changes slowly.
  const variance = [output, input].reduce(
    (sum, { noise, intervalS }) =>
      sum + noise ** 2 * Math.min(1, intervalS / usualIntervalS(timesS)),
    model.leastVariance + misfit * count / MISFIT_ERRORS,
  );
  // A needless term only adds its noise to the lag, so each has to earn its place. Backlash and
  // creep also swallow the sensor's noise, which is no evidence for them.
  const doubt = variance + input.leftNoise ** 2 * count / CHANCE_SIGMAS ** 2;
  // In one step a dead band may be just like a delay.
  let kept = free.filter((term) => term !== "deadBand" || strokes.length > 1);
  for (;;) {
    const { terms, errors } = solve(kept, doubt);
    const sigmas = kept.map((term) =>
      model.sizes[term] < Infinity ? Math.abs(terms[term]) / errors[term] || 0 : Infinity
    );
    if (Math.min(...sigmas) > CHANCE_SIGMAS) break;
    kept = kept.toSpliced(sigmas.indexOf(Math.min(...sigmas)), 1);
  }
  const simple = fitTerms(model, solve(kept, doubt).terms, kept);
  const loss = (varianceOf(model, simple) - left) * count / doubt;
  const { lagS } = loss < CHANCE_SIGMAS ** 2 * (free.length - kept.length) ? simple : full;

  // Backlash shows at the turns, so as much of it as they leave unseen could be taken for lag.
  const unseen = turns.filter(({ sign }) => sign === signs[0]).map(({ extreme: { atS } }) =>
    Math.hypot(unseenAt(angle, atS) / output.range, unseenAt(sensor, atS - startS) / input.range)
  );
  const paceS = median(strokes.map(({ durationS }) => durationS));
  const unseenS = paceS * Math.hypot(input.leftNoise, median(unseen) / 2 || 0);
  // The terms that were left out may still be there.
  const fitS = Math.hypot(solve(free, variance, []).errors.lagS, lagS - full.lagS);
  const isRounded = kept.some((term) => term.endsWith("Play") || term === "bypass");
  const loopS = isRounded ? ROUNDED_LOOP_DOUBT * lagS : 0, { driftS } = simple;
  const uncertaintyS = Math.hypot(fitS, unseenS, loopS, UNIFORM_SD * driftS);
  return { lagS: startS + lagS, uncertaintyS, driftS };
}

/** Times of the slower signal, clear of the other's edges, and most of them where either moves. */
function comparedTimesS(slower: Signal, other: Signal): Float64Array {
  const { timeS, values, intervalS } = between(slower, other.timeS[0], other.timeS.at(-1)!);
  const [earlier, later] = [-2, 2].map((by) => interpolate(other, timeS, by * intervalS));
  const moves = values.map((value, i) =>
    Math.abs(value - values[i - 1]) + Math.abs(later[i] - earlier[i]) / 4
  );
  const path = moves.reduce((sum, move) => sum + (move || 0), 0);
  const stride = (1 + TIME_WEIGHT) * path / MOST_READINGS;
  let since = 0;
  return timeS.filter((_, i) => {
    if (Number.isNaN(moves[i])) return false;
    since += moves[i] + TIME_WEIGHT * path / moves.length;
    if (since < stride) return false;
    since %= stride;
    return true;
  });
}
