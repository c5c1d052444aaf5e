// Puts a board's own times on the host's clock.
//
// A line arrives some time after the board stamped it, and never before. So offset and drift are
// those of the straight line that lies under all arrivals and is nearest to them: the edge of their
// lower convex hull above the mean time.

import { wrapPeriod } from "../formats/log-times.ts";

interface Arrival {
  count: number;
  arrivedS: number;
}

/** Seconds, milliseconds, microseconds and nanoseconds. */
const TICKS_S = [1, 1e-3, 1e-6, 1e-9];
/** Even a board without a crystal keeps its rate within this share. */
const MOST_DRIFT = 0.02;
/** The usual delays differ by less than this. */
const JITTER_S = 0.15;
/** Well above the jitter, so that the rate tells the unit. */
const SHORTEST_SPAN_S = 0.5;
/** Drift follows the board's temperature, so older arrivals are forgotten. */
const LONGEST_SPAN_S = 30;
const REFIT_S = 0.1;
/** A count that puts its line further from its arrival, early or late, is of another clock. */
const MOST_DELAY_S = 2;

export class BoardClock {
  #arrivals: Arrival[] = [];
  #fit?: Arrival & { tickS: number; madeAtS: number };
  #last?: { count: number; step: number };
  #wrapped = 0;
  #repeats = false;

  /**
   * The host's times of lines that arrived together, from the board's counts in them. Null until the
   * counts have shown themselves to be a clock, and again after the board restarts.
   */
  stamp(rawCounts: number[], arrivedS: number): number[] | null {
    const counts = rawCounts.map((count) => this.#unwrapped(count));
    const latest = { count: counts.at(-1)!, arrivedS };
    const isOff = (count: number) => Math.abs(arrivedS - this.#timeOf(count)) > MOST_DELAY_S;
    if (this.#fit && isOff(latest.count)) this.#forget();
    this.#arrivals.push(latest);
    if (!this.#fit || arrivedS - this.#fit.madeAtS >= REFIT_S) this.#refit(latest);
    if (!this.#fit) return null;
    const aheadS = Math.max(0, this.#timeOf(latest.count) - arrivedS);
    return counts.map((count) => this.#timeOf(count) - aheadS);
  }

  #timeOf(count: number): number {
    const fit = this.#fit!;
    return fit.arrivedS + (count - fit.count) * fit.tickS;
  }

  #unwrapped(count: number): number {
    const last = this.#last;
    const period = last ? wrapPeriod(last.count, count, last.step) : 0;
    const step = last ? count + period - last.count : 0;
    if (step < 0) this.#forget();
    this.#repeats ||= last !== undefined && step === 0;
    this.#last = { count, step: Math.max(0, step) };
    return count + (this.#wrapped += period);
  }

  #forget(): void {
    this.#arrivals = [];
    this.#fit = undefined;
  }

  #refit(latest: Arrival): void {
    const arrivals = this.#arrivals;
    arrivals.splice(
      0,
      arrivals.findIndex((one) => latest.arrivedS - one.arrivedS < LONGEST_SPAN_S),
    );
    const spanS = latest.arrivedS - arrivals[0].arrivedS, ticks = latest.count - arrivals[0].count;
    const slackS = (this.#fit ? MOST_DELAY_S : JITTER_S) + MOST_DRIFT * spanS;
    const nominalS = TICKS_S.find((tickS) =>
      Math.abs(ticks * tickS - spanS) < Math.min(slackS, spanS / 2)
    );
    // Whole seconds that several lines share say less than their arrival does.
    const isClock = nominalS && spanS >= SHORTEST_SPAN_S && !(nominalS === 1 && this.#repeats);
    if (!isClock) return void (this.#fit = undefined);
    const [least, most] = [1 - MOST_DRIFT, 1 + MOST_DRIFT].map((rate) => rate * nominalS);
    const tickS = Math.min(most, Math.max(least, envelopeSlope(arrivals)));
    const delayS = ({ count, arrivedS }: Arrival) =>
      arrivedS - latest.arrivedS - (count - latest.count) * tickS;
    const promptest = arrivals.reduce((best, one) => delayS(one) < delayS(best) ? one : best);
    this.#fit = { ...promptest, tickS, madeAtS: latest.arrivedS };
  }
}

/** Of the lower convex hull's edge above the mean count, by Andrew's monotone chain. */
function envelopeSlope(arrivals: Arrival[]): number {
  const slope = (from: Arrival, to: Arrival) =>
    (to.arrivedS - from.arrivedS) / (to.count - from.count);
  const hull: Arrival[] = [];
  for (const next of arrivals) {
    if (next.count === hull.at(-1)?.count) continue;
    while (hull.length > 1 && slope(hull.at(-2)!, hull.at(-1)!) >= slope(hull.at(-1)!, next)) {
      hull.pop();
    }
    hull.push(next);
  }
  const mean = arrivals.reduce((sum, { count }) => sum + count, 0) / arrivals.length;
  const end = Math.max(1, hull.findIndex(({ count }) => count >= mean));
  return slope(hull[end - 1], hull[end]);
}
