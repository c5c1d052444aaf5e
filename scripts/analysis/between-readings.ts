// What a signal does between its readings: how far it goes, and when it passes a level.
import { fitPolynomial } from "../math/least-squares.ts";
import { cubicAt, gapAfter, indexAt, type Signal } from "../math/signal.ts";
import type { Trace } from "./low-pass.ts";
import type { SteadyError } from "./steady-error.ts";
import { crossing, type Stroke } from "./strokes.ts";
import { type Figure, figure, sharedPart } from "./uncertain.ts";

/** A cubic misses a smooth curve by a share of its fourth difference, and a corner by one of its sixth. */
const UNSEEN = { 4: { factorial: 24, share: 1 / 60 }, 6: { factorial: 720, share: 1 / 30 } };
/** A peak's parabola takes in all that noise could lift to the top, but only while it is one. */
const PEAK_DEPTH = { sigmas: 6, mostShare: 0.2 };
/** Beside a rounded peak the second difference is still this share of the peak's; beside a corner, 0. */
const ROUNDED_SHARE = 0.3;

/** The standard uncertainty of the filtered curve near a time, from corners that it cannot show. */
export function unseenAt({ smooth, noise, smoothNoise, spacing = 1 }: Trace, atS: number): number {
  // Filtered readings are as good as fewer, further apart.
  const next = indexAt(smooth.timeS, atS),
    stride = Math.round(Math.max(spacing, (noise / smoothNoise) ** 2 || 1));
  const sizeOf = (order: 4 | 6, middle: number): number => {
    const { factorial, share } = UNSEEN[order], stepS = stride * smooth.intervalS;
    const difference = dividedDifference(smooth, middle - order / 2 * stride, order, stride);
    return share * factorial * stepS ** order * difference || 0;
  };
  const sizes = [next - Math.ceil(stride / 2), next].map((at) =>
    Math.hypot(sizeOf(4, at), sizeOf(6, at))
  );
  // Noise alone makes that about as large as itself.
  return Math.sqrt(Math.max(0, Math.max(...sizes) ** 2 - smoothNoise ** 2));
}

function dividedDifference(signal: Signal, from: number, order: number, stride = 1): number {
  const { timeS, values } = signal;
  if (order === 0) return values[from];
  if (gapAfter(signal, from) || timeS[from + 1] === timeS[from]) return NaN;
  const [early, late] = [from, from + stride].map((at) =>
    dividedDifference(signal, at, order - 1, stride)
  );
  return (late - early) / (timeS[from + order * stride] - timeS[from]);
}

/** When a level is passed, which `find` says by the first reading beyond it. Null in a gap. */
export function timeOf(
  trace: Trace,
  level: Figure,
  find: (level: number) => number,
): Figure | null {
  const { smooth, smoothNoise } = trace, { timeS, values } = smooth;
  const slopeAt = (next: number) =>
    (values[next] - values[next - 1]) / (timeS[next] - timeS[next - 1]);
  const passesS = (value: number): number => {
    const next = find(value);
    if (gapAfter(smooth, next - 1)) return NaN;
    let atS = timeS[next] - (values[next] - value) / slopeAt(next);
    // Two steps from the straight line towards the cubic.
    for (let step = 0; step < 2; step++) {
      atS -= (cubicAt(smooth, next, atS) - value) / slopeAt(next);
      atS = Math.max(timeS[next - 1], Math.min(timeS[next], atS));
    }
    return atS;
  };
  const atS = passesS(level.value), noise = Math.hypot(smoothNoise, level.noise);
  const shared = Math.hypot(sharedPart(level), unseenAt(trace, atS));
  // Where the signal levels off, one slope says too little of how the time moves with the level.
  const reach = 2 * Math.hypot(noise, shared);
  const paces = [-reach, reach].map((by) => Math.abs(passesS(level.value + by) - atS) / reach || 0);
  const pace = Math.max(...paces) || 1 / Math.abs(slopeAt(find(level.value)));
  return figure(atS, pace * noise, pace * shared);
}

/** The value a share of the way from one level to another. */
export function partWay(from: Figure, to: Figure, share: number, steady: SteadyError): Figure {
  const value = from.value + share * (to.value - from.value);
  const error = steady([value, 1], [from.value, share - 1], [to.value, -share]);
  const part = (read: (level: Figure) => number) =>
    Math.hypot((1 - share) * read(from), share * read(to));
  return figure(value, part(({ noise }) => noise), part(sharedPart), error)!;
}

/** When a stroke passes a level. */
export function passing(trace: Trace, stroke: Stroke, level: Figure): Figure | null {
  return timeOf(trace, level, (value) => crossing(trace.smooth, stroke, value));
}

/** A turning point: 1 for a high or -1 for a low, its swing, and the readings that belong to it. */
export type Peak = Record<"index" | "sign" | "swing" | "first" | "last", number>;

/**
 * The furthest value, and when it is reached. The largest of many noisy readings is too large, so a
 * parabola is fitted to the readings that noise cannot tell from it.
 */
export function topOf(trace: Trace, peak: Peak): Figure & { atS: number } {
  const { raw, smooth, smoothNoise } = trace, { timeS, values } = smooth;
  const { index, sign, swing, first, last } = peak;
  const top = (beyond: number, atS: number, corner = 0) => ({
    ...figure(values[index] + sign * beyond, smoothNoise, Math.max(corner, unseenAt(trace, atS)))!,
    atS,
  });
  const depth = Math.min(PEAK_DEPTH.sigmas * smoothNoise, PEAK_DEPTH.mostShare * swing);
  const isNear = (other: number) => sign * (values[index] - values[other]) <= depth;
  let from = index, to = index;
  while (from > first && isNear(from - 1)) from--;
  while (to < last && isNear(to + 1)) to++;
  const halfS = (timeS[to] - timeS[from]) / 2, centreS = timeS[from] + halfS;
  if (to - from < 4 || halfS === 0) {
    const [before, here, after] = [-2, -1, 0].map((at) => dividedDifference(smooth, index + at, 2));
    const isRounded = sign * here < 0 && Math.min(before / here, after / here) > ROUNDED_SHARE;
    const slope = dividedDifference(smooth, index, 1) - here * (timeS[index + 1] - timeS[index]);
    // A corner between two readings stands out by half of their second difference.
    if (!isRounded) return top(0, timeS[index], Math.abs(here) * smooth.intervalS ** 2 / 2 || 0);
    return top(Math.abs(slope ** 2 / (4 * here)), timeS[index] - slope / (2 * here));
  }
  const x = timeS.slice(from, to + 1).map((atS) => (atS - centreS) / halfS);
  const y = raw.values.slice(from, to + 1).map((value) => sign * (value - values[index]));
  const [c0, c1, c2] = fitPolynomial(x, y, 2).coefficients;
  // A parabola that opens outward has no peak, only ends that noise has lifted.
  if (c2 >= 0) {
    const [mean, slope] = fitPolynomial(x, y, 1).coefficients;
    return top(Math.min(0, mean + Math.abs(slope)), centreS + Math.sign(slope) * halfS);
  }
  const at = Math.max(-1, Math.min(1, -c1 / (2 * c2)));
  return top(
    Math.max(-2 * smoothNoise, Math.min(smoothNoise, c0 + c1 * at + c2 * at * at)),
    centreS + at * halfS,
  );
}
