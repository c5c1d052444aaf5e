// Leaves out the points that would not change the picture, so that a million rows draw quickly.
import type { PlotSeries } from "./plot.ts";
import type { Scale } from "./scale.ts";

/** A point to draw, or a break in the line. */
export type Drawn = [x: number, y: number] | null;

/** Series up to this long are drawn point by point. */
const DRAWN_IN_FULL = 3000;
/** Finer than the pixels, so that no seam shows between two columns. */
const COLUMNS_PER_PIXEL = 1.5;

const isNumber = (value: number | null): value is number => Number.isFinite(value);

/** The points of a series that are worth drawing. Every peak is among them. */
export function thinSeries(series: PlotSeries, xScale: Scale, yScale: Scale): Drawn[] {
  const { x, y, style } = series;
  if (x.length <= DRAWN_IN_FULL) {
    return Array.from(x, (at, i): Drawn => {
      const value = y[i];
      return isNumber(at) && isNumber(value) ? [at, value] : null;
    });
  }
  return style !== "dots" && isAscending(x)
    ? extremesByColumn(series, xScale)
    : newGround(series, xScale, yScale);
}

function isAscending(values: ArrayLike<number | null>): boolean {
  let last = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!isNumber(value)) continue;
    if (value < last) return false;
    last = value;
  }
  return true;
}

/** The first, lowest, highest and last point of each column of pixels. */
function extremesByColumn({ x, y }: PlotSeries, { min, max, lengthPx }: Scale): Drawn[] {
  const columnsPerUnit = lengthPx * COLUMNS_PER_PIXEL / (max - min);
  const drawn: Drawn[] = [];
  let column = NaN, first = -1, low = 0, high = 0, last = 0, broken = false;
  const flush = () => {
    if (first < 0) return;
    for (const i of new Set([first, Math.min(low, high), Math.max(low, high), last])) {
      drawn.push([x[i]!, y[i]!]);
    }
  };
  for (let i = 0; i < x.length; i++) {
    const at = x[i], value = y[i];
    if (!isNumber(at) || !isNumber(value)) {
      broken = true;
      continue;
    }
    const here = Math.floor((Math.min(Math.max(at, min), max) - min) * columnsPerUnit);
    if (here !== column) {
      flush();
      if (broken) drawn.push(null);
      column = here;
      first = low = high = i;
    }
    if (value < y[low]!) low = i;
    if (value > y[high]!) high = i;
    last = i;
    broken = false;
  }
  flush();
  return drawn;
}

/** For paths and clouds: only the steps that reach a pixel which nothing has reached before. */
function newGround({ x, y, style }: PlotSeries, xScale: Scale, yScale: Scale): Drawn[] {
  const cellPx = style === "dots" ? 2.5 : 1.5;
  const [across, up] = [xScale, yScale].map(({ lengthPx }) => Math.ceil(lengthPx / cellPx));
  const cellOf = (value: number, { min, max }: Scale, cells: number) =>
    Math.min(cells - 1, Math.max(0, Math.floor((value - min) / (max - min) * cells)));
  const reached = new Uint8Array(across * up);
  const drawn: Drawn[] = [];
  let previous = -1, previousCell = -1, lastDrawn = -1;
  for (let i = 0; i < x.length; i++) {
    const at = x[i], value = y[i];
    if (!isNumber(at) || !isNumber(value)) {
      previous = previousCell = -1;
      continue;
    }
    const cell = cellOf(value, yScale, up) * across + cellOf(at, xScale, across);
    if (cell === previousCell) continue;
    if (!reached[cell]) {
      reached[cell] = 1;
      if (style !== "dots" && (previous < 0 || previous !== lastDrawn)) {
        drawn.push(null);
        if (previous >= 0) drawn.push([x[previous]!, y[previous]!]);
      }
      drawn.push([at, value]);
      lastDrawn = i;
    }
    previous = i;
    previousCell = cell;
  }
  return drawn;
}

/** Gaps as bands at least a pixel wide, with those that touch merged. */
export function thinGaps(
  gaps: readonly (readonly [number, number])[],
  { min, max, lengthPx }: Scale,
): [number, number][] {
  const pixel = (max - min) / lengthPx;
  const bands: [number, number][] = [];
  for (const [from, to] of gaps.toSorted((a, b) => a[0] - b[0])) {
    if (to < min || from > max) continue;
    const start = Math.max(min, from), end = Math.min(max, Math.max(to, start + pixel));
    const last = bands.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else bands.push([start, end]);
  }
  return bands;
}

/** The outline of each unbroken stretch of a band along a rising x, by its extremes in each column. */
export function thinBand(
  x: ArrayLike<number | null>,
  [low, high]: ArrayLike<number | null>[],
  { min, max, lengthPx }: Scale,
): [number, number][][] {
  const stretches: [x: number, low: number, high: number][][] = [];
  for (let i = 0, broken = true; i < x.length; i++) {
    const at = x[i], bottom = low[i], top = high[i], last = stretches.at(-1)?.at(-1);
    if (!isNumber(at) || !isNumber(bottom) || !isNumber(top)) {
      broken = true;
      continue;
    }
    if (last && (at - last[0]) * lengthPx * COLUMNS_PER_PIXEL < max - min) {
      [last[1], last[2]] = [Math.min(last[1], bottom), Math.max(last[2], top)];
    } else if (broken) stretches.push([[at, bottom, top]]);
    else stretches.at(-1)!.push([at, bottom, top]);
    broken = false;
  }
  return stretches.map((columns) => [
    ...columns.map(([at, bottom]): [number, number] => [at, bottom]),
    ...columns.toReversed().map(([at, , top]): [number, number] => [at, top]),
  ]);
}
