//! What a fit hands on to geometry: four corners and their covariance, free of pixels.

use nalgebra::{SMatrix, Vector2};

use super::fit::Fit;
use super::placement::Placement;

/// No centre is surer than this, however well it fits: a pattern that a codec has moved a little
/// leaves no residual.
pub const UNSEEN_PX: f64 = 0.004;

/// One marker or spot in one frame, in undistorted pixels.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// The marker's number in its dictionary; 0 for a spot.
    pub id: usize,
    /// The same in every frame through which the marker was followed, and never used again.
    pub track: u32,
    /// The four corners, as the homography that takes the marker's own square to them.
    pub placement: Placement,
    /// Of the corners' eight coordinates: x and y of each, in OpenCV's order.
    pub covariance: SMatrix<f64, 8, 8>,
    /// Of the centre along each axis, knowing nothing else.
    pub sigma_px: f64,
    /// White less black, in picture values.
    pub contrast: f64,
    /// If it is bent, what `Fit::as_flat` gives.
    pub as_flat: Option<(Placement, SMatrix<f64, 8, 8>)>,
}

impl Observation {
    pub fn new(id: usize, track: u32, fit: &Fit) -> Self {
        let placement = fit.model.placement;
        let jacobian = placement.jacobian(1.0);
        let shape = placement.shape();
        let center_covariance = shape * fit.covariance.fixed_view::<2, 2>(0, 0) * shape.transpose();
        Self {
            id,
            track,
            placement,
            covariance: jacobian * fit.covariance * jacobian.transpose(),
            sigma_px: (center_covariance.trace() / 2.0).sqrt().hypot(UNSEEN_PX),
            as_flat: fit.as_flat(),
            contrast: f64::from(fit.model.appearance.contrast[0]),
        }
    }

    /// Where the diagonals cross.
    pub fn center(&self) -> Vector2<f64> {
        self.placement.center()
    }
}
