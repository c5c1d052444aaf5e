// A logger's own times: counters that wrap, and rows whose time was spoiled on the way.
import { usualIntervalS } from "../math/signal.ts";

/**
 * After how much a counter starts again: `millis()` and `micros()` in 32 or 16 bits, the ticks of
 * CircuitPython and MicroPython, and such a count divided into larger units.
 */
const PERIODS = [32, 31, 30, 29, 24, 16].map((bits) => 2 ** bits)
  .concat(2 ** 32 / 1e3, 2 ** 32 / 1e6);
/** A board that restarts may do so at any count. A wrap is within so many steps of the period. */
const WRAP_STEPS = 10;
/** A port's buffers hold about so many lines from before the board restarted. */
const STALE_ROWS = 50;

/** The period after which a counter that takes steps of `usualStep` wrapped here, or else 0. */
export function wrapPeriod(previous: number, next: number, usualStep: number): number {
  if (!(next < previous)) return 0;
  return PERIODS.find((period) => {
    const step = next + period - previous;
    return step >= 0 &&
      step <= Math.min(period / 20, Math.max(period / 1e4, WRAP_STEPS * usualStep));
  }) ?? 0;
}

/** Makes a counter run on past each wrap, in place, and gives the number of wraps. */
export function unwrapCounter(times: Float64Array): number {
  const usualStep = usualIntervalS(times);
  let [wraps, offset, previous] = [0, 0, times[0]];
  times.forEach((count, row) => {
    const period = wrapPeriod(previous, count, usualStep);
    wraps += Number(period > 0);
    times[row] += offset += period;
    previous = count;
  });
  return wraps;
}

/** The rows whose times cannot be right: stale or cut at the start, or alone out of order. */
export function rowsOutOfOrder(times: Float64Array): Set<number> {
  const rows = new Set<number>();
  let [start, previous] = [0, times[0]];
  for (let row = 1; row < times.length - 1; row++) {
    const [time, next] = [times[row], times[row + 1]];
    if (previous <= next && (time < previous || time > next)) rows.add(row);
    else {
      if (time < previous && row <= STALE_ROWS) start = row;
      previous = time;
    }
  }
  if (lacksFirstDigits(times.subarray(start))) start++;
  for (let row = 0; row < start; row++) rows.add(row);
  return rows;
}

/** Where the port opened in the middle of `81234`, the log starts `34`, `81254`, `81274`. */
function lacksFirstDigits(times: Float64Array): boolean {
  const [first, second] = times, step = usualIntervalS(times);
  if (!(first >= 0 && second - first > WRAP_STEPS * step)) return false;
  const modulus = 10 ** String(Math.floor(first)).length;
  const misfit = (second - first) % modulus;
  return second > modulus && (misfit <= 2 * step || modulus <= step);
}
