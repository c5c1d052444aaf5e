//! The family of printed patterns that is looked for, and how
//! a candidate becomes the model from which a fit starts.

use std::f32::consts::TAU;
use std::ops::Range;

use nalgebra::Vector2;

use super::candidates::Candidate;
use super::codebook::Codebook;
use super::covered::AFRESH;
use super::decode::Cells;
use super::quad::Quad;
use crate::image::pyramid::{Pyramid, to_frame, to_level};
use crate::refine::appearance::Appearance;
use crate::refine::fit::{Fitter, Model};
use crate::refine::pattern::Pattern;
use crate::refine::placement::Placement;
use crate::refine::rejection::{Rejection, require};
use crate::refine::samples::undistorted;

/// `Candidate::outline_ratio` is 1 for a square and π/2 for a disc. Blur rounds corners, which
/// raises it, and a thin border gets notches, which lower it.
const MARKER_OUTLINE: Range<f32> = 0.8..1.45;
const SQUARE_OUTLINE: Range<f32> = 0.9..1.4;
const DISC_OUTLINE: Range<f32> = 1.3..1.9;
/// Every code has a white cell, which leaves a hole.
const MOST_SOLIDITY: f32 = 0.995;
/// A narrower spot has no flat middle to tell it from a speck.
const NARROWEST_PX: f32 = 5.0;
/// Cells are read on the level where they are about this wide, so that one sample stands for each.
const READ_CELL_PX: f32 = 4.0;
/// A fit starts as blurred as its corners are uncertain: by this share of the marker's width over
/// its cells (a spot counts as six), and by an ordinary lens's blur at least.
const START_SIGMA_CELLS: f64 = 0.09;
const LEAST_START_SIGMA_PX: f64 = 0.8;
/// Probed in steps, even a sharp edge seems blurred by about this much, in cells.
const PROBE_SIGMA_CELLS: f32 = 0.17;

pub enum Family {
    Markers {
        book: Codebook,
        mirrored: bool,
    },
    /// A family of one pattern, which has no code.
    Spots {
        round: bool,
    },
}

impl Family {
    pub fn pattern(&self, id: usize) -> Option<Pattern> {
        match self {
            Self::Markers { book, .. } => book.pattern(id),
            Self::Spots { round } => (id == 0).then(|| Pattern::spot(*round)),
        }
    }

    /// The id that a pattern's code spells, if it has one.
    pub fn code_id(&self, id: usize) -> Option<usize> {
        matches!(self, Self::Markers { .. }).then_some(id)
    }

    /// The id that a candidate seems to have, and where to start its fit.
    #[inline(never)]
    pub fn propose(
        &self,
        candidate: &Candidate,
        pyramid: &mut Pyramid,
        fitter: &Fitter,
    ) -> Result<(usize, Model), Rejection> {
        let pattern = |id| self.pattern(id).ok_or(Rejection::UnknownCode);
        let cells = pattern(0)?.cells;
        let sides = candidate.quad.sides();
        let narrowest = candidate.quad.area() / sides.into_iter().fold(0.0, f32::max);
        let (outline, most_solidity) = match self {
            Self::Markers { .. } => (MARKER_OUTLINE, MOST_SOLIDITY),
            Self::Spots { round: false } => (SQUARE_OUTLINE, f32::MAX),
            Self::Spots { round: true } => (DISC_OUTLINE, f32::MAX),
        };
        require(outline.contains(&candidate.outline_ratio), Rejection::Shape)?;
        let least_px = (cells as f32).max(NARROWEST_PX);
        require(narrowest >= least_px, Rejection::TooSmall)?;
        require(candidate.solidity < most_solidity, Rejection::Solid)?;
        let cell_px = narrowest / cells as f32;

        let is_coded = matches!(self, Self::Markers { .. });
        let may_be_covered = is_coded && f64::from(cell_px) >= AFRESH.cell_px;
        let level = ((cell_px / READ_CELL_PX).log2() as usize)
            .min(candidate.level + 2)
            .min(pyramid.coarsest());
        let picture = pyramid.level(level);
        let quad = candidate.quad.map(|t| to_level(t, level));
        // Only the rim of a large blob is dark, so its solidity does not show this.
        let is_blank = is_coded && quad.is_blank(picture, cells);
        require(!is_blank, Rejection::Solid)?;
        let (quad, gradient) = match self {
            Self::Spots { round: true } => {
                let center = quad.center();
                let widened = |corner| center + (corner - center) * 2f32.sqrt();
                (Quad(quad.0.map(widened)), f32::MAX)
            }
            _ => quad
                .refined(picture, cells, may_be_covered)
                .ok_or(Rejection::Edges)?,
        };
        let mut corners = quad.points();
        if matches!(self, Self::Markers { mirrored: true, .. }) {
            corners.reverse();
        }
        let placement = Placement::from_corners(corners).ok_or(Rejection::Shape)?;
        let (id, (black, contrast)) = match self {
            Self::Markers { book, .. } => {
                let read = Cells::read(picture, &placement, cells, may_be_covered)?;
                let entry = read
                    .propose(book, cell_px, may_be_covered)
                    .ok_or(Rejection::UnknownCode)?;
                corners.rotate_right(entry.turn);
                (entry.id, read.levels())
            }
            Self::Spots { round } => (
                0,
                super::spot::levels(picture, &placement, *round).ok_or(Rejection::Border)?,
            ),
        };
        for corner in &mut corners {
            let pixel = corner.map(|t| to_frame(t, level));
            *corner = undistorted(fitter.lens.as_ref(), pixel).ok_or(Rejection::OutsidePicture)?;
        }
        let mut placement = Placement::from_corners(corners).ok_or(Rejection::Shape)?;
        if matches!(self, Self::Spots { round: true }) {
            placement = Placement::from_affine(placement.center(), placement.shape());
        }
        let appearance = Appearance::new(black, contrast, fitter.usual_tone());
        let mut model = Model::new(pattern(id)?, placement, appearance);
        let edge_px = contrast / gradient * (1u32 << level) as f32;
        let sigma_px = (START_SIGMA_CELLS * f64::from(narrowest) / cells.max(6) as f64)
            .max(LEAST_START_SIGMA_PX)
            .max(edge_sigma_px(edge_px, cell_px));
        model.set_blur(sigma_px, Vector2::zeros());
        Ok((id, model))
    }
}

/// The Gaussian blur of an edge that would rise by its whole contrast in `width_px`, at its steepest.
/// A fit that starts much sharper than its marker takes the blur for a smear, and may never settle.
fn edge_sigma_px(width_px: f32, cell_px: f32) -> f64 {
    let variance = width_px.powi(2) / TAU - (PROBE_SIGMA_CELLS * cell_px).powi(2);
    f64::from(variance.max(0.0).sqrt())
}
