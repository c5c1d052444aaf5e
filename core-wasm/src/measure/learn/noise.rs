//! How noisy the footage is, in units of what the fits stated: by its residuals and by its jitter.

use super::measure::Residuals;
use super::{Adjustment, Keyframe};
use crate::measure::median;
use crate::measure::model::mark::Mark;
use crate::measure::rig::{Method, Motion};

/// The fits' own statement of the noise counts as this many residuals.
const NOISE_PRIOR_WEIGHT: f64 = 30.0;
const LEAST_NOISE: f64 = 0.35;

impl Adjustment {
    /// How many of a mark's eight residuals are left over by its pose, for what they count.
    pub(super) fn redundancy(&self, mark: &Mark, cameras: usize) -> f64 {
        /// The two of the perspective count a quarter each.
        const OF_A_MARK: f64 = 6.5;
        let is_fixed = self.layout.markers[mark.marker].place.is_some();
        let pose = match self.layout.setup.rig.motion {
            _ if is_fixed => 0.0,
            Motion::Planar => 3.0,
            Motion::Spatial => 6.0,
        };
        OF_A_MARK - pose / cameras as f64
    }

    /// From the chains' residuals, since those of a reference at rest only repeat themselves.
    pub(super) fn estimate_noise(&self, keyframes: &[Keyframe]) -> (f64, f64) {
        /// No frame counts for more than this many times the median.
        const OUTLIER: f64 = 6.0;
        let misfits = keyframes
            .iter()
            .filter_map(|keyframe| self.misfit(&keyframe.instant, keyframe.state.as_ref()?));
        let parts: Vec<Residuals> = misfits
            .flat_map(|misfit| misfit.of_chains)
            .filter(|part| part.redundancy > 0.0)
            .collect();
        let most = OUTLIER * median(parts.iter().map(|part| part.chi_square / part.redundancy));
        let all = parts
            .iter()
            .fold(Residuals::default(), |sum, part| Residuals {
                chi_square: sum.chi_square + part.chi_square.min(most * part.redundancy),
                redundancy: sum.redundancy + part.redundancy,
                shape_variance: sum.shape_variance + part.shape_variance,
            });
        // Spots' shapes are given little weight, so their residuals understate the noise.
        let least = if self.layout.setup.rig.method == Method::Aruco {
            LEAST_NOISE
        } else {
            1.0
        };
        let mean_square =
            (all.chi_square + NOISE_PRIOR_WEIGHT) / (all.redundancy + NOISE_PRIOR_WEIGHT);
        (
            mean_square.sqrt().max(least),
            all.deformation(mean_square).sqrt(),
        )
    }
}

/// The RMS of the links' jitter; 0 while it has been seen too seldom.
pub fn jitter(keyframes: &[Keyframe]) -> f64 {
    /// Fewer give no RMS to speak of.
    const LEAST_COUNT: usize = 12;
    /// A knock counts for no more than this many times the median.
    const OUTLIER: f64 = 5.0;
    /// More is a real vibration: no codec that was tried comes near it.
    const MOST_JITTER: f64 = 3.0;
    let all = || {
        keyframes
            .iter()
            .flat_map(|keyframe| &keyframe.instant)
            .flat_map(|exposure| &exposure.jitter)
            .map(|ratio| ratio.abs())
    };
    let (count, most) = (all().count(), OUTLIER * median(all()));
    let mean_square = all().map(|ratio| ratio.min(most).powi(2)).sum::<f64>() / count as f64;
    if count < LEAST_COUNT {
        0.0
    } else {
        mean_square.sqrt().min(MOST_JITTER)
    }
}
