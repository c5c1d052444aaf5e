// The part of a reading's uncertainty that comes from the rig and the lens. It is the same each time
// the actuator takes a pose, so it does not average away, and it cancels between poses that are near.
import type { AngleSeries } from "./angle-series.ts";
import { interpolate, type Signal } from "../math/signal.ts";
import { extent, median } from "../math/statistics.ts";
import { difference, type Figure, figure, sharedPart } from "./uncertain.ts";

/** A reading's angle, and the weight with which it enters a figure. */
export type Term = [angleDeg: number, weight: number];

/** The steady standard uncertainty of a weighted sum of readings; 0 if the table gives none. */
export type SteadyError = (...terms: Term[]) => number;

/**
 * The bend over which errors stay alike. Those of a plane, a height or a lens are first and second
 * harmonics of an arm's direction, so they change over somewhat less than a radian.
 */
const CORRELATION_LENGTH_DEG = 45;
/** The error's size is taken at so many poses: finer than it changes, and few enough to average. */
const POSE_BINS = 12;

/** The steady error of `valuesDeg`, an angle that changes by `gain` degrees for a degree of bend. */
export function steadyErrorOf(
  series: AngleSeries,
  valuesDeg: Float64Array,
  gain: number,
): SteadyError {
  const sizes = sizeByPose(series, valuesDeg, Math.abs(gain));
  if (sizes.values.length === 0) return () => 0;
  const [least] = extent(sizes.values), leastAtDeg = sizes.timeS[sizes.values.indexOf(least)];
  const lengthDeg = CORRELATION_LENGTH_DEG * Math.abs(gain);
  return (...terms) => {
    const parts = terms.map(([angleDeg, weight]) => {
      const atDeg = Math.max(sizes.timeS[0], Math.min(sizes.timeS.at(-1)!, angleDeg));
      const [size] = interpolate(sizes, Float64Array.of(atDeg));
      // What exceeds the least size is an error of scale about that pose, opposite on its two sides.
      const growth = Math.sign(atDeg - leastAtDeg) * Math.sqrt(Math.max(0, size ** 2 - least ** 2));
      return { angleDeg, offset: weight * least, scale: weight * growth };
    });
    let variance = 0;
    for (const a of parts) {
      for (const b of parts) {
        const correlation = Math.exp(-(((a.angleDeg - b.angleDeg) / lengthDeg) ** 2) / 2);
        variance += (a.offset * b.offset + a.scale * b.scale) * correlation;
      }
    }
    return Math.sqrt(Math.max(0, variance));
  };
}

/** The steady error's size, as a signal that runs along the angle instead of time. */
function sizeByPose(series: AngleSeries, valuesDeg: Float64Array, gain: number): Signal {
  const { uncertaintyDeg, sigmaDeg } = series;
  const [min, max] = extent(valuesDeg), widthDeg = (max - min) / POSE_BINS || 1;
  const bins: { at: number[]; size: number[] }[] = [];
  uncertaintyDeg?.forEach((combined, i) => {
    const size = gain * Math.sqrt(Math.max(0, combined ** 2 - (sigmaDeg[i] || 0) ** 2));
    if (Number.isNaN(size + valuesDeg[i])) return;
    const bin = bins[Math.round((valuesDeg[i] - min) / widthDeg)] ??= { at: [], size: [] };
    bin.at.push(valuesDeg[i]);
    bin.size.push(size);
  });
  const filled = Object.values(bins);
  return {
    timeS: Float64Array.from(filled, ({ at }) => median(at)),
    values: Float64Array.from(filled, ({ size }) => median(size)),
    intervalS: widthDeg,
    maxGapS: Infinity,
  };
}

/** An angle less a zero, if there is one, with the rig's error of that difference. */
export function angleFrom(angle: Figure, zero: Figure | null, steady: SteadyError): Figure {
  const { value, noise } = difference(angle, zero) ?? angle, terms: Term[] = [[angle.value, 1]];
  if (zero) terms.push([zero.value, -1]);
  return figure(value, noise, sharedPart(angle), zero ? sharedPart(zero) : 0, steady(...terms))!;
}

/** The same for an angle from which the reading at `zeroDeg` has been subtracted. */
export function fromZero(steady: SteadyError, zeroDeg: number): SteadyError {
  return (...terms) => {
    const total = terms.reduce((sum, [, weight]) => sum + weight, 0);
    const measured = terms.map(([atDeg, weight]): Term => [atDeg + zeroDeg, weight]);
    return steady(...measured, [zeroDeg, -total]);
  };
}
