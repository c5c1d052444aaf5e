//! Decides whether a fitted guess is believed. Nothing becomes a `Sighting` in any other way.
//!
//! The limits lie between the fits of real markers, in webcam and phone pictures, and those of the
//! most marker-like clutter.

use nalgebra::Vector2;

use super::target::Target;
use crate::image::pyramid::Pyramid;
use crate::refine::agreement::middles_are_clean;
use crate::refine::fit::{Fit, Fitter, Guess};
use crate::refine::samples::as_seen;

/// What it counts for, in bits, that a marker is where the previous frames said it would be.
pub const FOLLOWED: f32 = 24.0;
/// The same for an id that should be in view and is not yet.
pub const EXPECTED: f32 = 14.0;
/// The same for a blob that is even, and evenly ringed.
const SPOT_EVIDENCE: f32 = 14.0;
/// What each forgiven cell takes from the code's evidence.
const ERROR_COST: f32 = 4.0;

/// A marker that the pixels have confirmed.
#[derive(Clone, Copy)]
pub struct Sighting {
    pub id: usize,
    pub fit: Fit,
}

impl Sighting {
    /// In undistorted pixels.
    pub fn center(&self) -> Vector2<f64> {
        self.fit.guess.placement.center()
    }
}

impl Target {
    /// Fits a guess, and returns it if the pixels show that marker, whole and inside the frame.
    /// `evidence` is what already speaks for it, in bits; `resting` is as for `Fitter::fit`.
    pub fn confirm(
        &self,
        (id, mut guess): (usize, Guess),
        evidence: f32,
        resting: Option<&Fit>,
        pyramid: &mut Pyramid,
        fitter: &mut Fitter,
    ) -> Option<Sighting> {
        let printed = self.pattern(id)?.code;
        let (most_errors, rarity) = match self {
            Self::Markers { book, .. } => (book.most_errors, book.rarity),
            Self::Spots { .. } => (0, SPOT_EVIDENCE),
        };
        let mut fit = fitter.fit(pyramid, guess, resting)?;
        // A smudge or a glint is forgiven, and is drawn as it is seen so that it pulls on nothing.
        if fit.agreement.wrong_bits != 0 {
            guess = fit.guess;
            guess.pattern.code ^= fit.agreement.wrong_bits;
            if (guess.pattern.code ^ printed).count_ones() > most_errors {
                return None;
            }
            fit = fitter.fit(pyramid, guess, None)?;
        }
        let errors = (fit.guess.pattern.code ^ printed).count_ones() as f32;
        let most_misfit = most_misfit(&fit.guess, evidence + rarity - ERROR_COST * errors);
        let (agreement, look) = (fit.agreement, fit.guess.look);
        let seen = as_seen(&fit.guess.placement, fitter.lens.as_ref())?;
        let size = pyramid.size();
        let within = |corner: &[f64; 2]| {
            (0..2).all(|axis| (-0.5..size[axis] as f64 - 0.5).contains(&corner[axis]))
        };
        // A blurred fit can explain almost anything with blacker than black and whiter than white.
        let possible = look.black[0] > -0.25 * look.contrast[0]
            && look.black[0] + 0.8 * look.contrast[0] < 255.0;
        let even = agreement.doubt < 0.45
            && agreement.worst_cell < (3.5 * agreement.misfit).min(1.7 * most_misfit).max(0.17);
        let believed = possible
            && seen.corners().iter().all(within)
            && agreement.wrong_bits == 0
            && agreement.misfit < most_misfit
            && agreement.margin_misfit < 0.4
            && (even || (printed != 0 && middles_are_clean(&fit.guess, &seen, pyramid.level(0))));
        believed.then_some(Sighting { id, fit })
    }
}

/// The less that speaks for a marker, the better it must fit. Small or blurred cells show less of
/// what tells a code from clutter, so they must fit better still.
fn most_misfit(guess: &Guess, evidence: f32) -> f32 {
    let cell_px = (guess.placement.side_px() / guess.pattern.cells as f64) as f32;
    let size = ((cell_px - 2.5) / 2.0).clamp(0.0, 1.0);
    let sharpness = (1.6 - guess.look.width[0].min(guess.look.width[1])).clamp(0.5, 1.0);
    0.05 + 0.075 * size.min(sharpness) + 0.005 * evidence.clamp(0.0, 32.0)
}
