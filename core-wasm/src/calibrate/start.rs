//! The closed-form start, from the views' homographies: the focal length by Zhang's method, with
//! square pixels and the principal point in the middle, and each pose by IPPE.

use super::view::{Corner, Model, View, centroid};
use crate::geometry::pose::{Pose, Vector};
use crate::geometry::{Point, camera::Camera, homography::Homography, ippe::square_poses};
use crate::statistics::median;

/// A view that puts the focal length outside these multiples of the guess is nearly face-on.
const FOCAL_RATIOS: std::ops::Range<f64> = 0.1..100.0;
/// IPPE needs only the homography's slope at the centre, so a small square there stands for it.
/// This is its size, as a share of the corners' reach.
const PROBE_SHARE: f64 = 0.01;

/// From the board to the camera's rays, leaving out pixels that have none.
fn to_rays(corners: &[Corner], camera: &Camera) -> Option<Homography> {
    let (board, rays): (Vec<Point>, Vec<Point>) = corners
        .iter()
        .filter(|corner| !corner.is_outlier)
        .filter_map(|corner| Some((corner.board, camera.unproject(corner.pixel)?)))
        .unzip();
    Homography::fit(&board, &rays)
}

/// The focal length at which the board's axes are perpendicular and equally long, given any guess
/// of it. It is the median over the views, so that one bad view does not matter.
pub fn focal_length(views: &[View], guess: &Camera) -> Option<f64> {
    let ratio = median(views.iter().filter_map(|view| {
        let [a, b, _, c, d, _, e, f, _] = to_rays(&view.corners, guess)?.0;
        // Each constraint reads: flat + ratio² × deep = 0.
        let flat = [a * b + c * d, (a * a + c * c - b * b - d * d) / 2.0];
        let deep = [e * f, (e * e - f * f) / 2.0];
        let square = -(flat[0] * deep[0] + flat[1] * deep[1]) / (deep[0].powi(2) + deep[1].powi(2));
        Some(square.sqrt()).filter(|ratio| FOCAL_RATIOS.contains(ratio))
    }));
    ratio.is_finite().then_some(ratio * guess.fx)
}

/// The better of a view's two poses; `None` if its corners lie on a line or fit no plane in front.
pub fn pose(corners: &[Corner], model: &Model) -> Option<Pose> {
    let (to_rays, center) = (to_rays(corners, &model.camera)?, centroid(corners));
    let distance = |corner| (model.printed(corner).point - center).norm();
    let half = PROBE_SHARE * corners.iter().map(distance).fold(0.0, f64::max);
    let square = [[-half, -half], [half, -half], [half, half], [-half, half]]
        .map(|[x, y]| center + Vector::new(x, y, 0.0));
    let poses = square_poses(&square, square.map(|at| to_rays.apply([at.x, at.y])))?;
    let error_px = |pose: &Pose| -> f64 {
        let inliers = corners.iter().filter(|corner| !corner.is_outlier);
        inliers.map(|c| model.residual(c, pose).norm()).sum()
    };
    let in_front = poses.into_iter().filter(|pose| error_px(pose).is_finite());
    in_front.min_by(|a, b| error_px(a).total_cmp(&error_px(b)))
}
