//! How well a fitted pattern explains the pixels, overall and cell by cell.
//!
//! A wrong id shows as cells of the other colour, a covered marker as a few cells that fit badly,
//! and clutter as a poor fit everywhere. What is good enough is for the callers to say.

use super::equations::Residuals;
use super::fit::Model;
use super::pattern::STRIDE;
use super::placement::{Placement, SQUARE};
use crate::image::picture::Picture;
use crate::simd::{Fast, Lanes};

/// A cell has a flat middle if no edge is wider than this, in cells.
const FLAT_MIDDLE_WIDTH: f32 = 0.33;
/// The middle reaches this far from the cell's centre, in cells,
const MIDDLE_REACH: f64 = 0.15;
/// and is clean if it has its colour to within this share of the contrast.
const MOST_STAIN: f32 = 0.3;
/// Each of a cell's two edges leaks this share of its colour for each standard deviation of blur.
const LEAK_PER_SIGMA: f64 = 0.4;

#[derive(Clone, Copy, Debug, Default)]
pub struct Quality {
    /// The residuals' RMS inside the marker, as a share of the contrast that its blur leaves.
    pub rms: f32,
    /// The same for the worst cell.
    pub worst_cell_rms: f32,
    /// The same for the margin, which may well be thinner than the model's.
    pub margin_rms: f32,
    /// The bits of the code whose cells look more like the other colour.
    pub wrong_bits: u64,
    /// How far the most doubtful other cell leans to the other colour; 1 is all the way.
    pub worst_lean: f32,
}

/// Whether the middle of every cell has its colour. A large marker that is curled, or bent by a
/// lens, fits badly along its edges and yet passes this; one that is partly covered does not.
pub fn middles_are_clean(model: &Model, seen: &Placement, picture: Picture) -> bool {
    let (pattern, appearance) = (&model.pattern, &model.appearance);
    let sharp = appearance.instants == 1
        && appearance.width[0].max(appearance.width[1]) < FLAT_MIDDLE_WIDTH;
    let cells =
        (0..pattern.cells).flat_map(|row| (0..pattern.cells).map(move |column| (column, row)));
    sharp
        && cells
            .flat_map(|cell| SQUARE.map(|corner| (cell, corner)))
            .all(|((column, row), corner)| {
                let at = |index: usize, axis: usize| {
                    (index as f64 + 0.5 + MIDDLE_REACH * corner[axis]) / f64::from(pattern.half())
                        - 1.0
                };
                let (p, q) = (at(column, 0), at(row, 1));
                let level = |plane: [f32; 3]| plane[0] + plane[1] * p as f32 + plane[2] * q as f32;
                let [x, y] = seen.apply([p, q]);
                let whiteness = (picture.sample(x as f32, y as f32) - level(appearance.black))
                    / level(appearance.contrast);
                (whiteness - f32::from(u8::from(pattern.is_white(column, row)))).abs() < MOST_STAIN
            })
}

impl Quality {
    pub fn of(model: &Model, residuals: &[Residuals]) -> Self {
        let (pattern, appearance) = (&model.pattern, &model.appearance);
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
        let spread = appearance.spread();
        let kept = |variance: f64| {
            (1.0 + 2.0 * LEAK_PER_SIGMA * variance.sqrt() + 2.0 * variance).recip() as f32
        };
        let own = appearance.contrast[0] * kept(spread.m11) * kept(spread.m22);
        let visible = (own * appearance.contrast[0]).sqrt();

        let mut quality = Self::default();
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
                quality.wrong_bits |= bit;
                continue;
            }
            quality.worst_lean = quality.worst_lean.max(lean);
            // One more in the count keeps a cell of a pixel or two from deciding.
            quality.worst_cell_rms = quality
                .worst_cell_rms
                .max((squares / (count + 1.0)).sqrt() / visible);
            inside = [inside[0] + count, inside[1] + squares];
        }
        let rms = |[count, squares]: [f32; 2]| (squares / count.max(1.0)).sqrt() / visible;
        Self {
            rms: rms(inside),
            margin_rms: rms(margin),
            ..quality
        }
    }
}
