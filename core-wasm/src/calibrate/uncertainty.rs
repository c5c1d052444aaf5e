//! The standard uncertainty of the lens's numbers.
//!
//! The textbook covariance takes every corner's error as independent. A bent board or a moving
//! camera makes a whole view err together, so the jackknife over views is computed too, and the
//! larger of the two is given.

use super::{
    adjust::{Adjustment, Reduced},
    view::{MODEL_SIZE, Model, ModelMatrix, ModelVector, View},
};

/// `None` where the views leave some combination of the numbers entirely free.
pub fn standard_deviations(
    adjustment: &Adjustment,
    model: &Model,
    views: &[View],
) -> Option<ModelVector> {
    let reduced: Vec<Reduced> = views
        .iter()
        .map(|view| adjustment.block(model, view).reduce(0.0))
        .collect::<Option<_>>()?;
    let total: ModelMatrix = reduced.iter().map(|view| view.matrix).sum();
    let corners: usize = views.iter().map(|view| view.inliers().count()).sum();
    let free = (0..MODEL_SIZE).filter(|&i| adjustment.is_free(i)).count();
    let spare = (2 * corners)
        .checked_sub(free + 6 * views.len())
        .filter(|&n| n > 0)?;
    let textbook =
        adjustment.invert(total)?.diagonal() * (adjustment.cost(model, views) / spare as f64);

    // Leaving a view out is one Gauss-Newton step, as its pull was balanced by the others'.
    let mut jackknife = ModelVector::zeros();
    for view in &reduced {
        let shift = adjustment.invert(total - view.matrix)? * view.right;
        jackknife += shift.component_mul(&shift) * (1.0 - 1.0 / views.len() as f64);
    }
    Some(textbook.sup(&jackknife).map(f64::sqrt))
}
