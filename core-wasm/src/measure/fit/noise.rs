//! How noisy the footage is, in units of what the fits stated: by its residuals and by its jitter.

use super::{Keyframe, solved, views_of};
use crate::measure::model::{Calibration, Misfit, Residuals};
use crate::statistics::{median, rms};
use crate::track::observation::Trust;

/// The fits' own statement of the noise counts as this many residuals.
const NOISE_PRIOR_WEIGHT: f64 = 30.0;
const LEAST_NOISE: f64 = 0.35;

/// The noise, and the markers' deformation beyond it. They are those of the chains' residuals, since
/// those of a reference at rest only repeat themselves.
pub fn residual_noise(calibration: &Calibration, keyframes: &[Keyframe]) -> (f64, f64) {
    /// No frame counts for more than this many times the median.
    const OUTLIER: f64 = 6.0;
    let misfits =
        solved(calibration, keyframes).flat_map(|at| Misfit::of(calibration, at.views, at.state));
    let parts: Vec<Residuals> = misfits
        .flat_map(|misfit| misfit.of_chains)
        .filter(|part| part.redundancy > 0.0)
        .collect();
    let most = OUTLIER * median(parts.iter().map(|part| part.chi_square / part.redundancy));
    let mut all = Residuals::default();
    for part in parts {
        all.chi_square += part.chi_square.min(most * part.redundancy);
        all.redundancy += part.redundancy;
        all.shape_variance += part.shape_variance;
    }
    // Shapes that are given little weight leave residuals that understate the noise.
    let mut keypoints = views_of(keyframes).flat_map(|view| &view.keypoints);
    let is_plain = |trust: &Trust| trust.extra_sigmas.iter().sum::<f64>() == 0.0;
    let are_weighted = keypoints.all(|of| of.observation.shows(is_plain));
    let least = if are_weighted { LEAST_NOISE } else { 1.0 };
    let mean_square = (all.chi_square + NOISE_PRIOR_WEIGHT) / (all.redundancy + NOISE_PRIOR_WEIGHT);
    let deformation = all.deformation(mean_square).sqrt();
    (mean_square.sqrt().max(least), deformation)
}

/// The RMS of the links' jitter; 0 while it has been seen too seldom.
pub fn jitter(keyframes: &[Keyframe]) -> f64 {
    /// Fewer give no RMS to speak of.
    const LEAST_COUNT: usize = 12;
    /// A knock counts for no more than this many times the median.
    const OUTLIER: f64 = 5.0;
    /// More is a real vibration: no codec that was tried comes near it.
    const MOST_JITTER: f64 = 3.0;
    let all = || views_of(keyframes).flat_map(|view| view.jitter.iter().copied().map(f64::abs));
    let (count, most) = (all().count(), OUTLIER * median(all()));
    if count < LEAST_COUNT {
        0.0
    } else {
        rms(all().map(|ratio| ratio.min(most))).min(MOST_JITTER)
    }
}
