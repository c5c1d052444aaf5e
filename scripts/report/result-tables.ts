// The headline figures and the tables of one trial.
import { type Analysis, hasLikeCycles } from "../analysis/analyze.ts";
import { spreadOf } from "../math/statistics.ts";
import { cycleRows, cycleStatistics } from "../analysis/summary.ts";
import { formatFixed, formatUncertain } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import { headline } from "../plot/parts.ts";
import { type TableColumn, tableFigure } from "../plot/table.ts";
import { TEST_NAMES, testFigures } from "./test-sections.ts";

/** The few figures that sum the trial up. */
export function trialHeadline(analysis: Analysis): Content {
  const { cycles, motion, quality, characterization } = analysis;
  const detail = `in ${formatFixed(quality.durationS, 1, " s")}`;
  if (!hasLikeCycles(characterization)) {
    const tiles = testFigures(analysis).map(({ label, figure, unit }) => {
      const [value, uncertainty] = formatUncertain(figure).split(" ± ");
      return { label, value: value + unit, detail: `± ${uncertainty}${unit}` };
    });
    const test = { label: "Test", value: TEST_NAMES[characterization.test!], detail };
    return headline([test, ...tiles]);
  }
  const statistics = cycleStatistics(analysis);
  const tile = (column: string) => {
    if (!statistics[column]) return [];
    const { label, unit, digits, ...spread } = statistics[column];
    const shown = (value: number | null) => formatFixed(value, digits, unit === "s" ? " s" : unit);
    const combined = analysis.uncertaintyDeg && unit === "°" &&
      `± ${shown(spread.uncertainty)} combined`;
    const detail = combined || (spread.sd === null ? "" : `± ${shown(spread.sd)} SD`);
    return [{ label, value: shown(spread.mean), detail }];
  };
  const still = motion === "none" && spreadOf(analysis.rawDeg);
  const kind = { cycles: `${cycles.length}`, step: "One step", none: "None" }[motion];
  const extra = ["hysteresis_percent", "overshoot_percent"]
    .find((figure) => statistics[figure]?.max) ?? "fall_s";
  const tiles = still
    ? [{
      label: "Mean angle",
      value: formatFixed(still.mean, 2, "°"),
      detail: `± ${formatFixed(still.sd, 3, "°")} SD`,
    }]
    : ["peak_deg", "range_deg", "period_s", "rise_s", extra].flatMap(tile);
  const label = motion === "cycles" ? "Cycles" : "Motion";
  return headline([{ label, value: kind, detail }, ...tiles]);
}

/** The mean, spread and drift of each figure over the cycles. */
export function statisticsTable(analysis: Analysis, name: string): Content {
  const rows = Object.values(cycleStatistics(analysis))
    .map(({ label, unit, digits, row }) => ({ figure: `${label} (${unit})`, ...row, digits }));
  // The longer the test, the smaller a drift that matters.
  const finer = Math.max(1, Math.round(Math.log10(analysis.cycles.length)));
  type Row = typeof rows[number];
  const column = (key: string, label: string, more = 0): TableColumn<Row> => ({
    key,
    label,
    digits: (row) => row.digits + more,
  });
  const scope = analysis.uncertaintyDeg ? "" : ", from the scatter alone";
  return tableFigure({
    name: `${name} summary`,
    caption:
      `Over the cycles. u is the standard uncertainty of the mean${scope}. Drift is the slope of a straight line through them, with its ` +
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
  const rows = cycleRows(analysis), figures = Object.entries(cycleStatistics(analysis));
  const columns = figures.map(([key, { label, unit, digits }]) => {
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
