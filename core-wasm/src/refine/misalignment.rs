//! How far the pattern's edges lie from the picture's, place by place.
//!
//! Only that part of the residuals moves a marker: noise that a codec has smeared along an edge
//! does, and a halo to both sides of it does not. So it sets the covariance, and shows a bend.

use super::bins::binned;
use super::equations::Residuals;
use super::fit::Model;
use crate::simd::Lanes;

/// The homography has taken up this many of the shifts.
const FITTED: f32 = 8.0;
/// A codec's errors hang together over a few pixels, so narrower cells are taken two by two.
const LEAST_BLOCK_PX: f64 = 4.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Misalignment {
    /// The variance of independent noise that would shift the edges as much, in picture values.
    pub variance: f32,
    /// The RMS of the shifts, in cells.
    pub shift: f32,
}

impl Misalignment {
    /// `step` has been taken since the residuals were: the terms of `Placement::nudged`.
    #[inline(never)]
    pub fn of(model: &Model, residuals: &[Residuals], step: &[f32; 8]) -> Self {
        let (c, pattern, half) = (Lanes::splat, &model.pattern, model.pattern.half());
        let per_cell = if model.cell_px() < LEAST_BLOCK_PX {
            0.5
        } else {
            1.0
        };
        // A block lies about each crossing of the grid, so it holds both flanks of its edges. It
        // sums the gradient of the squared residuals by a shift along each axis, then their Hessian.
        let terms = residuals.iter().map(|group| {
            let ([u, v], [by_u, by_v]) = (group.place, group.slope);
            let (p, q) = (u * c(half.recip()), v * c(half.recip()));
            let inward = c(step[6]) * p + c(step[7]) * q;
            let du = c(step[0]) + (c(step[2]) - inward) * p + c(step[3]) * q;
            let dv = c(step[1]) + c(step[4]) * p + (c(step[5]) - inward) * q;
            let residual = group.residual + (by_u * du + by_v * dv) * c(half);
            (
                [u, v].map(|t| (t + c(half)) * c(per_cell)),
                [residual * by_u, residual * by_v, by_u * by_u, by_v * by_v],
            )
        });
        let (mut squares, mut information, mut squared_information) = (0.0, 0.0, 0.0);
        for [by_u, by_v, along_u, along_v] in binned(pattern.cells + 1, terms) {
            squares += by_u * by_u + by_v * by_v;
            information += along_u + along_v;
            squared_information += along_u * along_u + along_v * along_v;
        }
        let shifts = information * information / squared_information;
        Self {
            variance: squares / information * shifts / (shifts - FITTED).max(shifts / 2.0),
            shift: (squares / squared_information).sqrt(),
        }
    }
}
