//! The Gauss-Newton Hessian: the weighted Jacobian's transpose times itself.
//!
//! It is most of a fit's arithmetic, and hardly depends on the picture. So it is kept while the
//! pattern looks much the same from step to step.

use super::appearance::Appearance;
use super::cholesky::Triangle;
use super::equations::{Pass, unknown};
use crate::simd::Lanes;

/// The sums of a block this wide, with their factors, just fit a processor's registers.
const BLOCK: usize = 3;
const SIDE: usize = unknown::COUNT.next_multiple_of(BLOCK);
const BLOCKS: usize = SIDE / BLOCK * (SIDE / BLOCK + 1) / 2;
/// It serves while the steps add up to less than this.
const MOST_MOVED_PX: f64 = 1.0;
/// The same for a change of contrast or blur, as the share by which it changes the uncertainty.
const MOST_CHANGE: f32 = 0.08;

/// The weighted derivative by each unknown at four samples, padded to whole blocks.
pub type JacobianRow = [Lanes; SIDE];

#[derive(Clone, Copy)]
pub struct Hessian {
    /// The blocks of the lower triangle, row by row, and in each its columns.
    blocks: [[[f32; BLOCK]; BLOCK]; BLOCKS],
    pub unknowns: usize,
    /// The appearance and pyramid level for which it was taken, if it may be used again.
    taken_for: Option<(Appearance, usize)>,
    /// How far the fit has moved since.
    pub moved_px: f64,
}

impl Hessian {
    /// Empty, for `pass` to add to.
    pub fn start(pass: &Pass, level: usize) -> Self {
        Self {
            blocks: [[[0.0; _]; _]; _],
            unknowns: pass.unknowns(),
            taken_for: pass
                .is_well_posed()
                .then_some((pass.model.appearance, level)),
            moved_px: 0.0,
        }
    }

    pub fn serves(&self, pass: &Pass, level: usize) -> bool {
        let now = &pass.model.appearance;
        let close = |then: f32, now: f32| (now / then - 1.0).abs() < MOST_CHANGE;
        self.taken_for.is_some_and(|(then, then_level)| {
            pass.is_well_posed()
                && self.unknowns == pass.unknowns()
                && (then_level, then.smoothed) == (level, now.smoothed)
                && self.moved_px < MOST_MOVED_PX
                && close(then.contrast[0], now.contrast[0])
                && (0..2).all(|axis| close(then.width[axis].sqrt(), now.width[axis].sqrt()))
        })
    }

    /// Its lower triangle, times `scale`.
    pub fn triangle(&self, scale: f64) -> Triangle {
        let mut triangle = [[0.0; _]; _];
        for ((i, j), block) in places(self.unknowns).zip(&self.blocks) {
            for (row, entries) in triangle[BLOCK * i..].iter_mut().take(BLOCK).enumerate() {
                for (entry, sums) in entries[BLOCK * j..].iter_mut().zip(block) {
                    *entry = scale * f64::from(sums[row]);
                }
            }
        }
        triangle
    }

    /// Adds `scale` times the products among the first `unknowns`.
    #[inline(never)]
    pub fn add(&mut self, rows: &[JacobianRow], unknowns: usize, scale: f32) {
        for ((i, j), totals) in places(unknowns).zip(&mut self.blocks) {
            let mut block = [[Lanes::splat(0.0); BLOCK]; BLOCK];
            for row in rows {
                let blocks = row.as_chunks::<BLOCK>().0;
                for (sums, left) in block.iter_mut().zip(blocks[j]) {
                    for (sum, right) in sums.iter_mut().zip(blocks[i]) {
                        *sum += left * right;
                    }
                }
            }
            for (column, [a, b, c]) in totals.iter_mut().zip(block) {
                let [a, b, c, d] = Lanes::transpose([a, b, c, c]);
                let sums = (((a + b) + (c + d)) * Lanes::splat(scale)).to_array();
                for (total, sum) in column.iter_mut().zip(sums) {
                    *total += sum;
                }
            }
        }
    }
}

/// The row and column of each block that holds some of the first `unknowns`.
fn places(unknowns: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..unknowns.min(SIDE).div_ceil(BLOCK)).flat_map(|i| (0..=i).map(move |j| (i, j)))
}
