import { median, quantile } from "../math/statistics.ts";
import type { AngleSeries } from "./angle-series.ts";
import { usualIntervalS } from "../math/signal.ts";

/** How complete and how certain the readings are. */
export interface DataQuality {
  /** How many frames there are. */
  frames: number;
  /** How many of them have a reading. */
  measured: number;
  /** From the first frame to the last. */
  durationS: number;
  /** The usual number of frames a second. */
  rateHz: number;
  /** How many frames have each status. */
  statuses: Record<string, number>;
  /** How many readings used each source of the plane. */
  planes: Record<string, number>;
  /** The median uncertainty of the bend, or null if the table has none. */
  medianSigmaDeg: number | null;
  /** The uncertainty that 95% of the readings stay under. */
  highSigmaDeg: number | null;
  /** The median combined uncertainty of the bend, or null if the table has none. */
  medianUncertaintyDeg: number | null;
  /** Each stretch without a reading, from the reading before it to the one after. */
  gaps: [fromS: number, toS: number][];
}

/** The quality of a series. A pause of over `maxGapS` is a gap even where no row says so. */
export function qualityOf(series: AngleSeries, maxGapS: number): DataQuality {
  const { timeS, bendDeg, sigmaDeg } = series;
  const gaps: DataQuality["gaps"] = [];
  const statuses = new Map<string, number>(), planes = new Map<string, number>();
  const count = (counts: Map<string, number>, key: string) =>
    counts.set(key, (counts.get(key) ?? 0) + 1);
  let measured = 0, previous = -1;
  for (let i = 0; i < timeS.length; i++) {
    count(statuses, series.status[i]);
    if (Number.isNaN(bendDeg[i])) continue;
    if (series.plane[i]) count(planes, series.plane[i]);
    const sinceS = timeS[Math.max(0, previous)];
    if (previous < i - 1 || timeS[i] - sinceS > maxGapS) gaps.push([sinceS, timeS[i]]);
    previous = i;
    measured++;
  }
  if (previous < timeS.length - 1) gaps.push([timeS[Math.max(0, previous)], timeS.at(-1)!]);
  const medianSigmaDeg = median(sigmaDeg), hasSigma = !Number.isNaN(medianSigmaDeg);
  return {
    frames: timeS.length,
    measured,
    durationS: timeS.at(-1)! - timeS[0],
    rateHz: 1 / usualIntervalS(timeS),
    statuses: Object.fromEntries(statuses),
    planes: Object.fromEntries(planes),
    medianSigmaDeg: hasSigma ? medianSigmaDeg : null,
    highSigmaDeg: hasSigma ? quantile(sigmaDeg, 0.95) : null,
    medianUncertaintyDeg: series.uncertaintyDeg ? median(series.uncertaintyDeg) : null,
    gaps,
  };
}
