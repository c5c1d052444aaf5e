//! Confirms a marker of which a part is covered, from the rest.
//!
//! Masking and fitting take turns, with a tolerance that narrows. A mask can hide any mismatch, so
//! the cells that stay visible must rule out the other markers that could be there.

use super::codebook::Codebook;
use super::confirm::{CLEARLY_LESS, Detection, Prior, Trial};
use super::family::Family;
use crate::refine::appearance::WIDTH_PER_SIGMA;
use crate::refine::fit::{Fit, Model};
use crate::refine::occlusion::{Mask, Occlusion, Tolerance, VisibleCells, read_cells};
use crate::refine::rejection::{Rejection, require};

/// The first mask is for a pattern that may be a fifth of a cell out of place, and wrongly lit. It
/// goes by the cells' middles, and reaches out to their edges.
const FIRST_SIGMA_CELLS: f64 = 0.13;
const FIRST_TOLERANCE: Tolerance = Tolerance {
    level: 0.22,
    shift: 0.4,
    dilation: 0.5,
};
/// The later ones allow these shifts, in the pixels that are fitted,
const SHIFTS_PX: [f32; 3] = [0.6, 0.25, 0.25];
/// and this share of the contrast: less than a pale tube differs from paper.
const LEVEL: f32 = 0.1;
/// A cover's blurred edge reaches this far beyond the pixels that it makes outliers.
const DILATION_PX: f32 = 1.3;

/// What a covered or bent marker must still show.
pub struct Demands {
    pub cell_px: f64,
    /// As `Occlusion::visible_share`.
    visible_share: f32,
}
/// A third of it covered, and the rim around that.
const FOLLOWED: Demands = Demands {
    cell_px: 3.0,
    visible_share: 0.42,
};
/// A thread, a glint or a corner, and cells wide enough to tell those from another pattern.
pub const AFRESH: Demands = Demands {
    cell_px: 4.0,
    visible_share: 0.55,
};
/// Found afresh, it must differ from every other code in this many confirmed cells.
const LEAST_HAMMING_DISTANCE: u32 = 2;
/// Nor may its code be as plain as two rectangles: masked or bent, a dark frame with flecks matches that.
const LEAST_CODE_CORNERS: usize = 10;
/// Nor may it be blurred by more than this along an axis: masked, another code then fits as well.
const MOST_SIGMA_CELLS: f32 = 0.25;

/// A fit that has passed may still have a small cover, or one that it took for a slope of the light.
/// It is searched for one if it is worse than nine in ten fits of real markers: if a cell's RMS is
/// this many times the marker's or the margin's, and more than the paper's grain gives,
const SUSPECT_CELL: f32 = 2.7;
const LEAST_SUSPECT_RMS: f32 = 0.08;
/// or if a cell's mean is off by this share of the contrast,
const SUSPECT_STAIN: f32 = 0.13;
/// or if the edges are misaligned by this much, in the pixels that are fitted.
const SUSPECT_SHIFT_PX: f32 = 0.2;
/// One that is followed is also searched if it fits this many times worse than before,
const SUSPECT_GROWTH: f32 = 1.7;
/// unless the edges are misaligned by no more than a codec does.
const CODEC_SHIFT_PX: f32 = 0.08;
/// A mask is believed if it leaves less than this share of the residual RMS.
const MASK_GAIN: f32 = 0.9;
/// Masking the edges that a bend has moved makes any flat model fit. So one replaces a bent model only
/// if it leaves less than this share of the misalignment, and hides no more than one side.
const UNBENT_SHIFT: f32 = 0.35;
const UNBENT_SHARE: f32 = 0.75;
/// The outline is doubted if the inner edges alone leave less than this share of the misalignment.
const INNER_SHIFT: f32 = 0.8;
/// A mask that hides less than this share of the edges hides only specks.
const SPECKS_SHARE: f32 = 0.05;
/// Corners that differ by less than this many fitted pixels are as close as real ones are true.
const AGREEING_PX: f64 = 0.5;

