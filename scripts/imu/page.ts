// The page of a converted export: head, gaze and acceleration over time.

import { basename, resolve } from "node:path";
import { COLORS } from "../plot/colors.ts";
import { formatFixed } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import { renderPage } from "../plot/page.ts";
import { facts, headline, notices, plotFigure, section } from "../plot/parts.ts";
import type { PlotAxis, PlotSeries } from "../plot/plot.ts";
import { tableFigure } from "../plot/table.ts";
import type { GazeAreasSummary } from "./areas/gaze-on-areas.ts";
import { describeStatuses, type NeonExportSummary, type NeonStretch } from "./summary.ts";
import type { Quantity, Traces } from "./trace.ts";

interface Figure {
  title: string;
  y: PlotAxis;
  caption: string;
  lines: [quantity: Quantity, label: string, color: string][];
  /** A larger step is the angle wrapping round, and is not drawn. */
  maxStep?: number;
}

/** An angle that wraps more often is drawn as dots: lines would fill the plot from edge to edge. */
const MOST_LINE_BREAKS = 10;
/** Each dot is an element of the page, and takes the plotting library about 10 kB to draw. */
const MOST_DOTS = 1000;

const FIGURES: Figure[] = [{
  title: "Elevation",
  y: { label: "Elevation", unit: "°" },
  caption: "Above the horizon is positive. The scene camera looks 12° below the head's heading.",
  lines: [["gazeElevation", "Gaze", COLORS.red], ["headElevation", "Head", COLORS.blue]],
}, {
  title: "Azimuth",
  y: { label: "Azimuth", unit: "°" },
  caption: "To the left is positive. 0° is magnetic north, if the IMU was calibrated.",
  lines: [["gazeAzimuth", "Gaze", COLORS.red], ["headAzimuth", "Head", COLORS.blue]],
  maxStep: 180,
}, {
  title: "Acceleration",
  y: { label: "Acceleration", unit: "g" },
  caption: "In the world, with gravity in it: at rest it is 1 g upwards.",
  lines: [
    ["east", "East (x)", COLORS.orange],
    ["north", "North (y)", COLORS.green],
    ["up", "Up (z)", COLORS.purple],
  ],
}];

function asDots(x: number[], y: number[]): PlotSeries {
  const filled = [...y.keys()].filter((index) => !Number.isNaN(y[index]));
  // An odd step takes the first and the second extreme of a slice in turn.
  const step = Math.ceil(filled.length / MOST_DOTS) | 1;
  const kept = filled.filter((_, place) => place % step === 0);
  return { x: kept.map((at) => x[at]), y: kept.map((at) => y[at]), style: "dots", widthPx: 3 };
}

async function plotSection(figure: Figure, traces: Traces, summary: NeonExportSummary) {
  const seriesOf = (isFlagged: boolean): PlotSeries[] =>
    figure.lines.map(([quantity, label, color]): PlotSeries => {
      const { x, y } = traces(quantity, isFlagged).points(figure.maxStep);
      const isLine = !figure.maxStep || y.filter(Number.isNaN).length <= MOST_LINE_BREAKS;
      return { label, color, ...isLine ? { x, y, widthPx: 1.2 } : asDots(x, y) };
    }).filter(({ x }) => x.length > 0);
  const flagged = seriesOf(true).map((series, index) => ({
    ...series,
    label: index === 0 ? "Flagged" : undefined,
    color: COLORS.grey,
  }));
  const plot = {
    x: { label: "Time", unit: "s", min: 0, max: summary.durationS || 1 },
    y: figure.y,
    series: [...seriesOf(false), ...flagged],
    gaps: summary.gaps.map(({ fromS, toS }) => [fromS, toS] as const),
  };
  const name = figure.title.toLowerCase();
  return section(figure.title, await plotFigure(plot, { name, caption: figure.caption }));
}

function dwellSection(areas: GazeAreasSummary): Content {
  const hasRegions = areas.dwells.some(({ region }) => region !== "");
  return section(
    "Areas of interest",
    tableFigure({
      name: "dwell",
      caption: "Dwell time on each area. The IMU carried the pose while no marker was in view.",
      columns: [
        { key: "scene", label: "Scene" },
        { key: "area", label: "Area" },
        ...hasRegions ? [{ key: "region", label: "Region" }] : [],
        { key: "dwellS", label: "Dwell [s]", digits: 2 },
        { key: "withoutMarkersS", label: "Of that, without markers [s]", digits: 2 },
        { key: "visits", label: "Visits" },
      ],
      rows: areas.dwells,
    }),
    facts([
      ["On no area", formatFixed(areas.noAreaS, 2, " s")],
      ["Cannot be told", formatFixed(areas.unknownS, 2, " s")],
      ["Frames with a pose", `${areas.framesWithPose} of ${areas.frames}`],
    ]),
  );
}

function stretchTile(label: string, stretches: NeonStretch[]) {
  const totalS = stretches.reduce((sum, { fromS, toS }) => sum + toS - fromS, 0);
  const detail = stretches.length > 0 ? formatFixed(totalS, 1, " s in all") : undefined;
  return { label, value: String(stretches.length), detail };
}

/** One self-contained HTML document. */
export async function renderNeonPage(
  summary: NeonExportSummary,
  traces: Traces,
  warnings: string[],
): Promise<string> {
  const plots: Content[] = [];
  for (const figure of FIGURES) plots.push(await plotSection(figure, traces, summary));
  const start = new Date(Number(summary.startNs / 1_000_000n)).toISOString();
  return renderPage({
    title: "Head and gaze in the world",
    subtitle: basename(resolve(summary.folder)),
    body: [
      headline([
        { label: "Duration", value: formatFixed(summary.durationS, 1, " s") },
        stretchTile("Gaps in the IMU", summary.gaps),
        stretchTile("Stretches against gravity", summary.gravityConflicts),
      ]),
      notices(warnings),
      plots,
      summary.areas && dwellSection(summary.areas),
      section(
        "Data",
        facts([
          ["Time 0", `${start.replace("T", " ").replace("Z", " UTC")} (${summary.startNs} ns)`],
          ...summary.tables.map((table): [string, string] => [table.file, describeStatuses(table)]),
          ["Grey lines", "Flagged rows: against gravity, or with the glasses not worn"],
        ]),
      ),
    ],
  });
}
