//! Decides whether a fitted model is believed. Nothing becomes a `Detection` in any other way.
//!
//! The limits lie between the fits of real markers, in webcam and phone pictures, and those of the
//! most marker-like clutter.

use nalgebra::Vector2;

use super::rejection::{Rejection, require};
use super::target::Target;
use crate::image::pyramid::Pyramid;
use crate::refine::fit::{Fit, Fitter, Model};
use crate::refine::quality::middles_are_clean;
use crate::refine::samples::as_seen;

/// What it counts for, in bits, that a marker is where the previous frames said it would be.
pub const FOLLOWED: f32 = 24.0;
/// The same for an id that should be in view and is not yet.
pub const EXPECTED: f32 = 14.0;
/// The same for a blob that is even, and evenly ringed.
const SPOT_EVIDENCE: f32 = 14.0;
/// What each forgiven cell takes from the code's evidence.
const ERROR_COST: f32 = 4.0;
/// A blurred fit can explain almost anything with blacker than black and whiter than white. Real
/// ones overshoot the range of picture values by less than these shares of the contrast.
const MOST_BELOW_BLACK: f32 = 0.25;
const MOST_ABOVE_WHITE: f32 = 0.2;
/// The residual RMS that any marker may have, as a share of its contrast,
const BASE_RMS: f32 = 0.05;
/// what large, sharp cells add to that, as they show more of what tells a code from clutter,
const CLEAR_CELLS_RMS: f32 = 0.075;
/// and what each bit of evidence adds, up to a limit.
const RMS_PER_BIT: f32 = 0.005;
const MOST_EVIDENCE: f32 = 32.0;
/// Cells begin to count as large at the first width, and do so fully at the second.
const CLEAR_CELL_PX: [f32; 2] = [2.5, 4.5];
/// They count as fully sharp up to the first edge width, in cells, and as half so from the second.
const SHARP_EDGE_CELLS: [f32; 2] = [0.6, 1.1];
/// A margin may be far thinner than the model's, but not missing.
const MOST_MARGIN_RMS: f32 = 0.4;
/// A cell that leans this far to the other colour is nearly a wrong one.
const MOST_LEAN: f32 = 0.45;
/// A cell stands out, as a covered one does, if its RMS is this many times the marker's,
const OUTLYING_CELL: f32 = 3.5;
/// or this many times what the marker's may be;
const OUTLYING_CELL_OF_LIMIT: f32 = 1.7;
/// but a codec alone can give one cell this much.
const CODEC_CELL_RMS: f32 = 0.17;

/// A marker that the pixels have confirmed.
#[derive(Clone, Copy)]
pub struct Detection {
    pub id: usize,
    pub fit: Fit,
}

impl Detection {
    /// In undistorted pixels.
    pub fn center(&self) -> Vector2<f64> {
        self.fit.model.placement.center()
    }
}

impl Target {
    /// Fits a model, and returns it if the pixels show that marker, whole and inside the frame.
    /// `evidence` is what already speaks for it, in bits; `resting` is as for `Fitter::fit`.
    pub fn confirm(
        &self,
        (id, mut model): (usize, Model),
        evidence: f32,
        resting: Option<&Fit>,
        pyramid: &mut Pyramid,
        fitter: &mut Fitter,
    ) -> Result<Detection, Rejection> {
        let printed = self.pattern(id).ok_or(Rejection::UnknownCode)?.code;
        let (correctable_bits, code_evidence) = match self {
            Self::Markers { book, .. } => (book.correctable_bits, book.code_evidence),
            Self::Spots { .. } => (0, SPOT_EVIDENCE),
        };
        let mut fit = fitter.fit(pyramid, model, resting)?;
        // A smudge or a glint is forgiven, and is drawn as it is seen so that it pulls on nothing.
        if fit.quality.wrong_bits != 0 {
            model = fit.model;
            model.pattern.code ^= fit.quality.wrong_bits;
            let hamming_distance = (model.pattern.code ^ printed).count_ones();
            require(hamming_distance <= correctable_bits, Rejection::WrongCells)?;
            fit = fitter.fit(pyramid, model, None)?;
        }
        let errors = (fit.model.pattern.code ^ printed).count_ones() as f32;
        let most_rms = most_rms(&fit.model, evidence + code_evidence - ERROR_COST * errors);
        let (quality, appearance) = (fit.quality, fit.model.appearance);
        let seen =
            as_seen(&fit.model.placement, fitter.lens.as_ref()).ok_or(Rejection::OutsidePicture)?;
        let size = pyramid.size();
        let within = |corner: &[f64; 2]| {
            (0..2).all(|axis| (-0.5..size[axis] as f64 - 0.5).contains(&corner[axis]))
        };
        require(seen.corners().iter().all(within), Rejection::OutsidePicture)?;
        let (black, contrast) = (appearance.black[0], appearance.contrast[0]);
        let possible = black > -MOST_BELOW_BLACK * contrast
            && black + contrast < 255.0 + MOST_ABOVE_WHITE * contrast;
        require(possible && quality.rms < most_rms, Rejection::Residual)?;
        require(quality.wrong_bits == 0, Rejection::WrongCells)?;
        require(quality.margin_rms < MOST_MARGIN_RMS, Rejection::Margin)?;
        let most_cell_rms = (OUTLYING_CELL * quality.rms)
            .min(OUTLYING_CELL_OF_LIMIT * most_rms)
            .max(CODEC_CELL_RMS);
        let even = quality.worst_lean < MOST_LEAN && quality.worst_cell_rms < most_cell_rms;
        require(
            even || (printed != 0 && middles_are_clean(&fit.model, &seen, pyramid.level(0))),
            Rejection::Covered,
        )?;
        Ok(Detection { id, fit })
    }
}

/// The less that speaks for a marker, the better it must fit.
fn most_rms(model: &Model, evidence: f32) -> f32 {
    let ramp = |value: f32, [from, to]: [f32; 2]| ((value - from) / (to - from)).clamp(0.0, 1.0);
    let cell_px = (model.placement.side_px() / model.pattern.cells as f64) as f32;
    let [u, v] = model.appearance.width;
    let sharpness = 1.0 - ramp(u.min(v), SHARP_EDGE_CELLS) / 2.0;
    let clarity = ramp(cell_px, CLEAR_CELL_PX).min(sharpness);
    BASE_RMS + CLEAR_CELLS_RMS * clarity + RMS_PER_BIT * evidence.clamp(0.0, MOST_EVIDENCE)
}
