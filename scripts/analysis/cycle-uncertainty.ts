// The standard uncertainty of the cycles' angles, and of their means.
import type { Cycle } from "./cycles.ts";
import { spreadOf } from "../math/statistics.ts";
import type { SteadyError, Term } from "./steady-error.ts";

/** Standard uncertainties. Null where the figure itself is. */
export interface CycleUncertainty {
  /** Of the peak. */
  peakDeg: number | null;
  /** Of the angle at rest. */
  restDeg: number | null;
  /** Of the range. */
  rangeDeg: number | null;
  /** Of the width of the hysteresis loop. */
  hysteresisDeg: number | null;
}

/** What is known of the readings' errors. */
export interface ErrorModel {
  steady: SteadyError;
  /** The noise of one filtered reading. */
  noiseDeg: number;
  /** The noise of the rest pose that was subtracted; 0 if none was. */
  zeroNoiseDeg: number;
  /** The noise of one filtered reading of the sensor, as the angle that it stands for. */
  sensorNoiseDeg: number;
}

/** The uncertainty of the means over some cycles, or of one cycle's own. `widestDeg` is each loop's. */
export function uncertaintyOfMeans(
  cycles: readonly Cycle[],
  widestDeg: readonly (number[] | undefined)[],
  { steady, noiseDeg, zeroNoiseDeg, sensorNoiseDeg }: ErrorModel,
): CycleUncertainty {
  /** Each pair is a reading, and one that is subtracted from it, if any. */
  const ofMean = (pairs: number[][], noise: number, sharedNoise = 0): number | null => {
    const differences = pairs.map(([a, b = 0]) => a - b), { sd, count } = spreadOf(differences);
    if (count === 0) return null;
    const terms = [1, -1].flatMap((weight, side): Term[] => {
      const { mean } = spreadOf(
        pairs.map((pair, i) => Number.isNaN(differences[i]) ? NaN : pair[side]),
      );
      return mean === null ? [] : [[mean, weight]];
    });
    return Math.hypot(Math.max(sd ?? 0, noise) / Math.sqrt(count), sharedNoise, steady(...terms));
  };
  return {
    peakDeg: ofMean(cycles.map(({ peakDeg }) => [peakDeg]), noiseDeg, zeroNoiseDeg),
    restDeg: ofMean(cycles.map(({ restDeg }) => [restDeg ?? NaN]), noiseDeg, zeroNoiseDeg),
    rangeDeg: ofMean(
      cycles.map(({ peakDeg, restDeg }) => [peakDeg, restDeg ?? NaN]),
      Math.SQRT2 * noiseDeg,
    ),
    hysteresisDeg: ofMean(
      widestDeg.map((pair) => pair ?? [NaN]),
      Math.SQRT2 * Math.hypot(noiseDeg, sensorNoiseDeg),
    ),
  };
}
