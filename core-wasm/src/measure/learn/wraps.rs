//! A marker narrows alike whether it is convex or concave, so its wrap has two minima. One at rest
//! that is seen along its cylinder shows nothing else, yet the sign moves its centre by a millimetre.
//!
//! Markers are stuck round things. So a curved one is made convex, and concave only on evidence.

use nalgebra::Matrix2;

use super::{Adjustment, Keyframe};

/// With less sag, in half sides, the narrowing is too slight to make a second minimum.
const CURVED: f64 = 0.05;
/// Concave must leave this share of convex's squared residuals, or less, over a few keyframes.
const CLEARLY_BETTER: f64 = 0.5;
const SAMPLES: usize = 4;

impl Adjustment {
    /// Gives whether it changed any marker.
    pub(super) fn settle_wraps(&mut self, keyframes: &mut [Keyframe]) -> bool {
        let wraps: Vec<(usize, Matrix2<f64>)> = (self.layout.markers.iter())
            .filter_map(|marker| {
                Some((
                    marker.wrap.as_ref()?.0,
                    marker.sag(&self.parameters.values)?,
                ))
            })
            .collect();
        let mut has_changed = false;
        for (at, sag) in wraps {
            let spread = ((sag.m11 - sag.m22) / 2.0).hypot(sag.m12);
            if sag.trace() / 2.0 - spread > -CURVED {
                continue;
            }
            // The square root of sag² whose eigenvalues are both positive.
            let (square, area) = (sag * sag, sag.determinant().abs());
            let convex =
                (square + Matrix2::identity() * area) / (square.trace() + 2.0 * area).sqrt();
            let mut chi_square_with = |sag: Matrix2<f64>| {
                self.parameters.values[at..at + 3].copy_from_slice(&[
                    sag.m11,
                    2.0 * sag.m12,
                    sag.m22,
                ]);
                self.sample_chi_square(keyframes)
            };
            if chi_square_with(-convex) < CLEARLY_BETTER * chi_square_with(convex) {
                chi_square_with(sag);
            } else {
                has_changed = true;
            }
        }
        for keyframe in keyframes.iter_mut().filter(|_| has_changed) {
            keyframe.state = None;
        }
        has_changed
    }

    fn sample_chi_square(&self, keyframes: &[Keyframe]) -> f64 {
        let of_frame = |keyframe: &Keyframe| {
            let misfit = self.misfit(
                &keyframe.instant,
                &self.solve_frame(&keyframe.instant, keyframe.state.as_ref())?,
            )?;
            Some(
                misfit
                    .of_chains
                    .iter()
                    .map(|part| part.chi_square)
                    .sum::<f64>(),
            )
        };
        keyframes
            .iter()
            .step_by(keyframes.len().div_ceil(SAMPLES).max(1))
            .filter_map(of_frame)
            .sum()
    }
}
