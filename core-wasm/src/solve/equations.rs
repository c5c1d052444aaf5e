//! Sums residuals and their Jacobian into the Gauss-Newton Hessian and the gradient.

use nalgebra::{DMatrix, DVector, SVector, Vector1};

use super::normal::FrameBlock;

/// An unknown's place in the step of the shared block, or of the frame's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Shared(usize),
    Frame(usize),
}

impl Unknown {
    /// The unknown so many places further on in the same step.
    #[must_use]
    pub fn after(self, places: usize) -> Self {
        match self {
            Self::Shared(index) => Self::Shared(index + places),
            Self::Frame(index) => Self::Frame(index + places),
        }
    }
}

/// One column of a Jacobian: how `N` residuals change with an unknown.
pub type Column<const N: usize> = (Unknown, SVector<f64, N>);

/// What a group of residuals costs, by its norm. The scale is in standard deviations.
#[derive(Clone, Copy, Debug)]
pub enum Loss {
    Squared,
    /// Linear beyond the scale. It is convex, so it is safe far from the minimum.
    Huber(f64),
    /// Logarithmic beyond the scale, so that a gross outlier pulls on nothing.
    Cauchy(f64),
}

impl Loss {
    /// The cost of a squared norm, and its derivative, which is the residuals' weight.
    fn cost_and_weight(self, square: f64) -> (f64, f64) {
        match self {
            Self::Huber(scale) if square > scale * scale => {
                let norm = square.sqrt();
                (scale * (2.0 * norm - scale), scale / norm)
            }
            Self::Cauchy(scale) => {
                let ratio = square / (scale * scale);
                (scale * scale * ratio.ln_1p(), 1.0 / (1.0 + ratio))
            }
            _ => (square, 1.0),
        }
    }
}

/// Where a problem puts its residuals. Only the Hessians' upper triangles are kept.
pub struct Equations {
    pub(super) cost: f64,
    /// Empty where the shared unknowns are held still; their columns are then passed over.
    pub(super) hessian: DMatrix<f64>,
    pub(super) gradient: DVector<f64>,
    pub(super) frame: FrameBlock,
}

impl Equations {
    pub(super) fn new(shared_unknowns: usize) -> Self {
        Self {
            cost: 0.0,
            hessian: DMatrix::zeros(shared_unknowns, shared_unknowns),
            gradient: DVector::zeros(shared_unknowns),
            frame: FrameBlock::default(),
        }
    }

    /// Adds residuals (model less measurement) that stand or fall together under `loss`.
    /// No unknown may have two columns.
    pub fn add<const N: usize>(
        &mut self,
        residuals: &SVector<f64, N>,
        jacobian: &[Column<N>],
        loss: Loss,
    ) {
        let (cost, weight) = loss.cost_and_weight(residuals.norm_squared());
        self.cost += cost;
        let (moves_shared, couples) = (!self.gradient.is_empty(), !self.frame.coupling.is_empty());
        for (unknown, column) in jacobian {
            let weighted = column * weight;
            match *unknown {
                Unknown::Shared(i) if moves_shared => {
                    self.gradient[i] += weighted.dot(residuals);
                    for (other, column) in jacobian {
                        if let Unknown::Shared(k) = *other
                            && k <= i
                        {
                            self.hessian[(k, i)] += weighted.dot(column);
                        }
                    }
                }
                Unknown::Shared(_) => {}
                Unknown::Frame(i) => {
                    self.frame.gradient[i] += weighted.dot(residuals);
                    if couples {
                        self.frame.coupling[i].reserve(jacobian.len());
                    }
                    for (other, column) in jacobian {
                        match *other {
                            Unknown::Frame(k) if k <= i => {
                                self.frame.hessian[(k, i)] += weighted.dot(column);
                            }
                            Unknown::Shared(k) if couples => {
                                self.frame.coupling[i].push((k, weighted.dot(column)));
                            }
                            _ => {}
                        }
                    }
                }
            }
        }
    }

    /// `add`, several times faster, for residuals that have a column for each of the frame's
    /// unknowns and for each of the first shared ones. `add` must not have coupled the frame to any.
    #[expect(clippy::inline_always, reason = "the caller's counts unroll the loops")]
    #[inline(always)]
    pub fn add_dense<const N: usize, const UNKNOWNS: usize>(
        &mut self,
        residuals: &SVector<f64, N>,
        by_shared: &[SVector<f64, N>],
        by_frame: &[SVector<f64, N>; UNKNOWNS],
        loss: Loss,
    ) {
        let (cost, weight) = loss.cost_and_weight(residuals.norm_squared());
        self.cost += cost;
        let weighted = by_frame.map(|column| column * weight);
        let add_products =
            |sums: &mut [f64], columns: &[SVector<f64, N>], with: &SVector<f64, N>| {
                (sums.iter_mut().zip(columns)).for_each(|(sum, column)| *sum += column.dot(with));
            };
        let frame = &mut self.frame;
        let gradient = &mut frame.gradient.as_mut_slice()[..UNKNOWNS];
        add_products(gradient, &weighted, residuals);
        let hessian = &mut frame.hessian.as_mut_slice().as_chunks_mut::<UNKNOWNS>().0[..UNKNOWNS];
        for (i, sums) in hessian.iter_mut().enumerate() {
            add_products(&mut sums[..=i], &weighted, &by_frame[i]);
        }
        for (row, with) in frame.coupling.iter_mut().zip(&weighted) {
            row.extend((row.len()..by_shared.len()).map(|k| (k, 0.0)));
            (row.iter_mut().zip(by_shared)).for_each(|((_, sum), column)| *sum += column.dot(with));
        }
        let count = self.gradient.len();
        for (i, column) in by_shared.iter().enumerate().take(count) {
            let weighted = column * weight;
            self.gradient[i] += weighted.dot(residuals);
            let sums = &mut self.hessian.as_mut_slice()[i * count..][..=i];
            add_products(sums, by_shared, &weighted);
        }
    }

    /// A Gaussian prior on an unknown that is now `offset` from its mean. With an offset of 0 it
    /// pulls nowhere, and only holds still what nothing else fixes: a gauge freedom.
    pub fn add_prior(&mut self, unknown: Unknown, offset: f64, sigma: f64) {
        let column = (unknown, Vector1::new(sigma.recip()));
        self.add(&Vector1::new(offset / sigma), &[column], Loss::Squared);
    }
}
