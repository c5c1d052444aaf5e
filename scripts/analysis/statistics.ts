// Small statistics. All of them pass over NaN and null, which stand for missing values.
import { dot, invertGram, leastSquares } from "./least-squares.ts";

type Values = ArrayLike<number | null>;

/** The mean and spread of some figure over the cycles. */
export interface Spread {
  /** How many values there were. */
  count: number;
  /** Their mean, or null without any. */
  mean: number | null;
  /** Their sample standard deviation, or null with fewer than two. */
  sd: number | null;
  /** The least. */
  min: number | null;
  /** The greatest. */
  max: number | null;
}

/** The slope of a least-squares line. */
export interface Trend {
  /** The change in y for a unit of x. */
  slope: number;
  /** The standard error of the slope. */
  standardError: number;
}

/** The values that are numbers. */
export function present(values: Values): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) kept[count++] = values[i]!;
  }
  return kept.subarray(0, count);
}

/** The value below which `share` of the values lie; NaN without any. */
export function quantile(values: Values, share: number): number {
  const sorted = present(values).sort();
  const position = share * (sorted.length - 1), below = Math.floor(position);
  return sorted[below] + (sorted[Math.ceil(position)] - sorted[below]) * (position - below);
}

/** The middle value; NaN without any. */
export function median(values: Values): number {
  return quantile(values, 0.5);
}

/** The least and the greatest value. */
export function extent(values: Float64Array): [min: number, max: number] {
  let min = Infinity, max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return [min, max];
}

/** From the least value to the greatest. */
export function spanOf(values: Values): number {
  const [min, max] = extent(present(values));
  return max - min;
}

/** The items in rising order, grouped so that each group spans at most `near`. */
export function groupNear<Item>(
  items: Item[],
  valueOf: (item: Item) => number,
  near: number,
): Item[][] {
  const groups: Item[][] = [];
  for (const item of items.toSorted((a, b) => valueOf(a) - valueOf(b))) {
    const last = groups.at(-1);
    if (last && valueOf(item) - valueOf(last[0]) <= near) last.push(item);
    else groups.push([item]);
  }
  return groups;
}

/** The count, mean, standard deviation and extremes. */
export function spreadOf(values: Values): Spread {
  const kept = present(values), count = kept.length;
  if (count === 0) return { count, mean: null, sd: null, min: null, max: null };
  const mean = kept.reduce((sum, value) => sum + value, 0) / count;
  const squares = kept.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const [min, max] = extent(kept);
  return { count, mean, sd: count > 1 ? Math.sqrt(squares / (count - 1)) : null, min, max };
}

/** The least-squares slope of y on x, or null with fewer than three points. */
export function trendOf(x: number[], y: (number | null)[]): Trend | null {
  const xs = x.filter((_, i) => Number.isFinite(y[i])), ys = present(y);
  if (xs.length < 3) return null;
  const meanX = spreadOf(xs).mean!;
  const { coefficients, errors } = leastSquares(xs.map((at) => [1, at - meanX]), ys);
  return { slope: coefficients[1], standardError: errors[1] };
}

/**
 * The least-squares polynomial through points whose x lies within about ±1: its coefficients from
 * the constant up, and the share of the variance of y that it leaves unexplained. A power that adds
 * nothing, as for a signal of two levels, gets 0.
 */
export function fitPolynomial(x: Float64Array, y: Float64Array, degree: number) {
  const size = degree + 1, moments = new Float64Array(2 * size), targets = new Float64Array(size);
  let squares = 0;
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i] + y[i])) continue;
    squares += y[i] * y[i];
    for (let k = 0, power = 1; k <= 2 * degree; k++, power *= x[i]) {
      moments[k] += power;
      if (k < size) targets[k] += power * y[i];
    }
  }
  const gram = Array.from(targets, (_, k) => moments.subarray(k, k + size));
  const coefficients = invertGram(gram).map((row) => dot(row, targets));
  const residual = coefficients.reduce((left, value, k) => left - value * targets[k], squares);
  return { coefficients, unexplained: residual / (squares - targets[0] ** 2 / moments[0]) };
}
