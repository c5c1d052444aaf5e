// The actuator's poses in one figure, each labelled with its angle.
import { Buffer } from "node:buffer";
import type { Analysis } from "../analysis/analyze.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { indexAt } from "../analysis/signal.ts";
import { spanOf } from "../analysis/statistics.ts";
import type { Point } from "../core/types.ts";
import { COLORS, rampColor } from "../plot/colors.ts";
import { formatFixed } from "../plot/format.ts";
import type { Plot } from "../plot/plot.ts";
import { keyRows } from "./key-rows.ts";

/** More poses than this hide each other. */
const MOST_POSES = 5;
/** Poses nearer than this share of the range would share a label's place. */
const LEAST_APART = 0.1;
/** The picture's width in the units in which text is 12 high, as in a plot of one column. */
const PICTURE_UNITS = 360;
const TAG = { width: 46, height: 16, offset: 30 };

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
export function pointsAt({ x, y }: NonNullable<AngleSeries["points"]>, row: number): Point[] {
  return x.map((column, point) => [column[row], y[point][row]]);
}

/** The poses as lines through the markers. Null without points or motion. */
export function posesPlot(analysis: Analysis): Plot | null {
  const { points } = analysis.series, rows = poseRows(analysis);
  if (!points || rows.length < 2) return null;
  return {
    x: { label: "x", unit: points.unit },
    y: { label: "y", unit: points.unit, reversed: true },
    equalScale: true,
    series: rows.map((row, order) => ({
      x: points.x.map((column) => column[row]),
      y: points.y.map((column) => column[row]),
      tag: formatFixed(analysis.rawDeg[row], 1, "°"),
      style: "line-dots",
      color: rampColor(order / (rows.length - 1)),
      widthPx: 2,
    })),
  };
}

/** A picture of the poses as SVG, with a line through each pose's markers and its angle at the tip. */
export function posesSvg(
  picture: { jpeg: Uint8Array; width: number; height: number },
  poses: { pointsPx: Point[]; angleDeg: number }[],
): string {
  const scale = PICTURE_UNITS / picture.width,
    size = [PICTURE_UNITS, Math.round(scale * picture.height)];
  const drawn = poses.map(({ pointsPx, angleDeg }) => {
    const points = pointsPx.map((point) => point.map((at) => scale * (at + 0.5)));
    const [before, tip] = points.slice(-2),
      length = Math.hypot(tip[0] - before[0], tip[1] - before[1]);
    const [x, y] = [TAG.width, TAG.height].map((side, axis) => {
      const beyond = tip[axis] + (TAG.offset + side / 4) * (tip[axis] - before[axis]) / length;
      return Math.round(Math.max(side / 2, Math.min(size[axis] - side / 2, beyond)));
    });
    return `<path d="M${
      points.map((point) => point.map((at) => at.toFixed(1))).join("L")
    }" fill="none" stroke="${COLORS.blue}"/>\n` +
      `<rect x="${x - TAG.width / 2}" y="${
        y - TAG.height / 2
      }" width="${TAG.width}" height="${TAG.height}" fill="#ffffff"/>\n` +
      `<text x="${x}" y="${y}" dominant-baseline="central" text-anchor="middle" fill="${COLORS.ink}" ` +
      `style="font-size:12px;font-family:Helvetica, Arial, sans-serif">${
        formatFixed(angleDeg, 1, "°")
      }</text>\n`;
  });
  const box = `width="${size[0]}" height="${size[1]}"`;
  return `<svg ${box} xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 ${
    size.join(" ")
  }">\n` +
    `<image ${box} xlink:href="data:image/jpeg;base64,${
      Buffer.from(picture.jpeg).toString("base64")
    }"/>\n${drawn.join("")}</svg>`;
}
