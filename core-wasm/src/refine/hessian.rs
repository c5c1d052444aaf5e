//! The Gauss-Newton Hessian: the weighted Jacobian's transpose times itself.
//!
//! It is most of a fit's arithmetic, and hardly depends on the picture. So it is kept while the
//! pattern looks much the same: from step to step, and from frame to frame for a marker at rest.

use nalgebra::SMatrix;

use super::appearance::Appearance;
use super::equations::{Matrix, Pass, unknown};
use crate::simd::Lanes;

/// The sums of a block this wide, with their factors, just fit a processor's registers.
const BLOCK: usize = 3;
const SIDE: usize = unknown::COUNT.next_multiple_of(BLOCK);
/// It serves while the steps add up to less than this.
const MOST_MOVED_PX: f64 = 1.0;
/// The same for a change of contrast or blur, as the share by which it changes the uncertainty.
const MOST_CHANGE: f32 = 0.08;

/// The weighted derivative by each unknown at four samples, padded to whole blocks.
pub type JacobianRow<L> = [L; SIDE];

#[derive(Clone, Copy)]
pub struct Hessian {
    /// The lower triangle.
    sums: SMatrix<f32, SIDE, SIDE>,
    /// The appearance and pyramid level for which it was taken, if it may be used again.
    taken_for: Option<(Appearance, usize)>,
    /// How far the fit has moved since.
    pub moved_px: f64,
}

impl Default for Hessian {
    fn default() -> Self {
        Self {
            sums: SMatrix::zeros(),
            taken_for: None,
            moved_px: 0.0,
        }
    }
}

impl Hessian {
    /// Empty, for `pass` to add to.
    pub fn start(pass: &Pass, level: usize) -> Self {
        Self {
            taken_for: pass.is_well_posed().then_some((*pass.appearance, level)),
            ..Self::default()
        }
    }

    pub fn serves(&self, pass: &Pass, level: usize) -> bool {
        let now = pass.appearance;
        let close = |then: f32, now: f32| (now / then - 1.0).abs() < MOST_CHANGE;
        self.taken_for.is_some_and(|(then, then_level)| {
            pass.is_well_posed()
                && (then_level, then.smoothed) == (level, now.smoothed)
                && self.moved_px < MOST_MOVED_PX
                && close(then.contrast[0], now.contrast[0])
                && (0..2).all(|axis| close(then.width[axis].sqrt(), now.width[axis].sqrt()))
        })
    }

    /// Its lower triangle.
    pub fn matrix(&self) -> Matrix {
        Matrix::from_fn(|i, j| self.sums[(i, j)].into())
    }

    /// Adds `scale` times the products among the first `unknowns`.
    #[inline(never)]
    pub fn add<L: Lanes>(&mut self, rows: &[JacobianRow<L>], unknowns: usize, scale: f32) {
        for i in 0..unknowns.min(SIDE).div_ceil(BLOCK) {
            for j in 0..=i {
                let mut block = [[L::splat(0.0); BLOCK]; BLOCK];
                for row in rows {
                    let blocks = row.as_chunks::<BLOCK>().0;
                    for (sums, left) in block.iter_mut().zip(blocks[j]) {
                        for (sum, right) in sums.iter_mut().zip(blocks[i]) {
                            *sum = *sum + left * right;
                        }
                    }
                }
                for (column, [a, b, c]) in self.sums.data.0[BLOCK * j..].iter_mut().zip(block) {
                    let [a, b, c, d] = L::transpose([a, b, c, c]);
                    let totals = (((a + b) + (c + d)) * L::splat(scale)).store();
                    for (sum, total) in column[BLOCK * i..][..BLOCK].iter_mut().zip(totals) {
                        *sum += total;
                    }
                }
            }
        }
    }
}
