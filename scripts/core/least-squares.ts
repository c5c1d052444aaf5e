import { solve_eight } from "../../core-wasm/pkg/core.js";

/** Eight unknowns and their covariance. */
export interface Solution {
  values: Float64Array;
  covariance: Float64Array;
}

/** Solves weighted equations of eight coefficients and a right-hand side each, laid end to end. */
export function solveEight(equations: number[]): Solution | null {
  const result = solve_eight(new Float64Array(equations));
  if (result.length === 0 || !result.every(Number.isFinite)) return null;
  return { values: result.subarray(0, 8), covariance: result.subarray(8) };
}
