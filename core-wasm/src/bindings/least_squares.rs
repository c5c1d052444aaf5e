//! One linear least-squares step over a homography's eight terms.

use nalgebra::{SMatrix, SVector};
use wasm_bindgen::prelude::*;

/// Each equation is eight coefficients and a right-hand side, already weighted. Returns the
/// solution and then its covariance, or nothing if the equations do not fix it.
#[wasm_bindgen]
pub fn solve_eight(equations: &[f64]) -> Vec<f64> {
    let rows = equations
        .as_chunks::<9>()
        .0
        .iter()
        .map(|row| SVector::from(*row));
    let sums: SMatrix<f64, 9, 9> = rows.map(|row| row * row.transpose()).sum();
    let Some(factors) = sums.fixed_view::<8, 8>(0, 0).into_owned().cholesky() else {
        return Vec::new();
    };
    let covariance = factors.inverse();
    (covariance * sums.fixed_view::<8, 1>(0, 8))
        .iter()
        .chain(&covariance)
        .copied()
        .collect()
}
