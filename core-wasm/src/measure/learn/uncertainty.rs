//! Carries the picture's noise, and the doubt about the rig, to an angle of one frame.

use nalgebra::{DVector, Vector6};

use super::{Adjustment, Keyframe};
use crate::measure::budget::{Budget, Cause};
use crate::measure::estimate::ChainPose;
use crate::measure::model::mark::{Instant, Mark};
use crate::measure::model::mirror::{AXIS_SIGMA, Rival};
use crate::measure::model::{Bundle, State};
use crate::measure::quantile;
use crate::measure::rig::Motion;
use crate::solve::FrameBlock;
use crate::track::roles::wrapped;

/// Markers that are out of shape by a share ε are seen through a map that changes angles by up to 2ε.
const ANGLE_PER_DEFORMATION: f64 = 2.0;
/// Whatever deforms a marker by ε also displaces it, by about this times ε half sides.
const SHIFT_PER_DEFORMATION: f64 = 1.5;
/// Ink, sharpening and paper deform real markers by about this share: their sizes on four printed
/// boards scatter by 0.12% to 0.39%. A marker at rest hides it in its lean, and only motion shows it.
const UNSEEN_DEFORMATION: f64 = 0.004;
/// A wrap is modelled to first order. The rest changes a marker's apparent size and shape by up to
/// about this times the squares of its sag and of the tangent of its slant.
const WRAP_REMAINDER: f64 = 0.3;

/// A frame at its minimum.
pub struct Solved<'a> {
    pub instant: &'a Instant,
    pub state: &'a State,
    block: FrameBlock,
}

impl Solved<'_> {
    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.instant.iter().flat_map(|exposure| &exposure.marks)
    }
}

impl Adjustment {
    pub(super) fn solved<'a>(&self, instant: &'a Instant, state: &'a State) -> Option<Solved<'a>> {
        let instants = [instant];
        let bundle = Bundle {
            shared: Some((&self.layout.priors.units, self.parameters.stations.len())),
            ..self.held(&instants)
        };
        let block = FrameBlock::at(&bundle, 0, &self.parameters, state)?;
        Some(Solved {
            instant,
            state,
            block,
        })
    }

    /// An angle's variance from the frame's noise, and its gradient by the shared unknowns.
    fn propagate(
        &self,
        frame: &Solved,
        chain: usize,
        by_poses: &[Vector6<f64>],
    ) -> Option<(f64, DVector<f64>)> {
        frame
            .block
            .propagate(&frame.state.by_unknowns(&self.layout, chain, by_poses))
    }

    /// An angle's standard deviation from the picture, and the budget that every angle has.
    fn budget(
        &self,
        frame: &Solved,
        chain: usize,
        by_poses: &[Vector6<f64>],
    ) -> Option<(f64, Budget)> {
        let (variance, by_shared) = self.propagate(frame, chain, by_poses)?;
        let sigma = variance.sqrt() * self.center_noise / self.noise;
        let mut budget = self
            .posterior
            .as_ref()?
            .budget(&self.layout.priors, &by_shared);
        budget.add(Cause::Picture, sigma * sigma);
        budget.add(
            Cause::Misfit,
            self.wrap_variance(frame, chain, &by_shared).unwrap_or(0.0),
        );
        Some((sigma, budget))
    }

    /// The upper quartile of `excess_rise`: a size that is wrong is so in every frame, but a few hide it.
    pub(super) fn usual_excess_rise(&self, chain: usize, keyframes: &[Keyframe]) -> f64 {
        let poses = self.chain_poses(chain, keyframes);
        quantile(poses.map(|pose| self.excess_rise(chain, &pose)), 0.75).unwrap_or(0.0)
    }

    fn chain_poses(&self, chain: usize, keyframes: &[Keyframe]) -> impl Iterator<Item = ChainPose> {
        let states = keyframes
            .iter()
            .filter_map(|keyframe| keyframe.state.as_ref());
        states.filter_map(move |state| state.chain_pose(&self.layout, chain))
    }

    /// By how much more than a lean the actuator's axis rises out of a marker's plane. With one camera,
    /// that is all that shows of a marker of another size, which is taken to be at another depth.
    fn excess_rise(&self, chain: usize, pose: &ChainPose) -> f64 {
        let markers = &self.layout.setup.rig.chains[chain].markers;
        if !self.layout.is_monocular()
            || markers.iter().any(|marker| marker.relative_size.is_some())
        {
            return 0.0;
        }
        let rises = (0..pose.markers.len()).map(|role| pose.rise_of_axis(role) - AXIS_SIGMA);
        rises.fold(0.0, f64::max)
    }

    /// In space, where sizes and shapes give depths and tilts, what wraps leave unexplained counts.
    fn wrap_variance(&self, frame: &Solved, chain: usize, by_shared: &DVector<f64>) -> Option<f64> {
        let (layout, values) = (&self.layout, &self.parameters.values);
        let projector = (frame
            .state
            .projector((layout, &self.parameters), frame.instant, 0))
        .filter(|_| layout.setup.rig.motion == Motion::Spatial)?;
        let eye = projector.eye() - layout.chains[chain].pivot;
        let of_marker = |marker: usize| {
            let (own, pose) = (&layout.markers[marker], frame.state.poses[marker]?);
            let slant = (pose.translation - eye)
                .angle(&pose.rotation.column(2))
                .tan();
            let remainder = WRAP_REMAINDER * own.sag(values)?.norm_squared() * slant * slant;
            Some(by_shared.rows(own.size, 3).norm_squared() * remainder * remainder)
        };
        layout.chains[chain].markers.clone().map(of_marker).sum()
    }

