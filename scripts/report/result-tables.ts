// The headline figures and the tables of one trial.
import type { Analysis } from "../analysis/analyze.ts";
import { uncertaintyColumn } from "../analysis/result-row.ts";
import { spreadOf } from "../math/statistics.ts";
import { cycleRows, cycleStatistics } from "../analysis/summary.ts";
import { formatFixed, formatUncertain } from "../plot/format.ts";
import { counted } from "../formats/counted.ts";
import { type Content, html } from "../plot/html.ts";
import { headline } from "../plot/parts.ts";
import { type TableColumn, tableFigure } from "../plot/table.ts";
import { option } from "../option-name.ts";
import {
  cycleFigure,
  type NamedFigure,
  scopeOf,
  spaced,
  testName,
  trialFigures,
} from "./trial-figures.ts";

/** These stand in the tables only. */
const MINOR_FIGURE = /^(rest|fall|overshoot|loop|sensor)_|hysteresis_deg$/;
const MOST_TILES = 5;

/** The few figures that sum a trial up. */
export function chiefFigures(analysis: Analysis): NamedFigure[] {
  return trialFigures(analysis).filter(({ key }) => !MINOR_FIGURE.test(key)).slice(0, MOST_TILES);
}

/** What the trial was taken for, and its chief figures. */
export function trialHeadline(analysis: Analysis): Content {
  const { cycles, motion, quality, characterization, testGiven } = analysis;
  const tiles = chiefFigures(analysis).map((figure) => {
    const [value, uncertainty] = formatUncertain(figure).split(" ± "), unit = spaced(figure.unit);
    return { label: figure.label, value: value + unit, detail: `± ${uncertainty}${unit}` };
  });
  if (motion === "none") {
    const { mean, sd } = spreadOf(analysis.rawDeg);
    tiles.push({
      label: "Mean angle",
      value: formatFixed(mean, 2, "°"),
      detail: `± ${formatFixed(sd, 3, "°")} SD`,
    });
  }
  const repeats = motion === "step" ? "one step " : `${counted(cycles.length, "cycle")} `;
  const count = characterization.test === "step-and-hold" || testName(analysis) === "cycles"
    ? repeats
    : "";
  const test = {
    label: testGiven ? "Analysed as" : "Taken for",
    value: testName(analysis),
    detail: `${count}in ${formatFixed(quality.durationS, 1, " s")}`,
  };
  const aside = `After ± stands the standard uncertainty${scopeOf(analysis)}. ${
    option("test")
  } overrules the kind of test.`;
  return [headline([test, ...tiles]), html`<p class="aside">${aside}</p>`];
}

/** The mean, spread and drift of each figure over the cycles. */
export function statisticsTable(analysis: Analysis, name: string): Content {
  const rows = Object.values(cycleStatistics(analysis)).map(({ key, row }) => {
    const { label, unit, digits } = cycleFigure(analysis, key);
    return { figure: `${label} (${unit})`, ...row, digits };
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
        scopeOf(analysis)
      }. Drift is the slope of a straight line through them, with its ` +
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
  const columns = figures.map(([key, figure]) => {
    const { label, unit, digits } = cycleFigure(analysis, figure.key);
    const isCombined = analysis.uncertaintyDeg && key.endsWith("_deg");
    const uncertaintyKey = isCombined ? uncertaintyColumn(key) : undefined;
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
