// Small linear least-squares problems. They are solved by the normal equations, as the library's
// SVD of a long design matrix doubled the time of an analysis.
import { pseudoInverse } from "npm:ml-matrix@6.15.1";

/** A singular value of the normal equations below this share of the largest is rounding error. */
const LEAST_SINGULAR_SHARE = 1e-12;

/** Scaled to a unit diagonal first, so that no unknown's unit decides whether it counts. */
export function invertGram(gram: number[][]): number[][] {
  const scales = gram.map((row, k) => row[k] > 0 ? row[k] ** -0.5 : 0);
  const scaled = (rows: number[][]) =>
    rows.map((row, i) => row.map((value, j) => value * scales[i] * scales[j]));
  return scaled(pseudoInverse(scaled(gram), LEAST_SINGULAR_SHARE).to2DArray());
}

/** The sum of the products of two lists' entries. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** A linear model fitted to readings. */
export interface LinearFit {
  coefficients: number[];
  /** The weights with which a coefficient is a sum of the readings. */
  weightsOf(coefficient: number): number[];
  /** The sum of the squared residuals. */
  squares: number;
  /** The coefficients' standard errors, from the residuals. */
  errors: number[];
}

/** Fits y as a sum of basis functions. `design` has a row of their values for each reading. */
export function leastSquares(design: number[][], y: ArrayLike<number>): LinearFit {
  const basis = design[0].map((_, k) => design.map((row) => row[k]));
  const inverse = invertGram(basis.map((a) => basis.map((b) => dot(a, b))));
  const targets = basis.map((column) => dot(column, y));
  const coefficients = inverse.map((row) => dot(row, targets));
  const squares = design.reduce((sum, row, i) => sum + (y[i] - dot(row, coefficients)) ** 2, 0);
  const variance = squares / (design.length - basis.length);
  const errors = inverse.map((row, k) => Math.sqrt(variance * row[k]));
  const weightsOf = (k: number) => design.map((row) => dot(inverse[k], row));
  return { coefficients, weightsOf, squares, errors };
}

/** The least-squares line through the points that have a y, with its slope's standard error. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number | null>) {
  const design: number[][] = [], known: number[] = [];
  for (let i = 0; i < x.length; i++) {
    if (!Number.isFinite(y[i])) continue;
    design.push([1, x[i] - x[0]]);
    known.push(y[i]!);
  }
  if (known.length < 3) return null;
  const fit = leastSquares(design, known);
  return { slope: fit.coefficients[1], standardError: fit.errors[1] };
}

/**
 * The least-squares polynomial through points whose x lies within about ±1: its coefficients from
 * the constant up, and the share of the variance of y that it leaves unexplained.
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
  const gram = Array.from(targets, (_, k) => [...moments.subarray(k, k + size)]);
  const coefficients = invertGram(gram).map((row) => dot(row, targets));
  const residual = coefficients.reduce((left, value, k) => left - value * targets[k], squares);
  return { coefficients, unexplained: residual / (squares - targets[0] ** 2 / moments[0]) };
}

/** Lagrange's weights of the `count` nodes nearest to `at`, which lies among them; 0 for the rest. */
export function interpolationWeights(nodes: number[], at: number, count: number): number[] {
  const nearest = nodes.map((_, i) => i).sort((a, b) =>
    Math.abs(nodes[a] - at) - Math.abs(nodes[b] - at)
  );
  const around = [nearest.find((i) => nodes[i] <= at), nearest.find((i) => nodes[i] > at)];
  const used = [...new Set([...around.filter((i) => i !== undefined), ...nearest])].slice(0, count);
  return nodes.map((node, i) =>
    used.includes(i)
      ? used.reduce(
        (weight, j) => j === i ? weight : weight * (at - nodes[j]) / (node - nodes[j]),
        1,
      )
      : 0
  );
}
