//! An observation as geometry keeps it: small enough to hold an hour of, and with its covariance in
//! the marker's own terms of shift, shape and perspective.

use nalgebra::{Matrix2, SMatrix, Vector2};

use crate::refine::observation::{Observation, UNSEEN_PX};
use crate::refine::placement::Placement;

pub type Matrix8 = SMatrix<f64, 8, 8>;

#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub id: usize,
    pub track: u32,
    /// For a bent marker, that of a flat fit, which is what the rig model's wrap describes.
    pub placement: Placement,
    pub is_bent: bool,
    pub sigma_px: f64,
    /// The lower triangle, row by row.
    packed_covariance: [f32; 36],
}

impl Outline {
    pub fn of(observation: &Observation) -> Self {
        let (placement, mut covariance) = observation.as_flat.unwrap_or_else(|| {
            let by_corners = observation
                .placement
                .jacobian(1.0)
                .try_inverse()
                .unwrap_or_default();
            (
                observation.placement,
                by_corners * observation.covariance * by_corners.transpose(),
            )
        });
        let per_pixel = observation
            .placement
            .shape()
            .try_inverse()
            .unwrap_or_default()
            * UNSEEN_PX;
        let mut shift = covariance.fixed_view_mut::<2, 2>(0, 0);
        shift += per_pixel * per_pixel.transpose();
        let mut lower =
            (0..8).flat_map(|row| (0..=row).map(move |column| covariance[(row, column)] as f32));
        Self {
            id: observation.id,
            track: observation.track,
            placement,
            is_bent: observation.as_flat.is_some(),
            sigma_px: observation.sigma_px,
            packed_covariance: std::array::from_fn(|_| lower.next().unwrap_or_default()),
        }
    }

    pub fn center(&self) -> Vector2<f64> {
        self.placement.center()
    }

    /// Of the eight terms of `Placement::nudged`.
    pub fn covariance(&self) -> Matrix8 {
        Matrix8::from_fn(|row, column| self.entry(row, column))
    }

    fn entry(&self, row: usize, column: usize) -> f64 {
        let (row, column) = (row.max(column), row.min(column));
        f64::from(self.packed_covariance[row * (row + 1) / 2 + column])
    }

    /// Of each of the two ways in which a square can be out of shape: stretch and shear.
    pub fn shape_sigma(&self) -> f64 {
        let stretch = self.entry(2, 2) + self.entry(5, 5) - 2.0 * self.entry(2, 5);
        let shear = self.entry(3, 3) + self.entry(4, 4) + 2.0 * self.entry(3, 4);
        f64::midpoint(stretch, shear).sqrt()
    }

    /// How the centre, in pixels, follows a correction of the perspective; and its covariance once
    /// that is known. One marker says little about its own perspective, which is most of its doubt.
    pub fn center_given_perspective(&self) -> (Matrix2<f64>, Matrix2<f64>) {
        let (shape, covariance) = (self.placement.shape(), self.covariance());
        let block = |row, column| covariance.fixed_view::<2, 2>(row, column).into_owned();
        let gain = block(0, 6) * block(6, 6).try_inverse().unwrap_or_default();
        (
            shape * gain,
            shape * (block(0, 0) - gain * block(6, 0)) * shape.transpose(),
        )
    }

    pub fn perspective_variance(&self) -> f64 {
        f64::midpoint(self.entry(6, 6), self.entry(7, 7))
    }

    /// Of the marker's turn, in radians.
    pub fn turn_sigma(&self) -> f64 {
        (self.entry(3, 3) + self.entry(4, 4) - 2.0 * self.entry(3, 4)).sqrt() / 2.0
    }

    /// Whether it lies where an earlier outline did, within their noise.
    pub fn is_unmoved_since(&self, earlier: &Self) -> bool {
        /// Light and codecs move a marker at rest by up to this, beyond its noise.
        const DRIFT_PX: f64 = 0.1;
        /// A corner is nearly three times as noisy as the centre.
        const CORNER_NOISE: f64 = 2.5;
        let tolerance_px = DRIFT_PX + 3.0 * self.sigma_px.hypot(earlier.sigma_px);
        let mut corners = self
            .placement
            .corners()
            .into_iter()
            .zip(earlier.placement.corners());
        (self.center() - earlier.center()).norm() < tolerance_px
            && corners.all(|([x, y], [u, v])| (x - u).hypot(y - v) < CORNER_NOISE * tolerance_px)
    }
}

/// How far a map takes a square from square: its relative stretch along x, and its shear.
pub fn deformation(shape: &Matrix2<f64>) -> Vector2<f64> {
    let square = shape * shape.transpose();
    Vector2::new(square.m11 - square.m22, 2.0 * square.m12) / square.trace()
}

/// How much longer a map makes lengths, on average over directions.
pub fn magnification(shape: &Matrix2<f64>) -> f64 {
    shape.determinant().abs().sqrt()
}

/// The turn of a marker of this shape, in radians; in a mirror image, of its x axis.
pub fn turn_of(shape: &Matrix2<f64>) -> f64 {
    let sense = shape.determinant().signum();
    (shape.m21 - sense * shape.m12).atan2(shape.m11 + sense * shape.m22)
}
