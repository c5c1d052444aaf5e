import { toSignal } from "../math/signal.ts";
import { extent, median } from "../math/statistics.ts";
import { option } from "../option-name.ts";
import type { AnalysisOptions } from "./analyze.ts";
import { angleColumn } from "./angle-kinds.ts";
import type { AngleSeries } from "./angle-series.ts";
import { signOfPeaks } from "./cycles.ts";
import { filterSignal } from "./low-pass.ts";
import { estimateNoise, SPIKE_SIGMAS, withoutSpikes } from "./noise.ts";
import { qualityNotices } from "./notices.ts";
import { qualityOf } from "./quality.ts";
import { segment } from "./segments.ts";
import { ifMeasured } from "./series-columns.ts";
import { steadyErrorOf } from "./steady-error.ts";
import { CHANCE_SIGMAS } from "./uncertain.ts";
import { withoutRepeats } from "./without-repeats.ts";

/** A lone reading is a spike if it leaps by this much, and by ten times the noise. */
const LEAST_SPIKE_DEG = 2;
/** A smaller move is never a cycle. */
const LEAST_SWING_DEG = 0.5;

/** The chosen angle of one chain: cleaned, filtered and segmented. */
export function prepareAngle(series: AngleSeries, options: AnalysisOptions, flipped: boolean) {
  const { angle: kind = "bend", minRangeDeg, direction } = options, side = flipped ? -1 : 1;
  const column = angleColumn(series, kind), valuesDeg = column.valuesDeg.map((deg) => side * deg);
  const shown = toSignal(series.timeS, valuesDeg, options.maxGapS);
  const quality = qualityOf(series, shown.maxGapS), notices = qualityNotices(quality);
  const sigmaDeg = Math.abs(column.gain) * quality.medianSigmaDeg! || 0;
  const repeats = withoutRepeats(shown, sigmaDeg), all = repeats?.filled ?? shown;
  if (repeats) {
    notices.push(
      "The video repeats frames, so its readings move in steps. The filtered angle and the " +
        `velocity leave out ${all.values.length - repeats.readings.values.length} repeats.`,
    );
  }
  const noiseDeg = estimateNoise(repeats?.readings ?? all);
  // Compression repeats a still picture exactly, which hides the noise that motion brings out.
  const noise = Math.max(noiseDeg, sigmaDeg / 2);
  const least = options.cutoffHz === Infinity
    ? Infinity
    : Math.max(LEAST_SPIKE_DEG, SPIKE_SIGMAS * noise);
  const { signal: raw, spikesS } = withoutSpikes(all, least);
  if (spikesS.length > 0) {
    notices.push(
      "Readings that leap away for one frame were left out of the filtered angle: " +
        `${spikesS.length}, the first at ${spikesS[0].toFixed(2)} s. To keep them, ` +
        `turn the filter off with ${option("cutoffHz")}.`,
    );
  }
  const filtered = filterSignal(raw, options.cutoffHz, noise),
    [min, max] = extent(filtered.smooth.values);
  const uncertaintyDeg = kind === "tip"
    ? series.tipUncertaintyDeg
    : ifMeasured(series.uncertaintyDeg?.map((bendDeg) => Math.abs(column.gain) * bendDeg));
  const doubtDeg = median(uncertaintyDeg ?? []), isWithinDoubt = max - min < doubtDeg;
  if (!minRangeDeg && max - min > LEAST_SWING_DEG && max - min < CHANCE_SIGMAS * doubtDeg) {
    notices.push(
      `The angle moves by only ${(max - min).toFixed(1)}°, beside an uncertainty of ` +
        `${doubtDeg.toFixed(1)}°, so a rigid part could read like this.` +
        (isWithinDoubt ? ` To count its cycles all the same, give ${option("minRangeDeg")}.` : ""),
    );
  }
  const spacing = all.values.length / (repeats?.readings ?? all).values.length;
  // With a cutoff of the user's choice, the figures are those of the filtered curve alone.
  const trace = { ...filtered, raw: options.cutoffHz ? filtered.smooth : raw, spacing };
  const angle = segment(trace, isWithinDoubt ? Infinity : LEAST_SWING_DEG, minRangeDeg);
  const bendSign = direction && angle.strokes.length !== 1
    ? direction === "increasing" ? side : -side
    : signOfPeaks(angle, side * column.straightDeg);
  const steady = kind === "tip"
    ? steadyErrorOf({ ...series, uncertaintyDeg }, valuesDeg, 1)
    : steadyErrorOf(series, valuesDeg, column.gain);
  const readings = { valuesDeg, uncertaintyDeg, noiseDeg, quality };
  return { angle, filtered, bendSign, steady, notices, ...readings };
}
