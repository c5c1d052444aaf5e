//! Decides which corners and views contradict the rest. Noise is judged by medians, which the
//! outliers themselves cannot inflate.

use std::slice;

use super::view::{Model, View};
use crate::statistics::median;

/// Four corners fix a homography; the two more can contradict it.
pub const MIN_CORNERS: usize = 6;
/// A corner is an outlier beyond this many standard deviations, but never within the floor.
const OUTLIER_SIGMAS: f64 = 5.0;
const OUTLIER_FLOOR_PX: f64 = 0.3;
/// How much noisier than the typical view a blurred one may be before it loses corners for it.
const NOISIEST_VIEW: f64 = 3.0;
/// The median length of a normal error in two dimensions, in standard deviations of one.
const MEDIAN_SIGMAS: f64 = 1.1774;

pub fn noise_px(model: &Model, views: &[View]) -> f64 {
    let corners = views
        .iter()
        .flat_map(|view| view.corners.iter().map(|corner| (corner, &view.pose)));
    median(corners.map(|(corner, pose)| model.residual(corner, pose).norm())) / MEDIAN_SIGMAS
}

pub fn outlier_limit_px(noise_px: f64) -> f64 {
    (OUTLIER_SIGMAS * noise_px).max(OUTLIER_FLOOR_PX)
}

/// Judges every corner afresh, drops the views that lose half of theirs, and says whether anything
/// changed.
pub fn mark_outliers(model: &Model, views: &mut Vec<View>) -> bool {
    let typical_px = noise_px(model, views);
    let mut has_changed = false;
    views.retain_mut(|view| {
        let own_px = noise_px(model, slice::from_ref(view));
        let limit_px = outlier_limit_px(own_px.max(typical_px).min(NOISIEST_VIEW * typical_px));
        for corner in &mut view.corners {
            let error_px = model.residual(corner, &view.pose).norm();
            let is_outlier = !error_px.is_finite() || error_px > limit_px;
            has_changed |= is_outlier != corner.is_outlier;
            corner.is_outlier = is_outlier;
        }
        let is_kept = view.inliers().count() >= MIN_CORNERS.max(view.corners.len() / 2 + 1);
        has_changed |= !is_kept;
        is_kept
    });
    has_changed
}
