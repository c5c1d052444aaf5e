//! Where a rigid scene of square markers stands before the camera.
//!
//! `consensus` finds the markers that agree, `trim` drops those that are only slightly off, and
//! `verdict` chooses between the two mirror poses and says how far the result can be trusted.
//! Words, and what is remembered from frame to frame, are left to the caller.

mod consensus;
#[cfg(test)]
mod tests;
mod trim;
pub mod verdict;

use crate::geometry::pnp::{Correspondence, PoseFit, centroid, refine_pose};
use crate::geometry::pose::{Pose, plane_normal};
use crate::geometry::{camera::Camera, ippe::square_poses};
use crate::solve::{Loss, Stop};

/// In photos of real boards, prints and lens models are no truer than this.
const LEAST_CORNER_SIGMA_PX: f64 = 0.1;
/// A marker is never blamed for an error that a calibration or a detector could cause.
const LEAST_SLACK_PX: f64 = 1.5;
const SLACK_SIGMAS: f64 = 4.0;

/// Enough to tell whether markers agree.
const ROUGH: Stop = Stop::within(1e-9, 1e-3, 12);
/// For a pose that is reported. A marker seen face-on lies in a flat valley and takes many steps.
const FINE: Stop = Stop::converged(100);

/// A detected marker that has a place in the scene.
#[derive(Clone, Copy, Debug)]
pub struct PlacedMarker {
    pub id: u32,
    /// In OpenCV's order.
    pub corners: [Correspondence; 4],
    /// How far it may be from its stated place.
    pub tolerance_cm: f64,
    /// The detector's standard uncertainty of its centre, which is the mean of four corners.
    pub center_sigma_px: f64,
}

impl PlacedMarker {
    fn corner_sigma_px(&self) -> f64 {
        (2.0 * self.center_sigma_px).max(LEAST_CORNER_SIGMA_PX)
    }

    fn slack_px(&self) -> f64 {
        (SLACK_SIGMAS * self.corner_sigma_px()).max(LEAST_SLACK_PX)
    }

    /// The area in the picture; negative for a mirror image.
    fn area_px(&self) -> f64 {
        let [a, b, c, d] = self.corners.map(|corner| corner.pixel);
        ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])) / 2.0
    }

    /// The tolerance as the picture shows it, judged by the longer diagonal.
    fn tolerance_px(&self) -> f64 {
        let [a, b, c, d] = &self.corners;
        let span = |[x, y]: [f64; 2], [u, v]: [f64; 2]| (x - u).powi(2) + (y - v).powi(2);
        let diagonal_px = span(a.pixel, c.pixel).max(span(b.pixel, d.pixel)).sqrt();
        self.tolerance_cm * diagonal_px / (a.point - c.point).norm()
    }

    /// The RMS reprojection error of its corners; infinite behind the camera.
    fn error_px(&self, pose: &Pose, camera: &Camera) -> f64 {
        let square = |corner: &Correspondence| corner.residual(camera, pose).norm_squared();
        (self.corners.iter().map(square).sum::<f64>() / 4.0).sqrt()
    }

    /// Both scene poses that it allows, unrefined. `None` if a corner is past the lens's fold, or
    /// the corners are no view of a square's front.
    fn ippe_poses(&self, camera: &Camera) -> Option<[Pose; 2]> {
        let [a, b, c, d] = self.corners.map(|corner| camera.unproject(corner.pixel));
        square_poses(&self.corners.map(|corner| corner.point), [a?, b?, c?, d?])
            .filter(|_| self.area_px() > 0.0)
    }
}

fn refine(start: Pose, corners: &[Correspondence], camera: &Camera, stop: Stop) -> Option<PoseFit> {
    refine_pose(start, corners, camera, Loss::Squared, stop)
}

/// The pose with the corners' best plane tilted the other way about the line of sight.
fn mirror_pose(pose: &Pose, corners: &[Correspondence]) -> Option<Pose> {
    let center = centroid(corners);
    let normal = plane_normal(corners.iter().map(|corner| corner.point - center))?;
    Some(pose.mirrored(&center, &normal))
}

/// The better fit first.
fn ranked([a, b]: [PoseFit; 2]) -> [PoseFit; 2] {
    if b.cost < a.cost { [b, a] } else { [a, b] }
}
