//! The lengths of a chain's links, which show one camera their slope far better than sizes do.
//!
//! A link may have a length of its own, which shortens with the bend as an arc's chord does, or
//! partly so. Whether it has, and how far it strays from it, is learnt from the footage.

use nalgebra::{ComplexField, Vector1, Vector2, Vector6};

use super::mark::Instant;
use super::{Bundle, State};
use crate::measure::estimate::ChainPose;
use crate::solve::{Equations, Loss, Unknown};

/// The prior's mean and standard deviation: a rigid link has none of an arc's shortening, and an even
/// arc has it all.
pub const SHORTENING: (f64, f64) = (0.5, 0.5);
/// A link that is further than this from its length has been stretched in a way that was not learnt.
pub const STRETCHED_SIGMAS: f64 = 3.0;

pub struct Link {
    pub chain: usize,
    /// From this marker of the chain to the next.
    pub role: usize,
    /// The logarithm of its length when straight, and its share of an arc's shortening.
    pub unknowns: usize,
}

impl Link {
    pub fn log_length(&self, pose: &ChainPose) -> f64 {
        pose.link(self.role).norm().ln()
    }

    /// What its unknowns are multiplied by to give that.
    pub fn terms(&self, pose: &ChainPose) -> Vector2<f64> {
        Vector2::new(1.0, (pose.joint(self.role.max(1)) / 2.0).sinc().ln())
    }

    /// The logarithm of its length over the expected one.
    pub fn strain(&self, pose: &ChainPose, values: &[f64]) -> f64 {
        let unknowns = Vector2::from_column_slice(&values[self.unknowns..][..2]);
        self.log_length(pose) - self.terms(pose).dot(&unknowns)
    }

    pub fn strain_gradient(&self, pose: &ChainPose, values: &[f64]) -> Option<Vec<Vector6<f64>>> {
        pose.gradient_of(|pose| Some(self.strain(pose, values)))
    }
}

impl Bundle<'_> {
    pub(super) fn add_links(
        &self,
        (instant, values, state): (&Instant, &[f64], &State),
        equations: &mut Equations,
    ) -> Option<()> {
        for &(index, sigma) in self.steady_links {
            let link = &self.layout.links[index];
            let Some(pose) = state.chain_pose(self.layout, link.chain) else {
                continue;
            };
            let first = self.layout.chains[link.chain].markers.start + link.role;
            let marks = instant.iter().flat_map(|exposure| &exposure.marks);
            let weight = marks
                .filter(|mark| (first..=first + 1).contains(&mark.marker))
                .fold(0.0, |most, mark| self.weight(mark).max(most));
            let whitening = weight.sqrt() / sigma;
            let by_frame = state.by_unknowns(
                self.layout,
                link.chain,
                &link.strain_gradient(&pose, values)?,
            );
            let by_shared = -link.terms(&pose);
            let jacobian: Vec<_> = ((link.unknowns..).map(Unknown::Shared).zip(&by_shared))
                .chain((0..).map(Unknown::Frame).zip(&by_frame))
                .filter(|(_, by)| **by != 0.0)
                .map(|(unknown, by)| (unknown, Vector1::new(by * whitening)))
                .collect();
            equations.add(
                &Vector1::new(link.strain(&pose, values) * whitening),
                &jacobian,
                Loss::Cauchy(STRETCHED_SIGMAS * weight.sqrt()),
            );
        }
        Some(())
    }
}
