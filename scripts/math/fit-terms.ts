// Non-linear least squares over a few named terms, each with a normal prior about 0.
import { dot, invertGram } from "./least-squares.ts";

/** What is fitted. */
export interface Problem<Term extends string> {
  /** What the terms leave unexplained; exactly 0 where a reading does not count. */
  residuals(terms: Record<Term, number>): Float64Array;
  /** The standard deviation of each term's prior. */
  sizes: Record<Term, number>;
  /** The terms that cannot be negative. */
  positive: Term[];
  /** No variance of the residuals is believed to be smaller. */
  leastVariance: number;
}

const MOST_STEPS = 30;
/** The step of the derivatives, for terms of about 0.1: wide enough to reach across a kink. */
const NUDGE = 0.002;

/** The mean square of the residuals. */
export function varianceOf<Term extends string>(
  problem: Problem<Term>,
  terms: Record<Term, number>,
): number {
  const left = problem.residuals(terms);
  return dot(left, left) / left.length;
}

/** Gauss-Newton with step halving, over the terms that are `free`. */
export function fitTerms<Term extends string>(
  problem: Problem<Term>,
  terms: Record<Term, number>,
  free: Term[],
): Record<Term, number> {
  let left = problem.residuals(terms);
  for (let step = 0, gain = 1; step < MOST_STEPS && gain > 0.1; step++) {
    const from = terms, variance = dot(left, left) / left.length + problem.leastVariance;
    const chiSquared = (tried: typeof terms, errors: Float64Array) => {
      const priors = free.map((term) => tried[term] / problem.sizes[term]);
      return dot(errors, errors) / variance + dot(priors, priors);
    };
    const before = chiSquared(from, left);
    const to = linearised(problem, from, free, left)(free, variance).terms;
    gain = 0;
    for (let share = 1; share > 0.01 && !(gain > 0); share /= 3) {
      const tried = { ...from };
      for (const term of free) tried[term] += share * (to[term] - from[term]);
      const errors = problem.residuals(tried);
      gain = before - chiSquared(tried, errors);
      if (gain > 0) [terms, left] = [tried, errors];
    }
  }
  return terms;
}

/** The solver of the problem as it is near `terms`: for some of the `free`, with the others at 0. */
export function linearised<Term extends string>(
  problem: Problem<Term>,
  terms: Record<Term, number>,
  free: Term[],
  left: Float64Array = problem.residuals(terms),
) {
  const target = left.slice();
  const columns = free.map((term) => {
    const moved = problem.residuals({ ...terms, [term]: terms[term] + NUDGE });
    const column = left.map((value, i) => value && moved[i] && (value - moved[i]) / NUDGE);
    column.forEach((slope, i) => target[i] += slope * terms[term]);
    return column;
  });
  const gram = columns.map((a) => columns.map((b) => dot(a, b)));
  const targets = columns.map((column) => dot(column, target));
  type Solution = Record<"terms" | "errors", typeof terms>;
  return function solve(some: Term[], variance: number, positive = problem.positive): Solution {
    const at = some.map((term) => free.indexOf(term));
    const prior = (i: number) => variance / problem.sizes[free[i]] ** 2;
    const inverse = invertGram(at.map((i) => at.map((j) => gram[i][j] + (i === j ? prior(i) : 0))));
    const found = { ...terms }, errors = { ...terms };
    for (const term of free) {
      const k = some.indexOf(term);
      found[term] = k < 0 ? 0 : dot(inverse[k], at.map((i) => targets[i]));
      errors[term] = k < 0 ? 0 : Math.sqrt(variance * inverse[k][k]);
    }
    const [worst] = positive.filter((term) => found[term] < 0)
      .sort((a, b) => found[a] / errors[a] - found[b] / errors[b]);
    return worst
      ? solve(some.filter((term) => term !== worst), variance)
      : { terms: found, errors };
  };
}
