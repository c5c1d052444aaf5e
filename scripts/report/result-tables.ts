// The headline figures and the tables of one trial.
import { type Analysis, hasLikeCycles } from "../analysis/analyze.ts";
import { spreadOf } from "../analysis/statistics.ts";
import { type CycleFigure, cycleRows, cycleStatistics } from "../analysis/summary.ts";
import { tidied } from "../analysis/result-row.ts";
import { formatFixed, formatUncertain, sensorDigits } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import { headline } from "../plot/parts.ts";
import { type TableColumn, tableFigure } from "../plot/table.ts";
import { TEST_NAMES, testFigures } from "./test-sections.ts";

type Figures = Record<CycleFigure, [label: string, unit: string, digits: number]>;

/** Each figure's name, unit and decimals. */
export function figuresOf({ sensor }: Analysis): Figures {
  const unit = sensor?.log.unit ?? "sensor's unit";
  const digits = sensorDigits(sensor?.hysteresis.map((loop) => loop?.sensorPeak ?? NaN) ?? []);
  return {
    peak_deg: ["Peak", "°", 2],
    rest_deg: ["Rest", "°", 2],
    range_deg: ["Range", "°", 2],
    period_s: ["Period", "s", 3],
    rise_s: ["Rise 10–90%", "s", 3],
    fall_s: ["Fall 90–10%", "s", 3],
    overshoot_percent: ["Overshoot", "%", 1],
    hysteresis_deg: ["Hysteresis", "°", 2],
    hysteresis_percent: ["Hysteresis", "%", 1],
    loop_area: ["Loop area", `°·${unit}`, Math.max(0, digits - 1)],
    sensor_peak: ["Sensor peak", unit, digits],
  };
}

/** The few figures that sum the trial up. */
export function trialHeadline(analysis: Analysis): Content {
  const { cycles, motion, quality, characterization } = analysis;
  const detail = `in ${formatFixed(quality.durationS, 1, " s")}`;
  if (!hasLikeCycles(characterization)) {
    const tiles = testFigures(analysis).map(({ label, figure, unit }) => {
      const [value, uncertainty] = formatUncertain(figure).split(" ± ");
      return { label, value: value + unit, detail: `± ${uncertainty}${unit}` };
    });
    return headline([
      { label: "Test", value: TEST_NAMES[characterization.test!], detail },
      ...tiles,
    ]);
  }
  const statistics = cycleStatistics(analysis), figures = figuresOf(analysis);
  const tile = (figure: CycleFigure) => {
    const [label, unit, digits] = figures[figure], spread = statistics[figure];
    const shown = (value: number | null) => formatFixed(value, digits, unit === "s" ? " s" : unit);
    if (!spread) return [];
    const combined = analysis.uncertaintyDeg && unit === "°" &&
      `± ${shown(spread.uncertainty)} combined`;
    const detail = combined || (spread.sd === null ? "" : `± ${shown(spread.sd)} SD`);
    return [{ label, value: shown(spread.mean), detail }];
  };
  const still = motion === "none" && spreadOf(analysis.rawDeg);
  const kind = { cycles: `${cycles.length}`, step: "One step", none: "None" }[motion];
  const extra = (["hysteresis_percent", "overshoot_percent", "fall_s"] as const)
    .find((figure) => statistics[figure]?.max) ?? "fall_s";
  const tiles = still
    ? [{
      label: "Mean angle",
      value: formatFixed(still.mean, 2, "°"),
      detail: `± ${formatFixed(still.sd, 3, "°")} SD`,
    }]
    : (["peak_deg", "range_deg", "period_s", "rise_s", extra] as const).flatMap(tile);
  return headline([
    {
      label: motion === "cycles" ? "Cycles" : "Motion",
      value: kind,
      detail,
    },
    ...tiles,
  ]);
}

/** The mean, spread and drift of each figure over the cycles. */
export function statisticsTable(analysis: Analysis, name: string): Content {
  const figures = figuresOf(analysis);
  const rows = Object.entries(cycleStatistics(analysis)).map(([figure, { drift, ...spread }]) => {
    const [label, unit, digits] = figures[figure as CycleFigure];
    const trend = { drift_per_cycle: drift?.slope, drift_error: drift?.standardError };
    return { figure: `${label} (${unit})`, ...tidied({ ...spread, ...trend }), digits };
  });
  // The longer the test, the smaller a drift that matters.
  const finer = Math.max(1, Math.round(Math.log10(analysis.cycles.length)));
  type Row = typeof rows[number];
  const column = (key: string, label: string, more = 0): TableColumn<Row> => ({
    key,
    label,
    digits: (row) => row.digits + more,
  });
  return tableFigure({
    name: `${name} summary`,
    caption:
      `Over the cycles. u is the standard uncertainty of the mean${
        analysis.uncertaintyDeg ? "" : ", from the scatter alone"
      }. ` + "Drift is the slope of a straight line through them, with its " +
      "standard error (SE); a drift under twice that may be chance.",
    columns: [
      { key: "figure", label: "Figure" },
      column("mean", "Mean"),
      column("uncertainty", "u", 1),
      column("sd", "SD"),
      column("min", "Min"),
      column("max", "Max"),
      column("drift_per_cycle", "Drift per cycle", finer),
      column("drift_error", "SE", finer),
      { key: "count", label: "Cycles" },
    ],
    rows,
  });
}

/** Every cycle's figures. */
export function cyclesTable(analysis: Analysis, name: string): Content {
  const figures = figuresOf(analysis), rows = cycleRows(analysis);
  const columns = Object.keys(cycleStatistics(analysis)).map((key) => {
    const [label, unit, digits] = figures[key as CycleFigure];
    const isCombined = analysis.uncertaintyDeg && key.endsWith("_deg");
    const uncertaintyKey = isCombined ? key.replace("_deg", "_uncertainty_deg") : undefined;
    return { key, label: `${label.replace(/ \d.*/, "")} (${unit})`, digits, uncertaintyKey };
  });
  const hasGaps = rows.some((row) => row.has_gap);
  return tableFigure({
    name: `${name} cycles`,
    caption: `${analysis.motion === "step" ? "The step" : "Each cycle"}. A dash stands for what ` +
      "the readings do not show.",
    columns: [
      { key: "cycle", label: "Cycle" },
      { key: "start_s", label: "Start (s)", digits: 2 },
      ...columns,
      ...hasGaps ? [{ key: "has_gap", label: "Gap" }] : [],
    ],
    rows: rows.map((row) => ({ ...row, has_gap: row.has_gap ? "yes" : "no" })),
  });
}
