// Small linear least-squares problems, by the normal equations.

/** A pivot below this share of the first is rounding error: its unknown adds nothing. */
const LEAST_PIVOT = 1e-10;

/** The inverse of a Gram matrix by Gauss-Jordan, with zeros for the unknowns that add nothing. */
export function invertGram(gram: ArrayLike<number>[]): number[][] {
  const size = gram.length;
  const rows = gram.map((row, k) => [...Array.from(row), ...gram.map((_, j) => Number(j === k))]);
  const used = rows.map((pivot, k) => {
    if (!(pivot[k] > LEAST_PIVOT * gram[0][0])) return false;
    for (const row of rows) {
      const factor = row[k] / pivot[k];
      if (row !== pivot) pivot.forEach((value, column) => row[column] -= factor * value);
    }
    return true;
  });
  return rows.map((row, k) => row.slice(size).map((value) => used[k] ? value / row[k] : 0));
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
  /** The covariance of the coefficients, for readings of unit variance. */
  inverseGram: number[][];
  /** The sum of the squared residuals. */
  squares: number;
  /** The coefficients' standard errors, from the residuals. */
  errors: number[];
}

/** Fits y as a sum of basis functions. `design` has a row of their values for each reading. */
export function leastSquares(design: number[][], y: ArrayLike<number>): LinearFit {
  const basis = design[0].map((_, k) => design.map((row) => row[k]));
  const inverseGram = invertGram(basis.map((a) => basis.map((b) => dot(a, b))));
  const targets = basis.map((column) => dot(column, y));
  const coefficients = inverseGram.map((row) => dot(row, targets));
  const squares = design.reduce((sum, row, i) => sum + (y[i] - dot(row, coefficients)) ** 2, 0);
  const variance = squares / (design.length - basis.length);
  const errors = inverseGram.map((row, k) => Math.sqrt(variance * row[k]));
  return { coefficients, inverseGram, squares, errors };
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
