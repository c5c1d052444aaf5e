// Chooses each axis's range before anything is drawn, since thinning needs to know the pixels.
import { extent, ticks } from "npm:d3-array@3.2.5";
import type { PlotAxis } from "./plot.ts";

/** Room for a label of five digits and a space. */
const TICK_SPACING_PX = 50;
/** Keeps a dot at the extreme clear of the frame. */
const MARGIN_SHARE = 0.05;

/** The range of an axis and the pixels that it covers. */
export interface Scale {
  min: number;
  max: number;
  lengthPx: number;
}

/** About how many ticks fit along an axis. */
function tickCount(lengthPx: number): number {
  return Math.max(3, Math.min(9, Math.round(lengthPx / TICK_SPACING_PX)));
}

/** A range that holds every value, with a margin unless the axis gives its own ends. */
export function fitScale(
  axis: PlotAxis,
  columns: ArrayLike<number | null>[],
  lengthPx: number,
): Scale {
  const finite = (value: number | null) => Number.isFinite(value) ? value : null;
  const ends = columns.flatMap((column) => extent(column, finite));
  const [least = 0, most = 1]: (number | undefined)[] = extent(ends);
  const [low, high] = [axis.min ?? least, axis.max ?? most];
  if (!(high - low > 1e-9 * Math.max(1e-3, Math.abs(low)))) {
    return { min: low - 1, max: low + 1, lengthPx };
  }
  const margin = (high - low) * MARGIN_SHARE;
  return { min: axis.min ?? low - margin, max: axis.max ?? high + margin, lengthPx };
}

/** Widens one of two scales until a pixel stands for the same length on both, times `room`. */
export function equalizeScales(scales: Scale[], room = 1): void {
  const perPixel = room *
    Math.max(...scales.map(({ min, max, lengthPx }) => (max - min) / lengthPx));
  for (const scale of scales) {
    const middle = (scale.min + scale.max) / 2, half = perPixel * scale.lengthPx / 2;
    [scale.min, scale.max] = [middle - half, middle + half];
  }
}

/** The round values within a scale at which it is marked. */
export function ticksOf(scale: Scale, { integer, logarithmic }: Partial<PlotAxis> = {}): number[] {
  if (logarithmic) return logarithmicTicks(scale);
  const round: number[] = ticks(scale.min, scale.max, tickCount(scale.lengthPx));
  return integer ? round.filter(Number.isInteger) : round;
}

/** For a scale of logarithms: the finest of decades, 1-2-5 and even steps that has room. */
function logarithmicTicks(scale: Scale): number[] {
  const { min, max, lengthPx } = scale;
  if (max - min < 1) return ticksOf({ min: 10 ** min, max: 10 ** max, lengthPx }).map(Math.log10);
  const factors = max - min > tickCount(lengthPx) / 2 ? [1] : [1, 2, 5];
  return Array.from({ length: Math.ceil(max) - Math.floor(min) + 1 }, (_, i) => Math.floor(min) + i)
    .flatMap((decade) => factors.map((factor) => decade + Math.log10(factor)))
    .filter((tick) => tick >= min && tick <= max);
}