    /// `deformation` is the square of what the model leaves unexplained of the markers' shapes.
    pub(super) fn bend_budget(
        &self,
        frame: &Solved,
        chain: usize,
        pose: &ChainPose,
        deformation: f64,
    ) -> Option<(f64, Budget)> {
        let (layout, by_poses) = (&self.layout, pose.bend_gradient());
        let markers = layout.chains[chain].markers.clone();
        let (sigma, mut budget) = self.budget(frame, chain, &by_poses)?;
        let half_side = self.parameters.values[layout.markers[markers.start].common_size].exp();
        let by_shift = by_poses
            .iter()
            .map(|by| (by.xyz().norm() * half_side).powi(2) + by[5].powi(2) / 4.0)
            .sum::<f64>()
            * SHIFT_PER_DEFORMATION.powi(2);
        budget.add(
            Cause::Misfit,
            deformation * (ANGLE_PER_DEFORMATION.powi(2) + by_shift)
                + self.steady_deformation(chain).powi(2) * by_shift,
        );
        budget.add(Cause::Heights, self.excess_rises[chain].powi(2));
        if frame
            .marks()
            .any(|mark| markers.contains(&mark.marker) && !mark.has_velocity)
        {
            budget.add(Cause::Shutter, self.shutter_effect.powi(2));
        }
        Some((sigma, budget))
    }

    /// The combined standard uncertainty of an angle that rests on the markers' tilts.
    pub(super) fn uncertainty_of(
        &self,
        frame: &Solved,
        chain: usize,
        pose: &ChainPose,
        angle: fn(&ChainPose) -> Option<f64>,
    ) -> Option<f64> {
        let (_, budget) = self.budget(frame, chain, &pose.gradient_of(angle)?)?;
        let rivals = frame
            .state
            .mirrors
            .rivals
            .get(self.layout.chains[chain].markers.clone());
        let of_mirror = |(role, rival): (usize, &Option<Rival>)| {
            let (rival, mut other) = (rival.as_ref()?, pose.clone());
            other.markers[role].rotation = rival.rotation;
            Some(rival.probability() * wrapped(angle(&other)? - angle(pose)?).powi(2))
        };
        let of_mirrors = rivals
            .unwrap_or_default()
            .iter()
            .enumerate()
            .filter_map(of_mirror);
        Some(budget.combined().hypot(of_mirrors.sum::<f64>().sqrt()))
    }

    /// The furthest that a marker has been from where it was first, in sides.
    pub(super) fn travel_of(&self, chain: usize, keyframes: &[Keyframe]) -> f64 {
        let poses: Vec<ChainPose> = self.chain_poses(chain, keyframes).collect();
        // Against the first marker, since without a reference the world moves with the camera.
        let place = |pose: &ChainPose, i: usize| {
            pose.markers[0]
                .rotation
                .tr_mul(&(pose.markers[i].translation - pose.markers[0].translation))
        };
        let moves = poses.iter().flat_map(|pose| {
            (1..pose.markers.len()).map(|i| (place(pose, i) - place(&poses[0], i)).norm())
        });
        let side = 2.0
            * self.parameters.values
                [self.layout.markers[self.layout.chains[chain].markers.start].common_size]
                .exp();
        moves.fold(0.0, f64::max) / side
    }

    /// The RMS by which a chain's markers steadily look out of square, or may do so unseen.
    fn steady_deformation(&self, chain: usize) -> f64 {
        let markers = &self.layout.markers[self.layout.chains[chain].markers.clone()];
        let squares = markers
            .iter()
            .flat_map(|marker| [1, 2].map(|i| self.parameters.values[marker.size + i].powi(2)));
        let unseen = UNSEEN_DEFORMATION / (1.0 + self.travel[chain]);
        (squares.sum::<f64>() / (2 * markers.len()) as f64)
            .sqrt()
            .hypot(unseen)
    }

    /// By how much the bend changes, as an RMS over a few keyframes, if the readout is left out.
    pub(super) fn typical_shutter_effect(&self, keyframes: &[Keyframe]) -> f64 {
        /// Enough for an RMS, and few enough to cost nothing beside a round.
        const SAMPLES: usize = 6;
        let readouts = || {
            self.layout
                .cameras
                .iter()
                .flat_map(|camera| [camera.readout, camera.readout + 1])
        };
        let effect = |keyframe: &Keyframe| {
            let state = keyframe.state.as_ref()?;
            let (chain, pose) = (0..self.layout.chains.len())
                .find_map(|chain| Some((chain, state.chain_pose(&self.layout, chain)?)))?;
            let frame = self.solved(&keyframe.instant, state)?;
            let (_, by_shared) = self.propagate(&frame, chain, &pose.bend_gradient())?;
            Some(
                readouts()
                    .map(|i| by_shared[i] * self.parameters.values[i])
                    .sum::<f64>()
                    .powi(2),
            )
        };
        let squares: Vec<f64> = keyframes
            .iter()
            .step_by(keyframes.len().div_ceil(SAMPLES).max(1))
            .filter_map(effect)
            .collect();
        (squares.iter().sum::<f64>() / squares.len().max(1) as f64).sqrt()
    }
}
