//! What is being looked for, how a candidate becomes a first guess, and which fits are believed.

use nalgebra::Vector2;

use super::candidates::Candidate;
use super::codebook::Codebook;
use super::decode::Cells;
use crate::pyramid::{Pyramid, to_frame, to_level};
use crate::refine::agreement::middles_are_clean;
use crate::refine::fit::{Fit, Fitter, Guess};
use crate::refine::look::{Blur, Look};
use crate::refine::pattern::Pattern;
use crate::refine::placement::Placement;
use crate::refine::samples::as_seen;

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

    /// Fits a guess, and returns it if the pixels show that marker, whole and inside the frame.
    pub fn confirm(
        &self,
        id: usize,
        mut guess: Guess,
        pyramid: &mut Pyramid,
        fitter: &mut Fitter,
    ) -> Option<Sighting> {
        let printed = self.pattern(id)?.code;
        let (most_errors, rarity) = match self {
            Self::Markers { book, .. } => (book.most_errors, book.rarity),
            Self::Spots { .. } => (0, 0.0),
        };
        let mut fit = fitter.fit(pyramid, guess)?;
        // A smudge or a glint is forgiven, and is drawn as it is seen so that it pulls on nothing.
        if fit.agreement.wrong_bits != 0 {
            guess = fit.guess;
            guess.pattern.code ^= fit.agreement.wrong_bits;
            if (guess.pattern.code ^ printed).count_ones() > most_errors {
                return None;
            }
            fit = fitter.fit(pyramid, guess)?;
        }
        // The less its code says for a marker, the better it must fit.
        let evidence = rarity - 4.0 * (fit.guess.pattern.code ^ printed).count_ones() as f32;
        let look = &fit.guess.look;
        // Blur hides what tells codes apart, too.
        let sharpness = (1.6 - 0.6 * look.width[0].min(look.width[1])).clamp(0.65, 1.0);
        let most_misfit = sharpness * 0.17 + 0.005 * evidence.clamp(0.0, 20.0);
        let possible = look.black[0] > -0.25 * look.contrast[0]
            && look.black[0] + 0.8 * look.contrast[0] < 255.0;
        let agreement = fit.agreement;
        let even = agreement.doubt < 0.45
            && agreement.worst_cell < (3.5 * agreement.misfit).min(2.4 * most_misfit).max(0.17);
        let seen = as_seen(&fit.guess.placement, fitter.lens.as_ref())?;
        let believed = possible
            && agreement.wrong_bits == 0
            && agreement.misfit < most_misfit
            && agreement.margin_misfit < 0.4
            && (even || (printed != 0 && middles_are_clean(&fit.guess, &seen, pyramid.level(0))));
        let size = pyramid.size();
        let within = |corner: &[f64; 2]| {
            (0..2).all(|axis| (-0.5..size[axis] as f64 - 0.5).contains(&corner[axis]))
        };
        let whole = seen.corners().iter().all(within);
        (believed && whole).then_some(Sighting { id, fit })
    }
}
