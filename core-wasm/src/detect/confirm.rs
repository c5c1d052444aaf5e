//! Decides whether a fitted model is believed. Nothing becomes a `Detection` in any other way.
//!
//! The limits lie between the fits of real markers, in webcam and phone pictures, and those of the
//! most marker-like clutter.

use nalgebra::Vector2;

use super::family::Family;
use crate::image::pyramid::Pyramid;
use crate::refine::bend::Bend;
use crate::refine::fit::{Fit, Fitter, Model};
use crate::refine::occlusion::Mask;
use crate::refine::rejection::{Rejection, require};
use crate::refine::samples::as_seen;

/// What it counts for, in bits, that a marker is where the previous frames said it would be.
const FOLLOWED_EVIDENCE: f32 = 24.0;
/// The same for an id that should be in view and is not yet.
const EXPECTED_EVIDENCE: f32 = 14.0;
/// The same for a blob that is even, and evenly ringed.
const SPOT_EVIDENCE: f32 = 14.0;
/// What each forgiven cell takes from the code's evidence.
const ERROR_COST: f32 = 4.0;
/// A blurred fit can explain almost anything with blacker than black and whiter than white. Real
/// ones overshoot the range of picture values by less than these shares of the contrast.
const MOST_BELOW_BLACK: f32 = 0.25;
const MOST_ABOVE_WHITE: f32 = 0.2;
/// Overexposed paper is whiter than white.
const MOST_ABOVE_CLIPPED_WHITE: f32 = 0.35;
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
/// A marker counts as flat if it bends less than both of these, as print, blooming and codecs make it
/// seem to. The pixels are those that are fitted.
const FLAT_CELLS: f32 = 0.08;
const FLAT_PX: f32 = 1.0;
/// Half a cell, and a little for the noise. Beyond it a cell could pass for its neighbour.
const DEEPEST_BEND_CELLS: f32 = 0.65;
/// The fit of a bend starts blurred by up to this much, to reach edges that are half a cell away.
const BENT_START_SIGMA_CELLS: f64 = 0.2;
/// The edges of a flat model lie about this share of a bend's depth from the picture's, or more.
const SHIFT_PER_DEPTH: f32 = 0.15;
/// A freer model is believed if it leaves less than this share of the misalignment. Its freedom
/// alone takes away a tenth.
pub(super) const CLEARLY_LESS: f32 = 0.6;
/// What its freedom takes from the evidence, in bits: one for each unknown.
const BEND_COST: f32 = 8.0;

/// What speaks for a marker before its pixels are looked at.
#[derive(Clone, Copy)]
pub enum Prior<'a> {
    None,
    /// Its id should be in view, and is not yet.
    Expected,
    /// The previous frames put it here, and this was its fit in the last.
    Followed(&'a Fit),
}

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

/// The question whether the marker `id` is in a frame.
pub struct Trial<'a> {
    pub family: &'a Family,
    pub pyramid: &'a mut Pyramid,
    pub fitter: &'a mut Fitter,
    pub id: usize,
    pub prior: Prior<'a>,
    /// The ids that should be in view.
    pub expected: &'a [usize],
}

