// Several trials side by side.
import { hasLikeCycles } from "../analysis/analyze.ts";
import { summaryRow } from "../analysis/summary.ts";
import { COLORS, distinctColor } from "../plot/colors.ts";
import type { Content } from "../plot/html.ts";
import { columns, notices, section } from "../plot/parts.ts";
import type { NamedPlot, PagePlot, PlotSeries } from "../plot/plot.ts";
import { filled, type TableColumn, tableFigure } from "../plot/table.ts";
import type { ChainTrial } from "./chains.ts";
import { pairingTable, sharedNotices, trialEntry, trialTables } from "./figure-tables.ts";
import { angleAxis, cyclesPlot, overTime, TIME } from "./plots.ts";
import { chartsOf, type Curve } from "./trial-curves.ts";

/** A trial with its place and its look in the comparison. */
type Compared = ChainTrial & {
  number: number;
  shortName: string;
  style: { label: string; color: string };
};

const WAYS = [{ label: "Up", style: "line" }, { label: "Down", style: "dashed" }] as const;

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
  return shortPaths(trials.map(({ input, source }) => source ?? input)).map((path, i) =>
    path + chains[i]
  );
}

/** Paths without the folders that they all share. */
export function shortPaths(all: string[]): string[] {
  const paths = all.map((path) => path.split(/(?<=[/\\])/));
  const differs = paths[0].findIndex((part, depth) =>
    paths.some((path) => path[depth] !== part || depth === path.length - 1)
  );
  return paths.map((path) =>
    path.slice(differs === 1 && paths[0][0] === "/" ? 0 : differs).join("")
  );
}

/** A chart's curves as series, with the way down dashed. */
export function waySeries(
  curves: Curve[],
  name: string,
  look: Partial<PlotSeries>,
): NamedPlot["series"] {
  return curves.map(({ x, y }, way) => ({
    ...{ x, y, ...look, style: WAYS[way].style },
    name: curves.length > 1 ? `${name}, ${WAYS[way].label.toLowerCase()}` : name,
  }));
}

/** What the legend says of the two ways, if there are two. */
export function wayLegend(curves: Curve[]): PlotSeries[] {
  return curves.length > 1 ? WAYS.map((way) => ({ ...way, x: [], y: [], color: COLORS.ink })) : [];
}

/** The trials' figures and curves, each kind of test by its own. */
export function comparisonSection(all: readonly ChainTrial[]): Content {
  const trials = shortNames(all).map((shortName, i): Compared => {
    const style = { label: `${i + 1}: ${shortName}`, color: distinctColor(i, all.length) };
    return { ...all[i], number: i + 1, shortName, style };
  });
  const entryOf = ({ shortName, analysis }: Compared) => trialEntry(shortName, analysis);
  const cyclic = trials.filter(({ analysis }) => hasLikeCycles(analysis.characterization));
  const others = trials.filter((trial) => !cyclic.includes(trial)), entries = trials.map(entryOf);
  const charts = others.flatMap(({ analysis, style }) =>
    chartsOf(analysis).map((chart) => ({ ...chart, style }))
  );
  // Logs in another unit get a figure of their own.
  const alike = Map.groupBy(charts, ({ name, x, y }) => `${name} ${x.unit} ${y.unit}`);
  const figures = Array.from(alike, ([withUnits, some]) => {
    const [{ name, x, y, curves }] = some,
      isFirst = charts.find((one) => one.name === name) === some[0];
    const series = some.flatMap(({ curves, style }) => waySeries(curves, style.label, style));
    series.push(...wayLegend(curves));
    return { name: isFirst ? name : withUnits, caption: `Each trial's ${name}.`, x, y, series };
  });
  const series = trials.map(({ analysis: one, style }) => ({
    ...overTime(one, one.filteredDeg),
    ...style,
  }));
  const caption = "The filtered angle of each trial.", y = angleAxis(trials[0].analysis);
  return section(
    "Comparison",
    notices(sharedNotices(entries)),
    cyclic.length > 0 && cyclesCompared(cyclic),
    trialTables(others.map(entryOf)),
    columns(figures),
    { name: "angles", caption, x: TIME, y, series },
    pairingTable(entries),
  );
}

function cyclesCompared(trials: Compared[]): Content {
  const rows = trials.map(({ analysis, number, shortName }): Record<string, unknown> => ({
    ...summaryRow(analysis),
    peak_uncertainty_deg: analysis.meanUncertainty.peakDeg,
    range_uncertainty_deg: analysis.meanUncertainty.rangeDeg,
    number,
    input: shortName,
    measured_percent: Math.floor(1000 * analysis.quality.measured / analysis.quality.frames) / 10,
    warnings: analysis.notices.length || null,
  }));
  const cyclePlots = trials.map(({ analysis }) => cyclesPlot(analysis));
  const typical: PagePlot = {
    ...cyclePlots[0],
    caption: "The middle cycle of each trial.",
    series: cyclePlots.flatMap(({ series }, index) =>
      series.length > 0 ? [{ ...series[series.length >> 1], ...trials[index].style }] : []
    ),
  };
  const ranges: PagePlot = {
    name: "ranges",
    caption: "The range of every cycle, in order.",
    x: { label: "Trial", integer: true, min: 0.5, max: trials.at(-1)!.number + 0.5 },
    y: { label: "Range", unit: "°" },
    series: trials.map(({ analysis: { cycles }, number, style: { color } }) => ({
      x: cycles.map((_, i) => number + 0.5 * ((i + 0.5) / cycles.length - 0.5)),
      y: cycles.map(({ rangeDeg }) => rangeDeg),
      style: "dots",
      color,
    })),
  };
  return [
    tableFigure({
      name: "comparison",
      caption:
        "Means over each trial's cycles, with their standard uncertainty u. SD and drift are those of the peak.",
      columns: filled(COLUMNS, rows),
      rows,
      whole: true,
    }),
    typical.series.length > 0 && columns(typical, ranges),
  ];
}
