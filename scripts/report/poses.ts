// The actuator's poses in one figure, each labelled with its angle.
import type { Analysis } from "../analysis/analyze.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { indexAt } from "../math/signal.ts";
import { spanOf } from "../math/statistics.ts";
import type { Point } from "../core/types.ts";
import { option } from "../option-name.ts";
import { COLORS, rampColor } from "../plot/colors.ts";
import { formatFixed } from "../plot/format.ts";
import type { PagePlot, Plot, PlotSeries } from "../plot/plot.ts";
import { keyRows } from "./key-rows.ts";
import { overTime } from "./plots.ts";

type Points = NonNullable<AngleSeries["points"]>;

/** More poses than this hide each other. */
const MOST_POSES = 5;
/** Poses nearer than this share of the range look alike. */
const LEAST_APART = 0.1;
/** The picture's width in the units in which text is 12 high, as in a plot of one column. */
const PICTURE_UNITS = 360;
const LEGEND_UNITS = 20;
const TEXT_STYLE = `font-size:12px;font-family:Helvetica, Arial, sans-serif;fill:${COLORS.ink}`;
const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';

/** The rows to show: a staircase's levels one way, or else even steps of angle up to the first peak. */
export function poseRows(analysis: Analysis): number[] {
  const { rawDeg, series: { timeS }, characterization: { test, levels }, cycles } = analysis;
  if (cycles.length === 0) return [];
  const { rest, peak } = keyRows(analysis);
  const candidates = test === "staircase"
    ? levels.filter(({ direction }) => direction === levels[0].direction).map(({ fromS }) =>
      indexAt(timeS, fromS)
    )
    : Array.from({ length: peak - rest + 1 }, (_, i) => rest + i);
  const seen = candidates.filter((row) => Number.isFinite(rawDeg[row]));
  if (seen.length < 2) return [];
  const rangeDeg = spanOf(seen.map((row) => rawDeg[row]));
  const leastDeg = seen.reduce((least, row) => Math.min(least, rawDeg[row]), Infinity);
  const rows: number[] = [];
  for (let pose = 0; pose < MOST_POSES; pose++) {
    const off = (row: number) =>
      Math.abs(rawDeg[row] - leastDeg - rangeDeg * pose / (MOST_POSES - 1));
    const row = seen.reduce((best, one) => off(one) < off(best) ? one : best);
    if (!(rawDeg[row] - rawDeg[rows.at(-1)!] < LEAST_APART * rangeDeg)) rows.push(row);
  }
  return analysis.direction === "increasing" ? rows : rows.reverse();
}

/** The markers' places in one row. */
export function pointsAt({ x, y }: Points, row: number): Point[] {
  return x.map((column, point) => [column[row], y[point][row]]);
}

/** The poses as lines through the markers. Null without points or motion. */
export function posesPlot(analysis: Analysis): PagePlot | null {
  const { points } = analysis.series, rows = poseRows(analysis);
  if (!points || rows.length < 2) return null;
  const poses = rows.map((row, order) => ({
    ...poseLine(points, row, rampColor(order / (rows.length - 1))),
    label: formatFixed(analysis.rawDeg[row], 1, "°"),
  }));
  const caption = "The markers in several poses, each with its angle.";
  return { name: "poses", caption, ...planePlot(points.unit, poses) };
}

/** The path of the last marker, with the poses at rest and at the first peak. Null without points. */
export function pathPlot(analysis: Analysis): PagePlot | null {
  const { series: { points }, cycles } = analysis, { rest, peak } = keyRows(analysis);
  if (!points) return null;
  const [x, y] = [points.x, points.y].map((columns) => overTime(analysis, columns.at(-1)!).y);
  const series = [
    { label: "Path of the tip", x, y, color: COLORS.blue },
    { label: "At rest", ...poseLine(points, rest, COLORS.grey) },
    ...cycles.length > 0 ? [{ label: "First peak", ...poseLine(points, peak, COLORS.red) }] : [],
  ];
  const caption = points.unit === "mm"
    ? "The path of the last marker, in the plane of bending."
    : "The path of the last marker in the picture, with its perspective. For millimetres, " +
      `measure with ${option("scale")}, ${option("referenceSizeMm")} or ${option("markerSizeMm")}.`;
  return { name: "tip path", caption, ...planePlot(points.unit, series) };
}

function poseLine(points: Points, row: number, color: string): PlotSeries {
  const [x, y] = [points.x, points.y].map((columns) => columns.map((column) => column[row]));
  return { x, y, style: "line-dots", color, widthPx: 2 };
}

/** Lines in a plane, with y down as in the picture. */
export function planePlot(unit: string, series: PlotSeries[]): Plot {
  const y = { label: "y", unit, reversed: true };
  return { x: { label: "x", unit }, y, equalScale: true, series };
}

/** A picture of the poses as SVG, with a line through each pose's markers, and their angles above. */
export function posesSvg(
  picture: { jpeg: Uint8Array; width: number; height: number },
  poses: { pointsPx: Point[]; angleDeg: number }[],
): string {
  const scale = PICTURE_UNITS / picture.width, height = Math.round(scale * picture.height);
  const drawn = poses.map(({ pointsPx, angleDeg }, order) => {
    const place = ([x, y]: Point) => [scale * (x + 0.5), LEGEND_UNITS + scale * (y + 0.5)];
    const path = pointsPx.map((point) => place(point).map((at) => at.toFixed(1))).join("L");
    const left = 2 + order * PICTURE_UNITS / MOST_POSES,
      color = rampColor(order / (poses.length - 1));
    return `<path d="M${left},10h12M${path}" fill="none" stroke="${color}" stroke-width="2"/>\n` +
      `<text x="${left + 16}" y="14" style="${TEXT_STYLE}">${
        formatFixed(angleDeg, 1, "°")
      }</text>\n`;
  });
  const source = `xlink:href="data:image/jpeg;base64,${picture.jpeg.toBase64()}"`;
  const image =
    `<image y="${LEGEND_UNITS}" width="${PICTURE_UNITS}" height="${height}" ${source}/>`;
  const [across, down] = [PICTURE_UNITS, LEGEND_UNITS + height];
  return `<svg width="${across}" height="${down}" ${NAMESPACES} viewBox="0 0 ${across} ${down}">\n` +
    `${image}\n${drawn.join("")}</svg>`;
}
