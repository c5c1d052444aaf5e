//! Projective maps of the plane.

use nalgebra::{Matrix3, SMatrix, SVector, Vector2};
use serde::{Deserialize, Serialize};

use super::Point;
use crate::solve::{Equations, Loss, Stop, minimise_dense};

/// Nine numbers, row by row.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Homography(pub [f64; 9]);

/// The first eight numbers. Fixing the ninth at 1 is safe after normalising: it is zero only if the
/// points' own centroid lies on the horizon.
type Parameters = SVector<f64, 8>;

/// Below this, a pivot or determinant in normalised coordinates means points on one line.
const DEGENERATE: f64 = 1e-11;
/// The map is not divided by a last number this small: its origin is on the horizon.
const LEAST_SCALE: f64 = 1e-9;

impl Homography {
    /// The map that takes `from` closest to `to`, by least squares on the distances in `to`.
    ///
    /// `None` for fewer than four pairs, or points that fix no map, such as three of four on a
    /// line. It is scaled so that the last number is ±1 and the divisor is positive among `from`.
    pub fn fit(from: &[Point], to: &[Point]) -> Option<Self> {
        Self::estimate(from, to, from.len() > 4)
    }

    /// The normalised direct linear transform (DLT) alone. It allocates nothing, and is as good as
    /// `fit` where the points are at much the same depth.
    pub fn dlt(from: &[Point], to: &[Point]) -> Option<Self> {
        Self::estimate(from, to, false)
    }

    fn estimate(from: &[Point], to: &[Point], refines: bool) -> Option<Self> {
        if from.len() != to.len() || from.len() < 4 {
            return None;
        }
        let (source, target) = (Self::normalising(from)?, Self::normalising(to)?);
        let pairs = (from.iter().zip(to)).map(|(&a, &b)| (source.apply(a), target.apply(b)));
        let linear = solve_dlt(pairs.clone())?;
        let refined = refines.then(|| refine(linear, &pairs)).flatten();
        let normalised = Self::from_parameters(&refined.unwrap_or(linear));
        if normalised.matrix().determinant().abs() < DEGENERATE {
            return None;
        }
        let map = source.then(&normalised).then(&target.inverse()?);
        let last = map.0[8].abs();
        let scale = if last > LEAST_SCALE { last } else { 1.0 };
        Self(map.0.map(|value| value / scale)).finite()
    }

    #[inline]
    pub fn apply(&self, [x, y]: Point) -> Point {
        let h = &self.0;
        let w = self.divisor([x, y]);
        [
            (h[0] * x + h[1] * y + h[2]) / w,
            (h[3] * x + h[4] * y + h[5]) / w,
        ]
    }

    /// The third homogeneous coordinate, which changes sign at the horizon.
    #[inline]
    pub(super) fn divisor(&self, [x, y]: Point) -> f64 {
        self.0[6] * x + self.0[7] * y + self.0[8]
    }

    /// The exact matrix inverse, not rescaled, so that divisors keep their sign.
    pub fn inverse(&self) -> Option<Self> {
        Self::from_matrix(&self.matrix().try_inverse()?).finite()
    }

    /// This map, followed by `next`.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        Self::from_matrix(&(next.matrix() * self.matrix()))
    }

    pub fn matrix(&self) -> Matrix3<f64> {
        Matrix3::from_row_slice(&self.0)
    }

    fn from_matrix(matrix: &Matrix3<f64>) -> Self {
        Self(std::array::from_fn(|i| matrix[(i / 3, i % 3)]))
    }

    fn from_parameters(p: &Parameters) -> Self {
        Self([p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], 1.0])
    }

    fn finite(self) -> Option<Self> {
        self.0.iter().all(|value| value.is_finite()).then_some(self)
    }

    /// Hartley's conditioning: the centroid to the origin, and an RMS radius of √2.
    fn normalising(points: &[Point]) -> Option<Self> {
        let count = points.len() as f64;
        let mean = |axis: usize| points.iter().map(|p| p[axis]).sum::<f64>() / count;
        let (x, y) = (mean(0), mean(1));
        let square = |p: &Point| (p[0] - x).powi(2) + (p[1] - y).powi(2);
        let s = (2.0 * count / points.iter().map(square).sum::<f64>()).sqrt();
        Self([s, 0.0, -s * x, 0.0, s, -s * y, 0.0, 0.0, 1.0]).finite()
    }
}

/// The DLT's two equations for a pair of points. Over the divisor, they are the map's Jacobian.
fn dlt_rows([x, y]: Point, [u, v]: Point) -> [[f64; 8]; 2] {
    [
        [x, y, 1.0, 0.0, 0.0, 0.0, -u * x, -u * y],
        [0.0, 0.0, 0.0, x, y, 1.0, -v * x, -v * y],
    ]
}

fn solve_dlt(pairs: impl Iterator<Item = (Point, Point)>) -> Option<Parameters> {
    let (mut matrix, mut right) = (SMatrix::<f64, 8, 8>::zeros(), Parameters::zeros());
    for (from, to) in pairs {
        for (row, value) in dlt_rows(from, to).map(Parameters::from).iter().zip(to) {
            matrix.syger(1.0, row, row, 1.0);
            right += row * value;
        }
    }
    let factors = matrix.cholesky()?;
    let least_pivot = factors.l_dirty().diagonal().min().powi(2);
    (least_pivot > DEGENERATE * matrix[(2, 2)]).then(|| factors.solve(&right))
}

/// Minimises the true distances, which the DLT weighs by the divisor.
fn refine(
    start: Parameters,
    pairs: &(impl Iterator<Item = (Point, Point)> + Clone),
) -> Option<Parameters> {
    let residuals = |parameters: &Parameters, equations: &mut Equations| {
        let map = Homography::from_parameters(parameters);
        for (from, to) in pairs.clone() {
            let (mapped, scale) = (map.apply(from), map.divisor(from).recip());
            let [u, v] = dlt_rows(from, mapped);
            let columns: [_; 8] = std::array::from_fn(|i| Vector2::new(u[i], v[i]) * scale);
            let residual = Vector2::from(mapped) - Vector2::from(to);
            equations.add_dense(&residual, &[], &columns, Loss::Squared);
        }
        Some(())
    };
    let step = |from: &Parameters, step: &[f64]| Some(from + Parameters::from_column_slice(step));
    let found = minimise_dense(start, 8, residuals, step, Stop::default()).ok()?;
    Some(found.frames[0])
}
