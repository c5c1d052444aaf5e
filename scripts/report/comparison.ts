// Several trials side by side.
import { summaryRow } from "../analysis/summary.ts";
import { seriesColor } from "../plot/colors.ts";
import type { Content } from "../plot/html.ts";
import { columns, section } from "../plot/parts.ts";
import type { Plot } from "../plot/plot.ts";
import { type TableColumn, tableFigure } from "../plot/table.ts";
import type { ChainTrial } from "./chains.ts";
import { angleAxis, cyclesPlot, overTime } from "./plots.ts";
import { type Draw, drawInPage } from "./trial-sections.ts";

/** More lines than colours cannot be told apart. */
const OVERLAID_TRIALS = 8;

const COLUMNS: TableColumn[] = [
  { key: "number", label: "No." },
  { key: "input", label: "Trial" },
  { key: "measured_percent", label: "Measured (%)", digits: 1 },
  { key: "cycles", label: "Cycles" },
  { key: "peak_deg", label: "Peak (°)", digits: 2 },
  { key: "peak_uncertainty_deg", label: "u (°)", digits: 2 },
  { key: "peak_sd_deg", label: "SD (°)", digits: 2 },
  { key: "peak_drift_deg_per_cycle", label: "Drift (°/cycle)", digits: 3 },
  { key: "range_deg", label: "Range (°)", digits: 2 },
  { key: "range_uncertainty_deg", label: "u (°)", digits: 2 },
  { key: "period_s", label: "Period (s)", digits: 3 },
  { key: "rise_s", label: "Rise (s)", digits: 3 },
  { key: "fall_s", label: "Fall (s)", digits: 3 },
  { key: "overshoot_percent", label: "Overshoot (%)", digits: 1 },
  { key: "hysteresis_percent", label: "Hysteresis (%)", digits: 1 },
  { key: "warnings", label: "Warnings" },
];

/** The names without the folders that they all share; for the chains of one input, without that. */
export function shortNames(trials: readonly ChainTrial[]): string[] {
  const chains = trials.map(({ name, input }) => name.slice(input.length));
  if (trials.every(({ input, leads }, i) => input === trials[0].input && leads === (i === 0))) {
    return chains.map((chain, i) => chain.replace(", ", "") || trials[i].name);
  }
  const paths = trials.map(({ input }) => input.split(/(?<=[/\\])/));
  const differs = paths[0].findIndex((part, depth) =>
    paths.some((path) => path[depth] !== part || depth === path.length - 1)
  );
  const cut = differs === 1 && paths[0][0] === "/" ? 0 : differs;
  return paths.map((path, i) => path.slice(cut).join("") + chains[i]);
}

/** A table of the trials' means, and their plots overlaid. */
export async function comparisonSection(
  trials: readonly ChainTrial[],
  draw: Draw = drawInPage(),
): Promise<Content> {
  const names = shortNames(trials), y = angleAxis(trials[0].analysis);
  const rows = trials.map(({ analysis }, index): Record<string, unknown> => ({
    ...summaryRow(analysis),
    peak_uncertainty_deg: analysis.meanUncertainty.peakDeg,
    range_uncertainty_deg: analysis.meanUncertainty.rangeDeg,
    number: index + 1,
    input: names[index],
    measured_percent: Math.floor(1000 * analysis.quality.measured / analysis.quality.frames) / 10,
    warnings: analysis.notices.length || null,
  }));
  const overlaid = trials.slice(0, OVERLAID_TRIALS).map(({ analysis }, index) => ({
    analysis,
    style: { label: `${index + 1}: ${names[index]}`, color: seriesColor(index) },
  }));
  const which = overlaid.length < trials.length
    ? `the first ${overlaid.length} trials`
    : "each trial";
  const overTimePlot: Plot = {
    x: { label: "Time", unit: "s" },
    y,
    series: overlaid.map(({ analysis, style }) => ({
      ...overTime(analysis, analysis.filteredDeg),
      ...style,
    })),
  };
  const cyclePlots = overlaid.map(({ analysis }) => cyclesPlot(analysis));
  const typical: Plot = {
    ...cyclePlots[0],
    series: cyclePlots.flatMap(({ series }, index) =>
      series.length > 0 ? [{ ...series[series.length >> 1], ...overlaid[index].style }] : []
    ),
  };
  const ranges: Plot = {
    x: { label: "Trial", integer: true, min: 0.5, max: trials.length + 0.5 },
    y: { label: "Range", unit: "°" },
    series: trials.map(({ analysis: { cycles } }, index) => ({
      x: cycles.map((_, i) => index + 1 + 0.5 * ((i + 0.5) / cycles.length - 0.5)),
      y: cycles.map(({ rangeDeg }) => rangeDeg),
      style: "dots",
    })),
  };
  return section(
    "Comparison",
    tableFigure({
      name: "comparison",
      caption:
        "Means over each trial's cycles, with their standard uncertainty u. SD and drift are those of the peak.",
      columns: COLUMNS.filter(({ key }) => rows.some((row) => (row[key] ?? null) !== null)),
      rows,
    }),
    await draw(overTimePlot, "angles", `The filtered angle of ${which}.`),
    typical.series.length > 0 && columns(
      await draw(typical, "cycles", `The middle cycle of ${which}.`, "half"),
      await draw(ranges, "ranges", "The range of every cycle, in order.", "half"),
    ),
  );
}
