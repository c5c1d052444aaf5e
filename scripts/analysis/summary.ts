// An analysis as rows and JSON: plain objects with the names that the files use.
import { fitLine } from "../math/least-squares.ts";
import { extent, spreadOf } from "../math/statistics.ts";
import { sensorDigits } from "../plot/format.ts";
import { type ResultRow, tidied } from "./result-row.ts";
import { testJson } from "./test-rows.ts";
import type { Analysis } from "./analyze.ts";

export type { ResultRow };

/** The figures that are averaged over the cycles, by their column: name, unit and decimals. */
function cycleFigures({ sensor }: Analysis) {
  const unit = sensor?.log.unit ?? "sensor's unit";
  const digits = sensorDigits(sensor?.hysteresis.map((loop) => loop?.sensorPeak ?? NaN) ?? []);
  return {
    peak_deg: { label: "Peak", unit: "°", digits: 2 },
    rest_deg: { label: "Rest", unit: "°", digits: 2 },
    range_deg: { label: "Range", unit: "°", digits: 2 },
    period_s: { label: "Period", unit: "s", digits: 3 },
    rise_s: { label: "Rise 10–90%", unit: "s", digits: 3 },
    fall_s: { label: "Fall 90–10%", unit: "s", digits: 3 },
    overshoot_percent: { label: "Overshoot", unit: "%", digits: 1 },
    hysteresis_deg: { label: "Hysteresis", unit: "°", digits: 2 },
    hysteresis_percent: { label: "Hysteresis", unit: "%", digits: 1 },
    loop_area: { label: "Loop area", unit: `°·${unit}`, digits: Math.max(0, digits - 1) },
    sensor_peak: { label: "Sensor peak", unit, digits },
  };
}

/**
 * One plain object for each cycle, with its hysteresis where there is a sensor.
 *
 * @example
 * ```ts
 * import { analyzeAngles } from "./analyze.ts";
 * import { readAngleSeries } from "./read-angle-series.ts";
 *
 * const analysis = analyzeAngles(await readAngleSeries("tests/fixtures/analysis/angles.csv"));
 * console.table(cycleRows(analysis), ["peak_deg", "rise_s"]);
 * ```
 */
export function cycleRows({ cycles, cycleUncertainties, sensor }: Analysis): ResultRow[] {
  return cycles.map((cycle, index) => {
    const loop = sensor?.hysteresis[index], uncertainty = cycleUncertainties[index];
    return tidied({
      cycle: cycle.number,
      start_s: cycle.startS,
      end_s: cycle.endS,
      peak_time_s: cycle.peakS,
      peak_deg: cycle.peakDeg,
      rest_deg: cycle.restDeg,
      range_deg: cycle.rangeDeg,
      period_s: cycle.periodS,
      rise_s: cycle.riseS,
      fall_s: cycle.fallS,
      overshoot_percent: cycle.overshootPercent,
      ...sensor && {
        hysteresis_deg: loop?.widthDeg,
        hysteresis_percent: loop?.percent,
        loop_area: loop?.area,
        sensor_peak: loop?.sensorPeak,
      },
      has_gap: cycle.hasGap,
      peak_uncertainty_deg: uncertainty.peakDeg,
      rest_uncertainty_deg: uncertainty.restDeg,
      range_uncertainty_deg: uncertainty.rangeDeg,
      ...sensor && { hysteresis_uncertainty_deg: uncertainty.hysteresisDeg },
    });
  });
}

