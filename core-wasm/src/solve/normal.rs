//! The normal equations of a problem at one point: their step, and the covariance that they imply.

use nalgebra::{DMatrix, DVector};

use super::{Equations, Problem};

/// One frame's part of the normal equations.
#[derive(Clone, Default)]
pub struct FrameBlock {
    pub(super) hessian: DMatrix<f64>,
    /// The Hessian's block between the frame's unknowns (rows) and the shared ones.
    pub(super) coupling: DMatrix<f64>,
    pub(super) gradient: DVector<f64>,
}

impl FrameBlock {
    pub(super) fn new(unknowns: usize, shared_unknowns: usize) -> Self {
        Self {
            hessian: DMatrix::zeros(unknowns, unknowns),
            coupling: DMatrix::zeros(unknowns, shared_unknowns),
            gradient: DVector::zeros(unknowns),
        }
    }

    /// One frame alone, without the cost of the shared unknowns' own Hessian.
    pub fn at<P: Problem>(
        problem: &P,
        index: usize,
        shared: &P::Shared,
        frame: &P::Frame,
    ) -> Option<Self> {
        let mut equations = Equations::new(0);
        equations.frame = Self::new(problem.frame_unknowns(frame), problem.shared_unknowns());
        problem.frame_residuals(index, shared, frame, &mut equations)?;
        Some(equations.frame)
    }

    /// Of the frame's unknowns, were the shared ones known.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        Some(self.hessian.clone().cholesky()?.inverse())
    }

    /// For a quantity with this gradient by the frame's unknowns: its variance were the shared
    /// unknowns known, and its gradient by those, given that the frame is solved again.
    pub fn propagate(&self, gradient: &DVector<f64>) -> Option<(f64, DVector<f64>)> {
        let solved = self.hessian.clone().cholesky()?.solve(gradient);
        Some((gradient.dot(&solved), -self.coupling.tr_mul(&solved)))
    }
}

/// The Gauss-Newton model of a problem: cost + 2 gradient · step + step · Hessian step.
pub struct NormalEquations {
    pub cost: f64,
    pub frames: Vec<FrameBlock>,
    hessian: DMatrix<f64>,
    gradient: DVector<f64>,
}

pub(super) struct Step {
    pub shared: DVector<f64>,
    pub frames: Vec<DVector<f64>>,
    /// By how much the model expects the cost to fall, at least.
    pub gain: f64,
}

/// A frame's block with the Cholesky factor of its Hessian taken out from the left.
struct Eliminated {
    factor: DMatrix<f64>,
    coupling: DMatrix<f64>,
    gradient: DVector<f64>,
}

impl NormalEquations {
    /// `None` where the problem has no finite residuals.
    pub fn at<P: Problem>(problem: &P, shared: &P::Shared, frames: &[P::Frame]) -> Option<Self> {
        let count = problem.shared_unknowns();
        let mut equations = Equations::new(count);
        problem.shared_residuals(shared, &mut equations)?;
        let mut blocks = Vec::with_capacity(frames.len());
        for (index, frame) in frames.iter().enumerate() {
            equations.frame = FrameBlock::new(problem.frame_unknowns(frame), count);
            problem.frame_residuals(index, shared, frame, &mut equations)?;
            blocks.push(std::mem::take(&mut equations.frame));
        }
        equations.cost.is_finite().then_some(Self {
            cost: equations.cost,
            frames: blocks,
            hessian: equations.hessian,
            gradient: equations.gradient,
        })
    }

    /// The Hessian and gradient of the shared unknowns with every frame's eliminated: the Schur
    /// complement. `None` if a frame's unknowns are not fixed by its residuals.
    pub fn schur_complement(&self) -> Option<(DMatrix<f64>, DVector<f64>)> {
        self.eliminate(0.0)
            .map(|(hessian, gradient, _)| (hessian, gradient))
    }

    /// Of the shared unknowns, if the residuals have unit variance.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        Some(self.schur_complement()?.0.cholesky()?.inverse())
    }

    fn eliminate(&self, damping: f64) -> Option<(DMatrix<f64>, DVector<f64>, Vec<Eliminated>)> {
        let (mut hessian, mut gradient) = (damped(&self.hessian, damping), self.gradient.clone());
        let mut frames = Vec::with_capacity(self.frames.len());
        for block in &self.frames {
            let factor = damped(&block.hessian, damping).cholesky()?.unpack_dirty();
            let frame = Eliminated {
                coupling: factor.solve_lower_triangular(&block.coupling)?,
                gradient: factor.solve_lower_triangular(&block.gradient)?,
                factor,
            };
            subtract_square(&mut hessian, &frame.coupling);
            gradient -= frame.coupling.tr_mul(&frame.gradient);
            frames.push(frame);
        }
        hessian.fill_upper_triangle_with_lower_triangle();
        Some((hessian, gradient, frames))
    }

    pub(super) fn step(&self, damping: f64) -> Option<Step> {
        let (hessian, gradient, eliminated) = self.eliminate(damping)?;
        let shared = -hessian.cholesky()?.solve(&gradient);
        let mut gain = -gradient.dot(&shared);
        let mut frames = Vec::with_capacity(eliminated.len());
        for frame in eliminated {
            gain += frame.gradient.norm_squared();
            let right = -(frame.gradient + frame.coupling * &shared);
            frames.push(frame.factor.tr_solve_lower_triangular(&right)?);
        }
        gain.is_finite().then_some(Step {
            shared,
            frames,
            gain,
        })
    }
}

/// Marquardt's scaling, which does not depend on the unknowns' units.
fn damped(hessian: &DMatrix<f64>, damping: f64) -> DMatrix<f64> {
    let mut hessian = hessian.clone();
    for i in 0..hessian.nrows() {
        hessian[(i, i)] *= 1.0 + damping;
    }
    hessian
}

/// Takes `rows`ᵀ `rows` from the lower triangle. Most shared unknowns do not touch a given row.
fn subtract_square(hessian: &mut DMatrix<f64>, rows: &DMatrix<f64>) {
    let count = hessian.nrows();
    if count == 0 {
        return;
    }
    for row in rows.transpose().as_slice().chunks_exact(count) {
        for (i, &value) in row.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            let column = &mut hessian.as_mut_slice()[i * count + i..(i + 1) * count];
            for (entry, other) in column.iter_mut().zip(&row[i..]) {
                *entry -= value * other;
            }
        }
    }
}
