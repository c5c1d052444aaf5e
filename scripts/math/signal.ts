import { median } from "./statistics.ts";

/** Readings in order of time, without the missing ones. */
export interface Signal {
  timeS: Float64Array;
  values: Float64Array;
  /** The usual time from one reading to the next. */
  intervalS: number;
  /** Readings further apart than this have a gap between them, which nothing may bridge. */
  maxGapS: number;
}

/** Enough intervals for a median, however long the signal. */
const SAMPLED_INTERVALS = 20_000;
/** Up to four missing readings are bridged, and always one, but no time in which much can happen. */
const BRIDGED = { intervals: 5.5, leastIntervals: 2.5, leastS: 0.1, mostS: 0.25 };

/** The median time between successive different timestamps; 1 where there are none. */
export function usualIntervalS(timeS: Float64Array): number {
  const intervals: number[] = [], stride = Math.ceil(timeS.length / SAMPLED_INTERVALS);
  for (let i = 1, seen = 0; i < timeS.length; i++) {
    if (timeS[i] === timeS[i - 1]) continue;
    // Blocks rather than a stride, which could fall into step with a repeating cadence.
    if ((seen++ >> 6) % stride === 0) intervals.push(timeS[i] - timeS[i - 1]);
  }
  return median(intervals) || 1;
}

/** The rows that have a reading, as a signal. The times must not decrease. */
export function toSignal(
  allTimesS: ArrayLike<number>,
  allValues: ArrayLike<number | null>,
  maxGapS?: number,
): Signal {
  const timeS = new Float64Array(allTimesS.length), values = new Float64Array(allTimesS.length);
  let count = 0;
  for (let i = 0; i < allTimesS.length; i++) {
    if (!Number.isFinite(allValues[i])) continue;
    timeS[count] = allTimesS[i];
    values[count++] = allValues[i]!;
  }
  const intervalS = usualIntervalS(timeS.subarray(0, count));
  maxGapS ??= Math.max(
    BRIDGED.leastS,
    BRIDGED.leastIntervals * intervalS,
    Math.min(BRIDGED.intervals * intervalS, BRIDGED.mostS),
  );
  return { timeS: timeS.subarray(0, count), values: values.subarray(0, count), intervalS, maxGapS };
}

/** Whether a long gap, or the signal's end, follows the reading at `index`. */
export function gapAfter({ timeS, maxGapS }: Signal, index: number): boolean {
  return index < 0 || index + 1 >= timeS.length || timeS[index + 1] - timeS[index] > maxGapS;
}

/** The first index whose time is at least `atS`; the length if there is none. */
export function indexAt(timeS: ArrayLike<number>, atS: number): number {
  let low = 0, high = timeS.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (timeS[middle] < atS) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The signal at each of the rising times plus `shiftS`; NaN in a gap. */
export function interpolate(
  signal: Signal,
  timesS: Float64Array,
  shiftS = 0,
  along: "lines" | "cubics" = "lines",
): Float64Array {
  const { timeS, values, maxGapS } = signal;
  const result = new Float64Array(timesS.length).fill(NaN);
  let next = indexAt(timeS, timesS[0] + shiftS);
  for (let i = 0; i < timesS.length; i++) {
    const atS = timesS[i] + shiftS;
    // A few times in a long signal are found quicker by halving.
    if (next + 64 < timeS.length && timeS[next + 64] < atS) next = indexAt(timeS, atS);
    while (next < timeS.length && timeS[next] < atS) next++;
    if (next === timeS.length) break;
    if (timeS[next] === atS) result[i] = values[next];
    else if (next > 0 && timeS[next] - timeS[next - 1] <= maxGapS) {
      const share = (timeS[next] - atS) / (timeS[next] - timeS[next - 1]);
      result[i] = along === "cubics"
        ? cubicAt(signal, next, atS)
        : values[next] + share * (values[next - 1] - values[next]);
    }
  }
  return result;
}

/** The readings from one time up to another. */
export function between(signal: Signal, fromS: number, toS: number): Signal {
  const [from, to] = [fromS, toS].map((atS) => indexAt(signal.timeS, atS));
  return {
    ...signal,
    timeS: signal.timeS.subarray(from, to),
    values: signal.values.subarray(from, to),
  };
}

/** A cubic through readings that are spaced more unevenly than this swings about. */
const MOST_UNEVEN = 4;

/** The signal at a time just before its reading `next`, on the cubic through the nearest four. */
export function cubicAt({ timeS: t, values: y }: Signal, next: number, atS: number): number {
  const stepS = t[next] - t[next - 1], slope = (y[next] - y[next - 1]) / stepS;
  if (atS === t[next]) return y[next];
  const line = y[next] + slope * (atS - t[next]);
  const beforeS = t[next - 1] - t[next - 2], afterS = t[next + 1] - t[next];
  const unevenness = Math.max(beforeS / stepS, stepS / beforeS, afterS / stepS, stepS / afterS);
  if (!(unevenness < MOST_UNEVEN)) return line;
  const early = (slope - (y[next - 1] - y[next - 2]) / beforeS) / (beforeS + stepS);
  const late = ((y[next + 1] - y[next]) / afterS - slope) / (afterS + stepS);
  const share = (atS - t[next - 2]) / (beforeS + stepS + afterS);
  return line + (early + share * (late - early)) * (atS - t[next - 1]) * (atS - t[next]);
}
