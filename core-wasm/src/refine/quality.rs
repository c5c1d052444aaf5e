//! How well a fitted pattern explains the pixels, overall and cell by cell.
//!
//! A wrong id shows as cells of the other colour, a covered marker as a few cells that fit badly,
//! and clutter as a poor fit everywhere. What is good enough is for the callers to say.

use super::bins::binned;
use super::equations::Residuals;
use super::fit::Model;
use crate::simd::Lanes;

#[derive(Clone, Copy, Debug, Default)]
pub struct Quality {
    /// The residuals' RMS inside the marker, as a share of the contrast that its blur leaves.
    pub rms: f32,
    /// The same for the worst cell.
    pub worst_cell_rms: f32,
    /// That cell's bit of the code; 0 if it is the border's.
    pub worst_bit: u64,
    /// The same for the margin, which may well be thinner than the model's.
    pub margin_rms: f32,
    /// The same for the worst cell of the margin.
    pub worst_margin_rms: f32,
    /// The bits of the code whose cells look more like the other colour.
    pub wrong_bits: u64,
    /// How far the most doubtful other cell leans to the other colour; 1 is all the way.
    pub worst_lean: f32,
    /// The same to either side, as a share of the contrast, for the cell that stands out most.
    pub worst_stain: f32,
}

impl Quality {
    #[inline(never)]
    pub fn of(model: &Model, residuals: &[Residuals]) -> Self {
        let (pattern, appearance) = (&model.pattern, &model.appearance);
        // The count, sum and sum of squares for each cell, the margin's included.
        let side = pattern.cells + 2;
        let terms = residuals.iter().map(|group| {
            let (one, residual) = (Lanes::ONE, group.residual);
            let cell = group.place.map(|t| t + (pattern.half() + 0.5));
            (cell, [one, residual, residual * residual, one])
        });
        let own = appearance.cell_contrast();
        let visible = (own * appearance.contrast[0]).sqrt();

        let mut quality = Self::default();
        let (mut inside, mut margin) = ([0.0; 2], [0.0; 2]);
        let bins = binned(side, terms).enumerate();
        for (index, [count, sum, squares, _]) in bins.filter(|(_, sums)| sums[0] > 0.0) {
            let (column, row) = (index % side, index / side);
            // One more in the count keeps a cell of a pixel or two from deciding.
            let cell_rms = (squares / (count + 1.0)).sqrt() / visible;
            if pattern.is_margin(column, row) {
                margin = [margin[0] + count, margin[1] + squares];
                quality.worst_margin_rms = quality.worst_margin_rms.max(cell_rms);
                continue;
            }
            let is_white = pattern.is_white_from_margin(column, row);
            let lean = sum / count / if is_white { -own } else { own };
            let bit = pattern.bit(column - 1, row - 1).unwrap_or(0);
            if bit != 0 && lean > 0.5 {
                quality.wrong_bits |= bit;
                continue;
            }
            quality.worst_lean = quality.worst_lean.max(lean);
            let stain = sum.abs() / (count + 1.0) / appearance.contrast[0];
            quality.worst_stain = quality.worst_stain.max(stain);
            if cell_rms > quality.worst_cell_rms {
                (quality.worst_cell_rms, quality.worst_bit) = (cell_rms, bit);
            }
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
