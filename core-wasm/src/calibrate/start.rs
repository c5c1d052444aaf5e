//! The closed-form start: the focal length and each pose from the views' homographies (Zhang's
//! method, with square pixels and the principal point in the middle).

use nalgebra::{Rotation3, Vector3};

use super::{
    median,
    view::{Corner, Model, Pose},
};
use crate::geometry::{Point, camera::Camera, homography::Homography};

/// From the board to the rays of a lens, leaving out pixels that have none.
fn to_rays(corners: &[Corner], lens: &Camera) -> Option<Homography> {
    let (board, rays): (Vec<Point>, Vec<Point>) = corners
        .iter()
        .filter(|corner| !corner.is_outlier)
        .filter_map(|corner| Some((corner.board, lens.unproject(corner.pixel)?)))
        .unzip();
    Homography::fit(&board, &rays)
}

/// The focal length at which the board's axes are perpendicular and equally long, given any guess
/// of it. It is the median over the views, so that one bad view does not matter.
pub fn focal_length<'a>(views: impl Iterator<Item = &'a [Corner]>, guess: &Camera) -> Option<f64> {
    let ratio = median(views.filter_map(|corners| {
        let [a, b, _, c, d, _, e, f, _] = to_rays(corners, guess)?.0;
        // Each constraint reads: flat + ratio² × deep = 0.
        let flat = [a * b + c * d, (a * a + c * c - b * b - d * d) / 2.0];
        let deep = [e * f, (e * e - f * f) / 2.0];
        let square = -(flat[0] * deep[0] + flat[1] * deep[1]) / (deep[0].powi(2) + deep[1].powi(2));
        (1e-2..1e4).contains(&square).then(|| square.sqrt())
    }));
    ratio.is_finite().then_some(ratio * guess.fx)
}

/// The pose of a view under a lens; `None` if its corners lie on a line or fit no plane in front.
pub fn pose(corners: &[Corner], lens: &Camera) -> Option<Pose> {
    let matrix = to_rays(corners, lens)?.matrix();
    let [x, y, origin]: [Vector3<f64>; 3] = [0, 1, 2].map(|i| matrix.column(i).into_owned());
    // The nearest perpendicular pair lies at 45° to each side of the bisector.
    let sum = (x.normalize() + y.normalize()).normalize();
    let difference = (x.normalize() - y.normalize()).normalize();
    let axes = [sum + difference, sum - difference].map(|axis| axis.normalize());
    let pose = Pose {
        rotation: Rotation3::from_basis_unchecked(&[axes[0], axes[1], axes[0].cross(&axes[1])]),
        translation: origin / (x.norm() * y.norm()).sqrt(),
    };
    let is_in_front = |corner: &Corner| {
        corner.is_outlier
            || corner
                .error(&Model::with_true_print(*lens), &pose)
                .x
                .is_finite()
    };
    corners.iter().all(is_in_front).then_some(pose)
}