impl Trial<'_> {
    /// Fits a model to a marker in full view, flat or bent, without as many smudged cells as its code
    /// can correct.
    pub fn confirm(&mut self, start: &Model) -> Result<Detection, Rejection> {
        let mask = Mask::EMPTY;
        let mut fit = self.fit(&Model { mask, ..*start })?;
        let found = loop {
            let (mut model, quality) = (fit.model, fit.quality);
            let rejection = match self.judge(&fit, model.smudges.count_ones() as f32 * ERROR_COST) {
                Ok(found) => break found,
                Err(rejection) => rejection,
            };
            // A smudge need not turn its cell to the other colour: it may only make it stand out.
            model.smudges |= match (quality.wrong_bits, rejection) {
                (0, Rejection::Covered) => quality.worst_bit,
                (wrong_bits, _) => wrong_bits,
            };
            let is_correctable = model.smudges.count_ones() <= self.correctable_bits();
            require(
                is_correctable || quality.wrong_bits == 0,
                Rejection::WrongCells,
            )?;
            require(
                is_correctable && model.smudges != fit.model.smudges,
                rejection,
            )?;
            fit = self.fit(&model)?;
        };
        self.without_cover(&found, start)
    }

    /// Fits a model, and lets it bend if the pixels demand that.
    fn fit(&mut self, model: &Model) -> Result<Fit, Rejection> {
        let bend = model
            .bend
            .filter(|bend| bend.depth() > self.flat_depth(model));
        let mut first = self.fitter.fit(self.pyramid, Model { bend, ..*model });
        // A fit's residuals are those from before its last step, so a poor one gets one more.
        if let Ok(fit) = first
            && self.fits_badly(&fit)
        {
            first = self.fitter.fit(self.pyramid, fit.model).or(first);
        }
        let bent = match &first {
            Ok(flat) => self.bent(&flat.model, (!self.fits_badly(flat)).then_some(flat)),
            Err(Rejection::OutsidePicture) => None,
            Err(_) => self.bent(model, None),
        };
        bent.map_or(first, Ok)
    }

    fn fits_badly(&self, fit: &Fit) -> bool {
        matches!(
            self.judge(fit, 0.0),
            Err(Rejection::Residual | Rejection::Covered)
        )
    }

    /// A bent fit, if it is clearly better than the `flat` one or there is no such.
    pub(super) fn bent(&mut self, model: &Model, flat: Option<&Fit>) -> Option<Fit> {
        let shift = flat.map_or(f32::MAX, |fit| fit.misalignment.shift);
        let flat_depth = self.flat_depth(model);
        let may_bend = model.bend.is_none() && self.is_distinct(model) && self.is_sharp(model);
        if !may_bend || shift < SHIFT_PER_DEPTH * flat_depth {
            return None;
        }
        let sigma_cells = BENT_START_SIGMA_CELLS.min(f64::from(shift / SHIFT_PER_DEPTH) / 2.0);
        let start = Model {
            bend: Some(Bend::default()),
            ..model.softened(sigma_cells)
        };
        let bent = self.fitter.fit(self.pyramid, start).ok()?;
        (bent.model.bend_depth() > flat_depth
            && self.is_sharp(&bent.model)
            && bent.misalignment.shift < CLEARLY_LESS * shift)
            .then_some(bent)
    }

    /// The deepest bend, in cells, that counts as none.
    fn flat_depth(&self, model: &Model) -> f32 {
        FLAT_CELLS.max(FLAT_PX * self.pixel(model) / model.cell_px() as f32)
    }

    /// The width of the pixels that are fitted.
    pub(super) fn pixel(&self, model: &Model) -> f32 {
        (1u32 << model.level(self.pyramid)) as f32
    }

    fn correctable_bits(&self) -> u32 {
        match self.family {
            Family::Markers { book, .. } => book.correctable_bits,
            Family::Spots { .. } => 0,
        }
    }

    /// Believes a fit if it shows the marker, inside the frame. `lost_evidence` is in bits.
    pub(super) fn judge(&self, fit: &Fit, lost_evidence: f32) -> Result<Detection, Rejection> {
        let (model, quality) = (&fit.model, fit.quality);
        let seen = as_seen(&model.placement, self.fitter.lens.as_ref())
            .ok_or(Rejection::OutsidePicture)?;
        let size = self.pyramid.size();
        let within = |corner: &[f64; 2]| {
            (0..2).all(|axis| (-0.5..size[axis] as f64 - 0.5).contains(&corner[axis]))
        };
        require(seen.corners().iter().all(within), Rejection::OutsidePicture)?;

        let evidence = match self.prior {
            Prior::None => 0.0,
            Prior::Expected => EXPECTED_EVIDENCE,
            Prior::Followed(_) => FOLLOWED_EVIDENCE,
        } + match self.family {
            Family::Markers { book, .. } => book.code_evidence,
            Family::Spots { .. } => SPOT_EVIDENCE,
        };
        let bend_cost = model.bend.map_or(0.0, |_| BEND_COST);
        let most_rms = most_rms(model, evidence - lost_evidence - bend_cost);
        let (black, contrast) = (model.appearance.black[0], model.appearance.contrast[0]);
        let above_white = if fit.clipped {
            MOST_ABOVE_CLIPPED_WHITE
        } else {
            MOST_ABOVE_WHITE
        };
        let possible = black > -MOST_BELOW_BLACK * contrast
            && black + contrast < 255.0 + above_white * contrast
            && model.bend_depth() < DEEPEST_BEND_CELLS;
        require(possible && quality.rms < most_rms, Rejection::Residual)?;
        require(quality.wrong_bits == 0, Rejection::WrongCells)?;
        require(quality.margin_rms < MOST_MARGIN_RMS, Rejection::Margin)?;
        let most_cell_rms = (OUTLYING_CELL * quality.rms)
            .min(OUTLYING_CELL_OF_LIMIT * most_rms)
            .max(CODEC_CELL_RMS);
        let even = quality.worst_lean < MOST_LEAN && quality.worst_cell_rms < most_cell_rms;
        require(even, Rejection::Covered)?;
        Ok(Detection {
            id: self.id,
            fit: *fit,
        })
    }
}

/// The less that speaks for a marker, the better it must fit.
fn most_rms(model: &Model, evidence: f32) -> f32 {
    let ramp = |value: f32, [from, to]: [f32; 2]| ((value - from) / (to - from)).clamp(0.0, 1.0);

    let [u, v] = model.appearance.width;
    let sharpness = 1.0 - ramp(u.min(v), SHARP_EDGE_CELLS) / 2.0;
    let clarity = ramp(model.cell_px() as f32, CLEAR_CELL_PX).min(sharpness);
    BASE_RMS + CLEAR_CELLS_RMS * clarity + RMS_PER_BIT * evidence.clamp(0.0, MOST_EVIDENCE)
}
