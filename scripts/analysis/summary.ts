// An analysis as rows and JSON: plain objects with the names that the files use.
import { fitLine } from "../math/least-squares.ts";
import { extent, spreadOf } from "../math/statistics.ts";
import { type Analysis, hasLikeCycles } from "./analyze.ts";
import { kindOf } from "./characterize.ts";
import { CYCLE_FIGURES, type CycleUncertainty } from "./cycles.ts";
import { columnOf, type ResultRow, toRow, uncertaintyColumn } from "./result-row.ts";
import { testJson } from "./test-rows.ts";

export type { ResultRow };

/** The figures of a cycle, of which the last four need a sensor. */
function cycleKeys({ sensor }: Analysis): (keyof CycleUncertainty)[] {
  return Object.keys(CYCLE_FIGURES).slice(0, sensor ? undefined : -4) as (keyof CycleUncertainty)[];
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
export function cycleRows(analysis: Analysis): ResultRow[] {
  const { cycles, cycleUncertainties, sensor } = analysis;
  const doubts = cycleKeys(analysis).map((key) => [uncertaintyColumn(columnOf(key)), key] as const);
  return cycles.map(({ number, startS, endS, peakS, halfRiseS: _, hasGap, ...figures }, index) => {
    const { widthDeg, percent, area, sensorPeak } = sensor?.hysteresis[index] ?? {};
    return toRow({
      ...{ cycle: number, startS, endS, peakTimeS: peakS, ...figures },
      ...sensor &&
        { hysteresisDeg: widthDeg, hysteresisPercent: percent, loopArea: area, sensorPeak },
      hasGap,
      ...Object.fromEntries(
        doubts.map(([column, key]) => [column, cycleUncertainties[index][key]]),
      ),
    });
  });
}

/** The mean with its uncertainty, the spread and the drift, of every figure that some cycle has. */
export function cycleStatistics(analysis: Analysis) {
  const rows = cycleRows(analysis), numbers = analysis.cycles.map(({ number }) => number);
  return Object.fromEntries(
    cycleKeys(analysis).flatMap((key) => {
      const column = columnOf(key), values = rows.map((row) => row[column] as number | null);
      const spread = { ...spreadOf(values), uncertainty: analysis.meanUncertainty[key] };
      const drift = fitLine(numbers, values);
      const row = toRow({
        ...spread,
        driftPerCycle: drift?.slope,
        driftError: drift?.standardError,
      });
      return spread.count > 0 ? [[column, { key, ...spread, drift, row }]] : [];
    }),
  );
}

/**
 * A trial as one flat row, for comparing it with others. Its figures are means over the cycles,
 * or else those of its staircase or sweep.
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
  const { quality, sensor, characterization } = analysis, { curve, bandwidthHz } = characterization;
  const isCyclic = hasLikeCycles(characterization),
    statistics = isCyclic ? cycleStatistics(analysis) : {};
  const means = ["rest_deg", "range_deg", "period_s", "rise_s", "fall_s", "overshoot_percent"];
  const [minDeg, maxDeg] = extent(analysis.filteredDeg);
  return toRow({
    frames: quality.frames,
    measured: quality.measured,
    duration_s: quality.durationS,
    median_sigma_deg: quality.medianSigmaDeg,
    motion: analysis.motion,
    min_deg: minDeg,
    max_deg: maxDeg,
    cycles: isCyclic ? analysis.cycles.length : null,
    peak_deg: statistics.peak_deg?.mean,
    peak_sd_deg: statistics.peak_deg?.sd,
    peak_drift_deg_per_cycle: statistics.peak_deg?.drift?.slope,
    ...Object.fromEntries(means.map((column) => [column, statistics[column]?.mean])),
    ...sensor && {
      lag_s: sensor.lagS,
      hysteresis_percent: curve?.hysteresisPercent?.value ?? statistics.hysteresis_percent?.mean,
    },
    ...curve && { sensitivity: curve.sensitivity?.value, dead_band: curve.deadBand?.value },
    ...bandwidthHz && { bandwidth_hz: bandwidthHz.value },
    test_kind: kindOf(characterization),
  });
}

/** The figures that `report --json` prints of one chain. */
export function analysisJson(analysis: Analysis): Record<string, unknown> {
  const { angle, flipped, zeroDeg, cutoffHz, maxGapS, minRangeDeg, noiseDeg, sensor } = analysis;
  const { frames, measured, durationS, medianSigmaDeg, medianUncertaintyDeg } = analysis.quality;
  const { motion, direction, testGiven, characterization, quality: { statuses, planes } } =
    analysis;
  const { mean: meanDeg, sd: sdDeg, min: minDeg, max: maxDeg } = spreadOf(analysis.filteredDeg);
  const statistics = Object.entries(cycleStatistics(analysis)).map(([key, { row }]) => [key, row]);
  return {
    ...toRow({ angle, flipped, zeroDeg, cutoffHz, maxGapS, minRangeDeg }),
    ...toRow({ frames, measured, durationS, medianSigmaDeg, medianUncertaintyDeg, noiseDeg }),
    ...toRow({ meanDeg, sdDeg, minDeg, maxDeg, motion, direction, statuses, planes }),
    ...toRow({ testKind: kindOf(characterization), testGiven }),
    ...sensor && toRow({
      lagS: sensor.lagS,
      lagUncertaintyS: sensor.estimated ? sensor.lagUncertaintyS : null,
      delayS: sensor.delayS,
      lagEstimated: sensor.estimated,
      lagAmbiguous: sensor.rivalLagsS.length > 0,
      correlation: sensor.correlation,
      sensorFile: sensor.log.name,
      sensorLabel: sensor.log.label,
      sensorUnit: sensor.log.unit,
    }, ["delayS"]),
    statistics: Object.fromEntries(statistics),
    cycles: cycleRows(analysis),
    ...testJson(characterization),
  };
}
