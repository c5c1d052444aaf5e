//! The standard uncertainty of the lens's numbers.
//!
//! The textbook covariance takes every corner's error as independent. A bent board or a moving
//! camera makes a whole view err together, so the jackknife over views is computed too, and the
//! larger of the two is given.

use super::{
    adjust::{Adjustment, Reduced},
    view::{LensMatrix, LensVector, View},
};
use crate::geometry::lens::Lens;

/// `None` where the views leave some combination of the numbers entirely free.
pub fn standard_deviations(
    adjustment: &Adjustment,
    lens: &Lens,
    views: &[View],
) -> Option<LensVector> {
    let reduced: Vec<Reduced> = views
        .iter()
        .map(|view| adjustment.block(lens, view).reduce(0.0))
        .collect::<Option<_>>()?;
    let total: LensMatrix = reduced.iter().map(|view| view.matrix).sum();
    let corners: usize = views.iter().map(|view| view.inliers().count()).sum();
    let spare = (2 * corners)
        .checked_sub(adjustment.free + 6 * views.len())
        .filter(|&n| n > 0)?;
    let textbook =
        adjustment.invert(total)?.diagonal() * (adjustment.cost(lens, views) / spare as f64);

    // Leaving a view out is one Gauss-Newton step, as its pull was balanced by the others'.
    let mut jackknife = LensVector::zeros();
    for view in &reduced {
        let shift = adjustment.invert(total - view.matrix)? * view.right;
        jackknife += shift.component_mul(&shift) * (1.0 - 1.0 / views.len() as f64);
    }
    Some(textbook.sup(&jackknife).map(f64::sqrt))
}
