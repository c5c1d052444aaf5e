//! Projective maps of the plane. Nothing here allocates, so it may run for every marker.

use nalgebra::{Matrix3, SMatrix, SVector};

use super::Point;

/// Nine numbers, row by row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Homography(pub [f64; 9]);

type Parameters = SVector<f64, 8>;

/// Below this, a pivot or determinant in normalised coordinates means points on one line.
const DEGENERATE: f64 = 1e-11;
const MAX_REFINEMENTS: usize = 20;

impl Homography {
    /// The map that takes `from` closest to `to`, by least squares on the distances in `to`.
    ///
    /// `None` for fewer than four pairs, or points that fix no map, such as three of four on a
    /// line. It is scaled so that the last number is ±1 and the divisor is positive among `from`.
    pub fn fit(from: &[Point], to: &[Point]) -> Option<Self> {
        if from.len() != to.len() || from.len() < 4 {
            return None;
        }
        let (source, target) = (Self::normalising(from)?, Self::normalising(to)?);
        let pairs = from
            .iter()
            .zip(to)
            .map(|(&a, &b)| (source.apply(a), target.apply(b)));
        let normalised = Self::from_parameters(&refine(linear_fit(pairs.clone())?, &pairs));
        if normalised.determinant().abs() < DEGENERATE {
            return None;
        }
        let map = source.then(&normalised).then(&target.inverse()?);
        let scale = if map.0[8].abs() > 1e-9 {
            map.0[8].abs()
        } else {
            1.0
        };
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
    fn divisor(&self, [x, y]: Point) -> f64 {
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

    fn determinant(&self) -> f64 {
        self.matrix().determinant()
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
        let spread: f64 = points
            .iter()
            .map(|p| (p[0] - x).powi(2) + (p[1] - y).powi(2))
            .sum();
        let s = (2.0 * count / spread).sqrt();
        Self([s, 0.0, -s * x, 0.0, s, -s * y, 0.0, 0.0, 1.0]).finite()
    }
}

/// Normal equations in the first eight numbers. Fixing the ninth is safe after normalising:
/// it is zero only if the points' own centroid lies on the horizon.
#[derive(Default)]
struct NormalEquations {
    matrix: SMatrix<f64, 8, 8>,
    right: Parameters,
}

impl NormalEquations {
    fn add(&mut self, [x, y]: Point, [u, v]: Point, scale: f64, values: Point) {
        let rows = [
            [x, y, 1.0, 0.0, 0.0, 0.0, -u * x, -u * y],
            [0.0, 0.0, 0.0, x, y, 1.0, -v * x, -v * y],
        ];
        for (row, value) in rows.into_iter().zip(values) {
            let row = Parameters::from(row) * scale;
            self.matrix.syger(1.0, &row, &row, 1.0);
            self.right += row * value;
        }
    }

    fn solve(&self) -> Option<Parameters> {
        let factors = self.matrix.cholesky()?;
        let least_pivot = factors.l_dirty().diagonal().min().powi(2);
        (least_pivot > DEGENERATE * self.matrix[(2, 2)]).then(|| factors.solve(&self.right))
    }
}

fn linear_fit(pairs: impl Iterator<Item = (Point, Point)>) -> Option<Parameters> {
    let mut equations = NormalEquations::default();
    for (from, to) in pairs {
        equations.add(from, to, 1.0, to);
    }
    equations.solve()
}

/// Gauss-Newton on the true distances, which the linear fit weighs by the divisor.
fn refine(start: Parameters, pairs: &(impl Iterator<Item = (Point, Point)> + Clone)) -> Parameters {
    let (mut best, mut least_cost, mut trial) = (start, f64::INFINITY, start);
    for _ in 0..MAX_REFINEMENTS {
        let map = Homography::from_parameters(&trial);
        let mut equations = NormalEquations::default();
        let mut cost = 0.0;
        for (from, to) in pairs.clone() {
            let mapped = map.apply(from);
            let error = [to[0] - mapped[0], to[1] - mapped[1]];
            cost += error[0].powi(2) + error[1].powi(2);
            equations.add(from, mapped, 1.0 / map.divisor(from), error);
        }
        if cost.is_nan() || cost >= least_cost {
            break;
        }
        (best, least_cost) = (trial, cost);
        match equations.solve() {
            Some(step) if step.amax() > 1e-12 => trial += step,
            _ => break,
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    const QUAD: [Point; 4] = [
        [4010.0, 3020.0],
        [4090.0, 3025.0],
        [4070.0, 3060.0],
        [4020.0, 3065.0],
    ];

    fn assert_near(a: Point, b: Point, tolerance: f64) {
        assert!(
            (a[0] - b[0]).hypot(a[1] - b[1]) < tolerance,
            "{a:?} is not {b:?}"
        );
    }

    #[test]
    fn four_points_are_met_exactly_both_ways() {
        let map = Homography::fit(&SQUARE, &QUAD).unwrap();
        let back = map.inverse().unwrap();
        for (from, to) in SQUARE.into_iter().zip(QUAD) {
            assert_near(map.apply(from), to, 1e-8);
            assert_near(back.apply(to), from, 1e-8);
            assert!(map.divisor(from) > 0.0 && back.divisor(to) > 0.0);
        }
    }

    #[test]
    fn points_that_fix_no_map_give_none() {
        let three_on_a_line = [[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [0.0, 1.0]];
        let not_a_number = [[f64::NAN, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        for bad in [three_on_a_line, not_a_number, [[2.0, 3.0]; 4]] {
            assert_eq!(Homography::fit(&bad, &QUAD), None);
            assert_eq!(Homography::fit(&QUAD, &bad), None);
            assert_eq!(Homography::fit(&bad, &bad), None);
        }
        assert_eq!(Homography::fit(&SQUARE[..3], &QUAD[..3]), None);
    }
}
