//! What is being looked for, and how a candidate becomes a first guess.

use nalgebra::Vector2;

use super::candidates::Candidate;
use super::codebook::Codebook;
use super::decode::Cells;
use crate::image::pyramid::{Pyramid, to_frame, to_level};
use crate::refine::fit::{Fitter, Guess};
use crate::refine::look::{Blur, Look};
use crate::refine::pattern::Pattern;
use crate::refine::placement::Placement;

pub enum Target {
    Markers {
        book: Codebook,
        mirrored: bool,
    },
    /// Spots have no code, and all count as id 0.
    Spots {
        round: bool,
    },
}

impl Target {
    pub fn pattern(&self, id: usize) -> Option<Pattern> {
        match self {
            Self::Markers { book, .. } => book.pattern(id),
            Self::Spots { round } => (id == 0).then(|| Pattern::spot(*round)),
        }
    }

    /// The id that a candidate seems to have, and where to start its fit.
    pub fn propose(
        &self,
        candidate: &Candidate,
        pyramid: &mut Pyramid,
        fitter: &Fitter,
    ) -> Option<(usize, Guess)> {
        let cells = self.pattern(0)?.cells;
        let sides = candidate.quad.sides();
        let narrowest = candidate.quad.area() / sides.into_iter().fold(0.0, f32::max);
        let (bulges, solid) = match self {
            Self::Markers { .. } => (0.8..1.45, 0.0..0.995),
            Self::Spots { round: false } => (0.9..1.4, 0.0..1.1),
            Self::Spots { round: true } => (1.3..1.9, 0.0..1.1),
        };
        if narrowest < (cells as f32).max(5.0)
            || !bulges.contains(&candidate.bulge)
            || !solid.contains(&candidate.solidity)
        {
            return None;
        }
        let cell_px = narrowest / cells as f32;
        // Read where a cell is a few pixels wide, so that one sample stands for it.
        let level = ((cell_px / 4.0).log2() as usize)
            .min(candidate.level + 2)
            .min(pyramid.coarsest());
        let picture = pyramid.level(level);
        let mut quad = candidate.quad;
        quad.0 = quad
            .0
            .map(|corner| corner.map(|t| to_level(f64::from(t), level) as f32));
        let mut corners = match self {
            Self::Spots { round: true } => {
                let center = quad.center();
                quad.0 = quad
                    .0
                    .map(|corner| center + (corner - center) * 2f32.sqrt());
                quad.points()
            }
            _ => quad.snapped(picture, cells)?.points(),
        };
        if matches!(self, Self::Markers { mirrored: true, .. }) {
            corners.reverse();
        }
        let placement = Placement::from_corners(corners)?;
        let (id, (black, contrast)) = match self {
            Self::Markers { book, .. } => {
                let read = Cells::read(picture, &placement, cells)?;
                let entry = read.propose(book, cell_px)?;
                corners.rotate_right(entry.turn);
                (entry.id, read.levels())
            }
            Self::Spots { round } => (0, super::spot::levels(picture, &placement, *round)?),
        };
        for corner in &mut corners {
            *corner = corner.map(|t| to_frame(t, level));
            *corner = fitter
                .lens
                .map_or(Some(*corner), |lens| lens.undistort(*corner))?;
        }
        let mut placement = Placement::from_corners(corners)?;
        if matches!(self, Self::Spots { round: true }) {
            placement = Placement::from_affine(placement.center(), placement.shape());
        }
        let mut guess = Guess {
            pattern: self.pattern(id)?,
            placement,
            look: Look::new(black, contrast, fitter.usual_tone()),
        };
        let sigma_px = (0.09 * f64::from(narrowest) / cells.max(6) as f64).max(0.8);
        guess.look.set_blur(
            Blur {
                sigma_px,
                smear_px: Vector2::zeros(),
            },
            &guess.cell(),
            1.0,
        );
        Some((id, guess))
    }
}