impl Trial<'_> {
    /// Fits a model to what is visible of a marker.
    pub fn confirm_covered(&mut self, start: &Model) -> Result<Detection, Rejection> {
        require(self.is_sharp(start), Rejection::Covered)?;
        let (fit, occlusion) = self.fit_visible(start, None)?;
        require(self.is_sharp(&fit.model), Rejection::Covered)?;
        self.judge_visible(&fit, &occlusion)
    }

    /// A detection as it is if nothing covers it, and otherwise fitted again from `start`.
    pub(super) fn without_cover(
        &mut self,
        found: &Detection,
        start: &Model,
    ) -> Result<Detection, Rejection> {
        let whole = &found.fit;
        // A straight cover along one side can pass for a bend.
        let has_bent = whole.model.bend.is_some() && start.bend.is_none();
        let start = if self.is_followed() {
            start
        } else {
            &whole.model
        };
        let masked =
            (has_bent || self.is_suspect(whole)).then(|| self.fit_visible(start, Some(whole)));
        let Some(Ok((fit, occlusion))) = masked else {
            return Ok(*found);
        };
        let shift = fit.shift_px() / whole.shift_px();
        let rms = fit.quality.rms / whole.quality.rms;
        let is_stained = whole.quality.worst_stain > SUSPECT_STAIN;
        let is_better = if whole.model.bend.is_some() && fit.model.bend.is_none() && !is_stained {
            shift < UNBENT_SHIFT && occlusion.visible_share > UNBENT_SHARE
        } else {
            shift < CLEARLY_LESS || rms < MASK_GAIN
        };
        if fit.model.mask == Mask::EMPTY || !is_better {
            return Ok(*found);
        }
        // If the masked fit is in doubt, the first stands, unless a cover has visibly moved it.
        let moved = fit.model.placement.distance_px(&whole.model.placement);
        let stands = !is_stained || moved < AGREEING_PX * f64::from(self.pixel(&fit.model));
        self.judge_visible(&fit, &occlusion)
            .or_else(|rejection| require(stands, rejection).map(|()| *found))
    }

    fn is_followed(&self) -> bool {
        matches!(self.prior, Prior::Followed(_))
    }

    /// Whether a marker shows enough to be told from clutter even with a mask or a bend.
    pub(super) fn is_distinct(&self, model: &Model) -> bool {
        model.pattern.code != 0
            && model.cell_px() >= self.demands().cell_px
            && (self.is_followed() || model.pattern.corner_count() >= LEAST_CODE_CORNERS)
    }

    /// Whether its edges are sharp enough for a mask or a bend to be what finds it.
    pub(super) fn is_sharp(&self, model: &Model) -> bool {
        let [u, v] = model.appearance.width;
        self.is_followed() || u.max(v) < WIDTH_PER_SIGMA * MOST_SIGMA_CELLS
    }

    fn demands(&self) -> Demands {
        if self.is_followed() { FOLLOWED } else { AFRESH }
    }

    fn is_suspect(&self, fit: &Fit) -> bool {
        let (quality, pixel) = (fit.quality, self.pixel(&fit.model));
        let stands_out =
            |worst: f32, usual: f32| worst > (SUSPECT_CELL * usual).max(LEAST_SUSPECT_RMS);
        let has_worsened = |before: &Fit| {
            quality.rms > (SUSPECT_GROWTH * before.quality.rms).max(LEAST_SUSPECT_RMS / 2.0)
                || fit.shift_px() > (SUSPECT_GROWTH * before.shift_px()).max(CODEC_SHIFT_PX * pixel)
        };
        let margin_rms = quality.margin_rms.max(quality.rms);
        matches!(self.prior, Prior::Followed(before) if has_worsened(before))
            || stands_out(quality.worst_cell_rms, quality.rms)
            || stands_out(quality.worst_margin_rms, margin_rms)
            || quality.worst_stain > SUSPECT_STAIN
            || fit.shift_px() > SUSPECT_SHIFT_PX * pixel
    }

    /// `whole` is the fit without a mask, if that has passed.
    fn fit_visible(
        &mut self,
        start: &Model,
        whole: Option<&Fit>,
    ) -> Result<(Fit, Occlusion), Rejection> {
        let mut model = Model {
            smudges: 0,
            bend: start.bend.filter(|_| self.is_followed()),
            ..start.softened(FIRST_SIGMA_CELLS)
        };
        require(self.is_distinct(&model), Rejection::Covered)?;
        let occlusion = self.find_occlusion(&model, FIRST_TOLERANCE)?;
        let least_share = self.demands().visible_share / 2.0;
        require(occlusion.visible_share > least_share, Rejection::Covered)?;
        model.mask = occlusion.mask;
        let first = match whole {
            Some(whole) if model.mask == Mask::EMPTY && whole.model.bend.is_none() => *whole,
            _ => self.fitter.fit(self.pyramid, model)?,
        };
        let (mut fit, mut occlusion) = self.alternate(first)?;
        // A straight cover along one side looks like the outline, out of place. The inner edges tell.
        model.mask = model.mask.with_outline(model.pattern.cells);
        let pixel = self.pixel(&model);
        if fit.shift_px() > CODEC_SHIFT_PX * pixel
            && let Ok(inner) = self.fitter.fit(self.pyramid, model)
            && inner.model.placement.distance_px(&fit.model.placement)
                > AGREEING_PX * f64::from(pixel)
            && inner.shift_px() < INNER_SHIFT * fit.shift_px()
            && let Ok(inside_out) = self.alternate(inner)
            && inside_out.0.shift_px() < CLEARLY_LESS * fit.shift_px()
        {
            (fit, occlusion) = inside_out;
        }
        // A flat fit that has passed has been tried bent, and a few specks change nothing in that.
        let stays_flat = whole.is_some_and(|whole| whole.model.bend.is_none())
            && occlusion.visible_share > 1.0 - SPECKS_SHARE;
        if !stays_flat && let Some(bent) = self.bent(&fit.model, Some(&fit)) {
            return self.alternate(bent);
        }
        Ok((fit, occlusion))
    }

    fn find_occlusion(
        &mut self,
        model: &Model,
        tolerance: Tolerance,
    ) -> Result<Occlusion, Rejection> {
        let residuals = self.fitter.residuals(self.pyramid, model)?;
        Ok(Occlusion::find(model, residuals, tolerance))
    }

    /// Masks and fits in turn.
    fn alternate(&mut self, mut fit: Fit) -> Result<(Fit, Occlusion), Rejection> {
        let mut last = Err(Rejection::Covered);
        for shift_px in SHIFTS_PX {
            let mut model = fit.model;
            let per_pixel = self.pixel(&model) / model.cell_px() as f32;
            let tolerance = Tolerance {
                level: LEVEL,
                shift: shift_px * per_pixel,
                dilation: DILATION_PX * per_pixel,
            };
            let occlusion = self.find_occlusion(&model, tolerance)?;
            if occlusion.mask != model.mask {
                model.mask = occlusion.mask;
                fit = self.fitter.fit(self.pyramid, model)?;
            }
            last = Ok(occlusion);
            // The same tolerance about the same place would give the same mask.
            let moved = fit.model.placement.distance_px(&model.placement);
            if shift_px <= SHIFTS_PX[2] && moved < f64::from(shift_px * self.pixel(&model)) / 2.0 {
                break;
            }
        }
        Ok((fit, last?))
    }

    fn judge_visible(&mut self, fit: &Fit, occlusion: &Occlusion) -> Result<Detection, Rejection> {
        let Family::Markers { book, .. } = self.family else {
            return Err(Rejection::Covered);
        };
        let least_share = self.demands().visible_share;
        require(occlusion.visible_share > least_share, Rejection::Covered)?;
        let cells = read_cells(&fit.model, self.fitter.residuals(self.pyramid, &fit.model)?);
        self.check_identity(book, &cells)?;
        let hidden_bits = (book.bits * book.bits) as u32 - cells.confirmed.count_ones();
        self.judge(fit, hidden_bits as f32)
    }

    fn check_identity(&self, book: &Codebook, cells: &VisibleCells) -> Result<(), Rejection> {
        let followed = self.is_followed();
        // On a marker that is followed, a cover may turn any cell, and a glint one more.
        let (wrong, glints) = if followed {
            (cells.unexplained, 1)
        } else {
            (cells.contradicted, 0)
        };
        let most_wrong = book.correctable_bits + glints;
        require(wrong.count_ones() <= most_wrong, Rejection::WrongCells)?;
        // A cell beside a turned one proves nothing, unless one cover explains all: it was there before,
        // and turns cells one way only, where another code would turn them both ways.
        let white = book.pattern(self.id).map_or(0, |pattern| pattern.code);
        let was_covered = |before: &Fit| before.model.mask != Mask::EMPTY;
        let one_cover = matches!(self.prior, Prior::Followed(before) if was_covered(before))
            && cells.unexplained == 0
            && (white & cells.contradicted == 0 || !white & cells.contradicted == 0);
        let witnesses = if one_cover {
            cells.agreeing
        } else {
            cells.confirmed
        };
        let ruled_out = book.rivals(self.id).all(|(rival, difference)| {
            let hamming_distance = (difference & cells.confirmed).count_ones();
            if !followed {
                return hamming_distance >= LEAST_HAMMING_DISTANCE.min(difference.count_ones());
            }
            // What could have taken its place is another of the rig, or one that is half seen there.
            if rival.id != self.id && self.expected.contains(&rival.id) {
                return hamming_distance > 0;
            }
            difference & witnesses != 0
                || 2 * (difference & cells.contradicted).count_ones() < difference.count_ones()
        });
        require(ruled_out, Rejection::Ambiguous)
    }
}