/** The mean with its uncertainty, the spread and the drift, of every figure that some cycle has. */
export function cycleStatistics(analysis: Analysis) {
  const rows = cycleRows(analysis), numbers = analysis.cycles.map(({ number }) => number);
  const { peakDeg, restDeg, rangeDeg, hysteresisDeg } = analysis.meanUncertainty;
  const meanRangeDeg = spreadOf(analysis.cycles.map(({ rangeDeg }) => rangeDeg)).mean;
  const carried: Record<string, number | null> = {
    peak_deg: peakDeg,
    rest_deg: restDeg,
    range_deg: rangeDeg,
    hysteresis_deg: hysteresisDeg,
    hysteresis_percent: hysteresisDeg && meanRangeDeg && 100 * hysteresisDeg / meanRangeDeg,
  };
  return Object.fromEntries(
    Object.entries(cycleFigures(analysis)).flatMap(([column, figure]) => {
      const values = rows.map((row) => row[column] as number | null), spread = spreadOf(values);
      if (spread.count === 0) return [];
      const uncertainty = carried[column] ?? (spread.sd && spread.sd / Math.sqrt(spread.count));
      const drift = fitLine(numbers, values);
      const trend = { drift_per_cycle: drift?.slope, drift_error: drift?.standardError };
      const row = tidied({ ...spread, uncertainty, ...trend });
      return [[column, { ...figure, ...spread, uncertainty, drift, row }]];
    }),
  );
}

/**
 * A trial as one flat row, for comparing it with others. Its figures are means over the cycles.
 *
 * @example
 * ```ts
 * import { analyzeAngles } from "./analyze.ts";
 * import { readAngleSeries } from "./read-angle-series.ts";
 *
 * const analysis = analyzeAngles(await readAngleSeries("tests/fixtures/analysis/angles.csv"));
 * const { cycles, peak_deg, peak_sd_deg } = summaryRow(analysis);
 * ```
 */
export function summaryRow(analysis: Analysis): ResultRow {
  const { quality, sensor } = analysis, statistics = cycleStatistics(analysis);
  const [minDeg, maxDeg] = extent(analysis.filteredDeg);
  return tidied({
    frames: quality.frames,
    measured: quality.measured,
    duration_s: quality.durationS,
    median_sigma_deg: quality.medianSigmaDeg,
    motion: analysis.motion,
    min_deg: minDeg,
    max_deg: maxDeg,
    cycles: analysis.cycles.length,
    peak_deg: statistics.peak_deg?.mean,
    peak_sd_deg: statistics.peak_deg?.sd,
    peak_drift_deg_per_cycle: statistics.peak_deg?.drift?.slope,
    rest_deg: statistics.rest_deg?.mean,
    range_deg: statistics.range_deg?.mean,
    period_s: statistics.period_s?.mean,
    rise_s: statistics.rise_s?.mean,
    fall_s: statistics.fall_s?.mean,
    overshoot_percent: statistics.overshoot_percent?.mean,
    ...sensor && { lag_s: sensor.lagS, hysteresis_percent: statistics.hysteresis_percent?.mean },
  });
}

/** The figures that `report --json` prints of one chain. */
export function analysisJson(analysis: Analysis): Record<string, unknown> {
  const { quality, sensor } = analysis;
  const { mean, sd, min, max } = spreadOf(analysis.filteredDeg);
  const statistics = Object.entries(cycleStatistics(analysis)).map(([key, { row }]) => [key, row]);
  return {
    ...tidied({
      angle: analysis.angle,
      zero_deg: analysis.zeroDeg,
      cutoff_hz: analysis.cutoffHz,
      max_gap_s: analysis.maxGapS,
      min_range_deg: analysis.minRangeDeg,
      frames: quality.frames,
      measured: quality.measured,
      duration_s: quality.durationS,
      median_sigma_deg: quality.medianSigmaDeg,
      median_uncertainty_deg: quality.medianUncertaintyDeg,
      noise_deg: analysis.noiseDeg,
      mean_deg: mean,
      sd_deg: sd,
      min_deg: min,
      max_deg: max,
      motion: analysis.motion,
      direction: analysis.direction,
    }),
    statuses: quality.statuses,
    planes: quality.planes,
    ...sensor && tidied({
      lag_s: sensor.lagS,
      delay_s: sensor.delayS?.value,
      delay_uncertainty_s: sensor.delayS?.uncertainty,
      lag_estimated: sensor.estimated,
      lag_ambiguous: sensor.rivalLagsS.length > 0,
      correlation: sensor.correlation,
      sensor_label: sensor.log.label,
      sensor_unit: sensor.log.unit,
    }),
    statistics: Object.fromEntries(statistics),
    cycles: cycleRows(analysis),
    ...testJson(analysis.characterization),
  };
}
