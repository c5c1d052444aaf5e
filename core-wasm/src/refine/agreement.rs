//! How well a fitted pattern explains the pixels, overall and cell by cell.
//!
//! A wrong id shows as cells of the other colour, a covered marker as a few cells that fit badly,
//! and clutter as a poor fit everywhere. What is good enough is for the callers to say.

use super::fit::Guess;
use super::model::Residuals;
use super::pattern::STRIDE;
use super::placement::{Placement, SQUARE};
use crate::image::picture::Picture;
use crate::simd::{Fast, Lanes};

#[derive(Clone, Copy, Debug, Default)]
pub struct Agreement {
    /// The residuals' RMS inside the marker, as a share of the contrast that its blur leaves.
    pub misfit: f32,
    /// The same for the worst cell.
    pub worst_cell: f32,
    /// The same for the margin, which may well be thinner than the model's.
    pub margin_misfit: f32,
    /// The bits of the code whose cells look more like the other colour.
    pub wrong_bits: u64,
    /// How far the most doubtful other cell leans to the other colour; 1 is all the way.
    pub doubt: f32,
}

/// Whether the middle of every cell has its colour. A large marker that is curled, or bent by a
/// lens, fits badly along its edges and yet passes this; one that is partly covered does not.
pub fn middles_are_clean(guess: &Guess, seen: &Placement, picture: Picture) -> bool {
    let (pattern, look) = (&guess.pattern, &guess.look);
    let sharp = look.instants == 1 && look.width[0].max(look.width[1]) < 0.33;
    let cells =
        (0..pattern.cells).flat_map(|row| (0..pattern.cells).map(move |column| (column, row)));
    sharp
        && cells
            .flat_map(|cell| SQUARE.map(|corner| (cell, corner)))
            .all(|((column, row), corner)| {
                let at = |index: usize, axis: usize| {
                    (index as f64 + 0.5 + 0.15 * corner[axis]) / f64::from(pattern.half()) - 1.0
                };
                let (p, q) = (at(column, 0), at(row, 1));
                let level = |plane: [f32; 3]| plane[0] + plane[1] * p as f32 + plane[2] * q as f32;
                let [x, y] = seen.apply([p, q]);
                let whiteness =
                    (picture.sample(x as f32, y as f32) - level(look.black)) / level(look.contrast);
                (whiteness - f32::from(u8::from(pattern.is_white(column, row)))).abs() < 0.3
            })
}

impl Agreement {
    pub fn of(guess: &Guess, residuals: &[Residuals]) -> Self {
        let (pattern, look) = (&guess.pattern, &guess.look);
        // The count, sum and sum of squares for each cell, the margin's included.
        let mut sums = [[0.0f32; 3]; 256];
        for group in residuals {
            let cell = |t| {
                (Fast::load(t) + Fast::splat(pattern.half() + 0.5))
                    .round()
                    .clamp(0.0, pattern.cells as f32 + 1.0)
            };
            let cells = (cell(&group.v) * Fast::splat(STRIDE as f32) + cell(&group.u)).low_bits();
            for (cell, residual) in cells.into_iter().zip(group.residual) {
                let sums = &mut sums[(cell & 0xff) as usize];
                *sums = [
                    sums[0] + 1.0,
                    sums[1] + residual,
                    sums[2] + residual * residual,
                ];
            }
        }
        // The share of a cell's own colour that stays inside it, by axis.
        let spread = look.spread();
        let kept =
            |variance: f64| (1.0 + 1.6 * variance.sqrt() * 0.5 + 2.0 * variance).recip() as f32;
        let own = look.contrast[0] * kept(spread.m11) * kept(spread.m22);
        let visible = (own * look.contrast[0]).sqrt();

        let mut agreement = Self::default();
        let (mut inside, mut margin) = ([0.0; 2], [0.0; 2]);
        let marker = 1..=pattern.cells;
        for (index, &[count, sum, squares]) in
            sums.iter().enumerate().filter(|(_, sums)| sums[0] > 0.0)
        {
            let (column, row) = (index % STRIDE, index / STRIDE);
            if !(marker.contains(&column) && marker.contains(&row)) {
                margin = [margin[0] + count, margin[1] + squares];
                continue;
            }
            let towards_white = sum / count / own;
            let lean = if pattern.is_white(column - 1, row - 1) {
                -towards_white
            } else {
                towards_white
            };
            if let Some(bit) = pattern.bit(column - 1, row - 1).filter(|_| lean > 0.5) {
                agreement.wrong_bits |= bit;
                continue;
            }
            agreement.doubt = agreement.doubt.max(lean);
            // One more in the count keeps a cell of a pixel or two from deciding.
            agreement.worst_cell = agreement
                .worst_cell
                .max((squares / (count + 1.0)).sqrt() / visible);
            inside = [inside[0] + count, inside[1] + squares];
        }
        let rms = |[count, squares]: [f32; 2]| (squares / count.max(1.0)).sqrt() / visible;
        Self {
            misfit: rms(inside),
            margin_misfit: rms(margin),
            ..agreement
        }
    }
}
