//! Where a marker lies: the homography from its own square, -1 to 1, to pixels.

use nalgebra::{Matrix2, Matrix3, SMatrix, Vector2};
use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::geometry::homography::Homography;

/// The marker's own corners, in OpenCV's order.
pub const SQUARE: [Point; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

/// At this sum of the perspective terms, the far corner is four times as distant as the near one.
const MOST_PERSPECTIVE: f64 = 0.6;
/// A square that covers less than one pixel has collapsed.
const LEAST_DETERMINANT: f64 = 0.25;

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Placement(Matrix3<f64>);

impl Placement {
    /// In closed form, as every candidate needs one. `None` unless the corners are convex.
    pub fn from_corners(corners: [Point; 4]) -> Option<Self> {
        let [a, b, c, d] = corners.map(Vector2::from);
        let sides = Matrix2::from_columns(&[b - c, d - c]);
        let lean = sides.try_inverse()? * (a - b + c - d);
        let (across, down) = (b - a + lean.x * b, d - a + lean.y * d);
        let from_unit = Matrix3::new(
            across.x, down.x, a.x, across.y, down.y, a.y, lean.x, lean.y, 1.0,
        );
        Self::checked(from_unit * Matrix3::new(0.5, 0.0, 0.5, 0.0, 0.5, 0.5, 0.0, 0.0, 1.0))
    }

    pub fn from_affine(center: Vector2<f64>, shape: Matrix2<f64>) -> Self {
        Self(Matrix3::new(
            shape.m11, shape.m12, center.x, shape.m21, shape.m22, center.y, 0.0, 0.0, 1.0,
        ))
    }

    /// `None` where the horizon comes close to the marker, or the square has collapsed.
    fn checked(matrix: Matrix3<f64>) -> Option<Self> {
        let placement = Self(matrix / matrix.m33);
        let sound = placement.0.iter().all(|value| value.is_finite())
            && placement.perspective().abs().sum() < MOST_PERSPECTIVE
            && placement.shape().determinant().abs() > LEAST_DETERMINANT;
        sound.then_some(placement)
    }

    pub fn homography(&self) -> Homography {
        Homography(std::array::from_fn(|i| self.0[(i / 3, i % 3)]))
    }

    pub fn apply(&self, point: Point) -> Point {
        self.homography().apply(point)
    }

    pub fn corners(&self) -> [Point; 4] {
        SQUARE.map(|corner| self.apply(corner))
    }

    pub fn center(&self) -> Vector2<f64> {
        Vector2::new(self.0.m13, self.0.m23)
    }

    /// The two terms by which the far side is smaller than the near one.
    pub fn perspective(&self) -> Vector2<f64> {
        Vector2::new(self.0.m31, self.0.m32)
    }

    /// The affine map at the centre: its columns are half of each side.
    pub fn shape(&self) -> Matrix2<f64> {
        self.0.fixed_view::<2, 2>(0, 0) - self.center() * self.perspective().transpose()
    }

    /// The side of a square of the same area, in pixels.
    pub fn side_px(&self) -> f64 {
        2.0 * self.shape().determinant().abs().sqrt()
    }

    /// For each of the marker's axes, the distance in pixels between the two edges across it.
    pub fn widths_px(&self) -> [f64; 2] {
        let shape = self.shape();
        [1, 0].map(|along| 2.0 * shape.determinant().abs() / shape.column(along).norm())
    }

    /// From pixels, counted from `origin`, to the marker's square; row by row.
    pub fn inverse_from(&self, origin: Vector2<f64>) -> Option<[f32; 9]> {
        let inverse = (Matrix3::new_translation(&-origin) * self.0)
            .try_inverse()?
            .transpose();
        Some(std::array::from_fn(|i| inverse[i] as f32))
    }

    pub fn covers(&self, pixel: Vector2<f64>) -> bool {
        let is_inside = |m: [f32; 9]| m[2].abs().max(m[5].abs()) < m[8];
        let near = (pixel - self.center()).amax() < 3.0 * self.shape().amax();
        near && self.inverse_from(pixel).is_some_and(is_inside)
    }

    /// Moved within its own square: shift (2), the linear terms row by row (4), perspective (2).
    pub fn nudged(&self, step: &[f64]) -> Option<Self> {
        let nudge = Matrix3::new(
            step[2], step[3], step[0], step[4], step[5], step[1], step[6], step[7], 0.0,
        );
        Self::checked(self.0 + self.0 * nudge)
    }

    /// Of the four points at `reach` towards the corners, by the terms of `nudged`.
    pub fn jacobian(&self, reach: f64) -> SMatrix<f64, 8, 8> {
        let mut jacobian = SMatrix::<f64, 8, 8>::zeros();
        for (i, corner) in SQUARE.into_iter().enumerate() {
            let point = Vector2::from(corner) * reach;
            jacobian
                .fixed_rows_mut::<2>(2 * i)
                .copy_from(&(linearised(&self.0, point).1 * movement_by_terms(point)));
        }
        jacobian
    }

    /// Turned about its centre in the picture, then shifted.
    #[must_use]
    pub fn moved(&self, shift: Vector2<f64>, turn: f64) -> Self {
        let there = Matrix3::new_translation(&(self.center() + shift));
        let back = Matrix3::new_translation(&-self.center());
        Self(there * Matrix3::new_rotation(turn) * back * self.0)
    }

    /// The farthest that a corner lies from its place in `other`, along an axis.
    pub fn distance_px(&self, other: &Self) -> f64 {
        let (own, others) = (self.corners(), other.corners());
        let pairs = own.as_flattened().iter().zip(others.as_flattened());
        pairs.fold(0.0, |most, (a, b)| (a - b).abs().max(most))
    }

    /// The turn in the picture that best takes `earlier` to this, in radians.
    pub fn turn_since(&self, earlier: &Self) -> f64 {
        let product = self.shape() * earlier.shape().transpose();
        (product.m21 - product.m12).atan2(product.trace())
    }
}

/// Where a homography takes a point, and its Jacobian there.
pub fn linearised(map: &Matrix3<f64>, point: Vector2<f64>) -> (Vector2<f64>, Matrix2<f64>) {
    let image = map * point.push(1.0);
    let place = image.xy() / image.z;
    let linear = map.fixed_view::<2, 2>(0, 0) - place * map.fixed_view::<1, 2>(2, 0);
    (place, linear / image.z)
}

/// How a point moves with each term of a small projective change, such as `Placement::nudged`.
#[rustfmt::skip]
pub fn movement_by_terms(point: Vector2<f64>) -> SMatrix<f64, 2, 8> {
    let [x, y] = point.into();
    SMatrix::from_row_slice(&[
        1., 0., x, y, 0., 0., -x * x, -x * y,
        0., 1., 0., 0., x, y, -x * y, -y * y,
    ])
}
