//! The lengths of a chain's links, which show one camera their slope far better than sizes do.
//!
//! A link may have a length of its own, which shortens with the bend as an arc's chord does, or
//! partly so. Whether it has, and how far it strays from it, is learnt from the footage.

use nalgebra::{ComplexField, DVector, Vector1, Vector2};

use super::bundle::Bundle;
use super::reconstruction::Reconstruction;
use super::values::Values;
use crate::measure::estimate::ChainPose;
use crate::solve::{Equations, Loss, Unknown};

/// The prior's mean and standard deviation: a rigid link has none of an arc's shortening, and an even
/// arc has it all.
pub const SHORTENING: (f64, f64) = (0.5, 0.5);
/// A link that is further than this from its length has been stretched in a way that was not learnt.
pub const STRETCHED_SIGMAS: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    pub chain: usize,
    /// From this marker of the chain to the next.
    pub role: usize,
    /// Of its length when straight.
    pub log_length: usize,
    /// Its share of an arc's shortening.
    pub shortening: usize,
}

/// A link that has proved to keep its length.
#[derive(Clone, Copy, PartialEq)]
pub struct SteadyLink {
    pub link: Link,
    /// The share by which it strays from it.
    pub scatter: f64,
}

impl Link {
    pub fn log_length_in(&self, pose: &ChainPose) -> f64 {
        pose.link(self.role).norm().ln()
    }

    /// What its unknowns are multiplied by to give that.
    pub fn terms(&self, pose: &ChainPose) -> Vector2<f64> {
        Vector2::new(1.0, (pose.joint(self.role.max(1)) / 2.0).sinc().ln())
    }

    /// The logarithm of its length over the expected one.
    pub fn strain(&self, pose: &ChainPose, values: &Values) -> f64 {
        let unknowns = Vector2::new(values[self.log_length], values[self.shortening]);
        self.log_length_in(pose) - self.terms(pose).dot(&unknowns)
    }

    /// By the frame's unknowns.
    pub fn strain_gradient(&self, pose: &ChainPose, at: &Reconstruction) -> DVector<f64> {
        let by_poses = pose.gradient_of(|pose| self.strain(pose, at.values()));
        at.by_unknowns(self.chain, &by_poses)
    }
}

impl Bundle<'_> {
    pub(super) fn add_links(&self, at: &Reconstruction, equations: &mut Equations) {
        let values = at.values();
        for SteadyLink { link, scatter } in self.steady_links {
            let Some(pose) = at.chain_pose(link.chain) else {
                continue;
            };
            let first = at.layout.chains[link.chain].markers.start + link.role;
            let ends = at
                .keypoints()
                .filter(|of| (first..=first + 1).contains(&of.marker));
            let weight = ends.fold(0.0, |most, of| self.root_weight(of).max(most));
            let whitening = weight / scatter;
            let by_frame = link.strain_gradient(&pose, at);
            let (shared, by_shared) = ([link.log_length, link.shortening], -link.terms(&pose));
            let jacobian: Vec<_> = (shared.map(Unknown::Shared).into_iter().zip(&by_shared))
                .chain((0..).map(Unknown::Frame).zip(&by_frame))
                .filter(|(_, by)| **by != 0.0)
                .map(|(unknown, by)| (unknown, Vector1::new(by * whitening)))
                .collect();
            let residual = Vector1::new(link.strain(&pose, values) * whitening);
            let loss = Loss::Cauchy(STRETCHED_SIGMAS * weight);
            equations.add(&residual, &jacobian, loss);
        }
    }
}
