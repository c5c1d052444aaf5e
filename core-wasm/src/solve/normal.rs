//! The normal equations of a problem at one point: their step, and the covariance that they imply.

use nalgebra::{DMatrix, DVector};

use super::{Equations, Factor, Problem};

/// Entries by the shared unknowns' indices. Those of one index add up.
type SparseRow = Vec<(usize, f64)>;

/// One frame's part of the normal equations.
#[derive(Clone, Default)]
pub struct FrameBlock {
    pub(super) hessian: DMatrix<f64>,
    /// The Hessian's block between the frame's unknowns (rows) and the shared ones, if any.
    pub(super) coupling: Vec<SparseRow>,
    shared_unknowns: usize,
    pub(super) gradient: DVector<f64>,
}

impl FrameBlock {
    pub(super) fn new(unknowns: usize, shared_unknowns: usize) -> Self {
        Self {
            hessian: DMatrix::zeros(unknowns, unknowns),
            coupling: vec![Vec::new(); if shared_unknowns > 0 { unknowns } else { 0 }],
            shared_unknowns,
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
        Some(self.hessian.transpose().cholesky()?.inverse())
    }

    /// For a quantity with this gradient by the frame's unknowns: its variance were the shared
    /// unknowns known, and its gradient by those, given that the frame is solved again.
    pub fn propagate(&self, gradient: &DVector<f64>) -> Option<(f64, DVector<f64>)> {
        let solved = damped(&self.hessian, 0.0)?.solve(gradient.clone());
        let mut by_shared = DVector::zeros(self.shared_unknowns);
        self.subtract_coupled(&mut by_shared, &solved);
        Some((gradient.dot(&solved), by_shared))
    }

    fn subtract_coupled(&self, shared: &mut DVector<f64>, own: &DVector<f64>) {
        for (row, by) in self.coupling.iter().zip(own) {
            subtract(shared.as_mut_slice(), row, *by);
        }
    }

    /// The rows of L⁻¹ coupling, each sorted.
    fn eliminated_rows(&self, factor: &Factor) -> Vec<SparseRow> {
        let mut rows = Vec::<SparseRow>::with_capacity(self.coupling.len());
        let (mut sums, mut touched) = (vec![0.0; self.shared_unknowns], Vec::new());
        for (i, own) in self.coupling.iter().enumerate() {
            let earlier = rows.iter().rev().zip(factor.row(i).iter().rev());
            for (row, by) in earlier.chain([(own, &-1.0)]) {
                touched.extend(row.iter().map(|&(k, _)| k).filter(|&k| sums[k] == 0.0));
                subtract(&mut sums, row, *by);
            }
            touched.sort_unstable();
            touched.dedup();
            let take = |k| (k, std::mem::take(&mut sums[k]));
            rows.push(touched.drain(..).map(take).collect());
        }
        rows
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

/// The shared unknowns' Hessian and gradient; and each frame's factor, and its gradient solved by that.
type Reduced = (DMatrix<f64>, DVector<f64>, Vec<(Factor, DVector<f64>)>);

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
        let (mut hessian, gradient, _) = self.eliminate(0.0, 0)?;
        hessian.fill_lower_triangle_with_upper_triangle();
        Some((hessian, gradient))
    }

    /// Of the shared unknowns, if the residuals have unit variance.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        Some(self.schur_complement()?.0.cholesky()?.inverse())
    }

    /// Eliminating an unknown that bears on most shared ones, as a moving camera's does, fills their
    /// Hessian. While there are few such, each gets a last row and column instead, to the same effect.
    pub fn reduced(&self, damping: f64) -> Option<Reduced> {
        self.eliminate(damping, self.gradient.len() / 6)
    }

    fn eliminate(&self, damping: f64, most_kept: usize) -> Option<Reduced> {
        let (mut hessian, mut gradient) = (self.hessian.clone(), self.gradient.clone());
        let (count, mut frames, mut wide) = (gradient.len(), Vec::new(), Vec::new());
        (0..count).for_each(|i| hessian[(i, i)] *= 1.0 + damping);
        for block in &self.frames {
            let factor = damped(&block.hessian, damping)?;
            let solved = factor.solve(block.gradient.clone());
            block.subtract_coupled(&mut gradient, &solved);
            for (row, &pivot) in block
                .eliminated_rows(&factor)
                .into_iter()
                .zip(&factor.diagonal)
            {
                if 2 * row.len() > count {
                    wide.push((row, pivot));
                } else {
                    subtract_square(&mut hessian, &row, pivot);
                }
            }
            frames.push((factor, solved));
        }
        if wide.len() > most_kept {
            for (row, pivot) in wide {
                let mut negated = vec![0.0; count];
                subtract(&mut negated, &row, 1.0);
                for (k, entry) in row {
                    let (column, by) = (
                        &mut hessian.as_mut_slice()[k * count..][..=k],
                        entry / pivot,
                    );
                    (column.iter_mut().zip(&negated)).for_each(|(sum, other)| *sum += other * by);
                }
            }
        } else if !wide.is_empty() {
            hessian.resize_mut(count + wide.len(), count + wide.len(), 0.0);
            gradient.resize_vertically_mut(count + wide.len(), 0.0);
            for (i, (row, pivot)) in (count..).zip(wide) {
                row.into_iter()
                    .chain([(i, pivot)])
                    .for_each(|(k, entry)| hessian[(k, i)] = entry);
            }
        }
        Some((hessian, gradient, frames))
    }

    pub(super) fn step(&self, damping: f64) -> Option<Step> {
        let (hessian, gradient, eliminated) = self.reduced(damping)?;
        let shared = damped(&hessian, 0.0)?.solve(-&gradient);
        let mut gain = -gradient.dot(&shared);
        let mut frames = Vec::with_capacity(eliminated.len());
        for (block, (factor, mut solved)) in self.frames.iter().zip(eliminated) {
            gain += block.gradient.dot(&solved);
            if !block.coupling.is_empty() {
                let pull = |row: &SparseRow| row.iter().map(|&(k, by)| by * shared[k]).sum();
                solved +=
                    factor.solve(DVector::from_vec(block.coupling.iter().map(pull).collect()));
            }
            frames.push(-solved);
        }
        gain.is_finite().then_some(Step {
            shared: shared.resize_vertically(self.gradient.len(), 0.0),
            frames,
            gain,
        })
    }
}

/// Marquardt's scaling, which does not depend on the unknowns' units.
fn damped(hessian: &DMatrix<f64>, damping: f64) -> Option<Factor> {
    Factor::new(hessian, |_, entry| entry * (1.0 + damping))
}

/// Takes `row`ᵀ `row` / `pivot` from the upper triangle.
fn subtract_square(hessian: &mut DMatrix<f64>, row: &[(usize, f64)], pivot: f64) {
    let count = hessian.nrows();
    for (place, &(k, entry)) in row.iter().enumerate() {
        let column = &mut hessian.as_mut_slice()[k * count..];
        subtract(column, &row[..=place], entry / pivot);
    }
}

fn subtract(sums: &mut [f64], row: &[(usize, f64)], times: f64) {
    for &(k, entry) in row {
        sums[k] -= entry * times;
    }
}
