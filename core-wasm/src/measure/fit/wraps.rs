//! A marker narrows alike whether it is convex or concave, so its wrap has two minima. One at rest
//! that is seen along its cylinder shows nothing else, yet the sign moves its centre by a millimetre.
//!
//! Markers are stuck round things. So a curved one is made convex, and concave only on evidence.

use nalgebra::Matrix2;

use std::rc::Rc;

use super::{Keyframe, unsolve};
use crate::measure::model::{Calibration, Misfit};
use crate::statistics::spread;

/// With less sag, in half sides, the narrowing is too slight to make a second minimum.
const CURVED: f64 = 0.05;
/// Concave must leave this share of convex's squared residuals, or less, over a few keyframes.
const CLEARLY_BETTER: f64 = 0.5;
const SAMPLES: usize = 4;

/// Gives whether it changed any marker.
pub fn settle_wraps(calibration: &mut Calibration, keyframes: &mut [Keyframe]) -> bool {
    let (layout, mut has_changed) = (Rc::clone(&calibration.layout), false);
    for print in layout.prints() {
        let sag = print.sag(calibration.values());
        let is_concave = sag.symmetric_eigenvalues().min() <= -CURVED;
        let Some((wrap, _)) = print.wrap.filter(|_| is_concave) else {
            continue;
        };
        // The square root of sag² whose eigenvalues are both positive.
        let (square, area) = (sag * sag, sag.determinant().abs());
        let convex = (square + Matrix2::identity() * area) / (square.trace() + 2.0 * area).sqrt();
        let mut chi_square_with = |sag: Matrix2<f64>| {
            calibration.parameters.values[wrap] = [sag.m11, 2.0 * sag.m12, sag.m22];
            sampled_chi_square(calibration, keyframes)
        };
        if chi_square_with(-convex) < CLEARLY_BETTER * chi_square_with(convex) {
            chi_square_with(sag);
        } else {
            has_changed = true;
        }
    }
    if has_changed {
        unsolve(keyframes);
    }
    has_changed
}

fn sampled_chi_square(calibration: &Calibration, keyframes: &[Keyframe]) -> f64 {
    let misfits = spread(keyframes, SAMPLES).flat_map(|Keyframe { views, state }| {
        let state = calibration.solve_frame(views, state.as_ref())?;
        Misfit::of(calibration, views, &state)
    });
    let parts = misfits.flat_map(|misfit| misfit.of_chains);
    parts.map(|part| part.chi_square).sum()
}
