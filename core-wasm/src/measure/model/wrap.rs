//! How a marker that is not flat misleads the homography that is fitted to it.
//!
//! Seen from aside, a sag moves each point of the pattern by a quadratic in its place. The fit takes
//! up what it can of that, by least squares over the pattern's edges.

use nalgebra::{SMatrix, Vector2};

use super::mark::{POINTS, REACH};
use crate::measure::outline::Matrix8;
use crate::measure::plane::fit::movement_by_terms;
use crate::refine::pattern::Pattern;

/// How the four points of a `Mark` follow a movement of u², uv and v², each along u and then v.
pub type WrapBasis = SMatrix<f64, 8, 6>;

pub fn wrap_basis(pattern: &Pattern) -> WrapBasis {
    /// Gauss's two points, which are exact for the cubics along an edge.
    const SAMPLES: [f64; 2] = [0.211_324_865, 0.788_675_135];
    let cells = pattern.cells;
    let is_white = |column: usize, row: usize| {
        [column, row].iter().any(|i| !(1..=cells).contains(i))
            || pattern.is_white(column - 1, row - 1)
    };
    let (mut hessian, mut right) = (Matrix8::zeros(), WrapBasis::zeros());
    for (axis, line, cell) in (0..2).flat_map(|axis| {
        (0..=cells).flat_map(move |line| (1..=cells).map(move |cell| (axis, line, cell)))
    }) {
        let side = |line: usize| {
            if axis == 0 {
                is_white(line, cell)
            } else {
                is_white(cell, line)
            }
        };
        for along in SAMPLES.into_iter().filter(|_| side(line) != side(line + 1)) {
            let mut point = Vector2::repeat(cell as f64 - 1.0 + along);
            point[axis] = line as f64;
            let [u, v] = (point * 2.0 / cells as f64).add_scalar(-1.0).into();
            let terms = movement_by_terms(Vector2::new(u, v)).row(axis).transpose();
            hessian += terms * terms.transpose();
            for (monomial, value) in [u * u, u * v, v * v].into_iter().enumerate() {
                right
                    .column_mut(2 * monomial + axis)
                    .axpy(value, &terms, 1.0);
            }
        }
    }
    let by_terms = Matrix8::from_fn(|row, term| {
        movement_by_terms(Vector2::from(POINTS[row / 2]) * REACH)[(row % 2, term)]
    });
    hessian
        .try_inverse()
        .map_or_else(WrapBasis::zeros, |inverse| by_terms * inverse * right)
}
