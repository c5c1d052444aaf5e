//! Carries the picture's noise, and the doubt about the rig, to an angle of one frame.

use nalgebra::Vector6;

use crate::geometry::wrapped;
use crate::measure::budget::{Budget, Cause};
use crate::measure::estimate::ChainPose;
use crate::measure::model::{FitError, Keypoints, Model, Sensitivity};

/// Markers that are out of shape by a share ε are seen through a map that changes angles by up to 2ε.
const ANGLE_PER_DEFORMATION: f64 = 2.0;
/// Whatever deforms a marker by ε also displaces it, by about this times ε half sides.
const SHIFT_PER_DEFORMATION: f64 = 1.5;
/// Ink, sharpening and paper deform real markers by about this share: their sizes on four printed
/// boards scatter by 0.12% to 0.39%. A marker at rest hides it in its lean, and only motion shows it.
const UNSEEN_DEFORMATION: f64 = 0.004;

/// One chain of a solved frame.
pub struct Propagation<'a> {
    pub model: &'a Model,
    pub frame: &'a Sensitivity<'a>,
    pub chain: usize,
    pub pose: &'a ChainPose,
}

impl Propagation<'_> {
    /// The bend's standard deviation from the picture, and its budget. `deformation` is the square
    /// of what the model leaves unexplained of the markers' shapes.
    pub fn of_bend(&self, deformation: f64) -> Result<(f64, Budget), FitError> {
        let (at, by_poses) = (&self.frame.at, self.pose.bend_gradient());
        let (sigma, mut budget) = self.of_angle(&by_poses)?;
        let half_side = at.layout.half_side(at.values(), self.chain);
        let square =
            |by: &Vector6<f64>| (by.xyz().norm() * half_side).powi(2) + by[5].powi(2) / 4.0;
        let by_shift = by_poses.iter().map(square).sum::<f64>() * SHIFT_PER_DEFORMATION.powi(2);
        let of_frame = deformation * (ANGLE_PER_DEFORMATION.powi(2) + by_shift);
        budget.add(Cause::Misfit, of_frame);
        let chain = &self.model.chains[self.chain];
        let unseen = UNSEEN_DEFORMATION / (1.0 + chain.travel);
        budget.add(Cause::Misfit, unseen.powi(2) * by_shift);
        budget.add(Cause::Heights, chain.excess_rise.powi(2));
        budget.add(Cause::Shutter, self.shutter_variance(&by_poses)?);
        if let Some(hinge) = &chain.hinge {
            // Whatever tilts a marker across the axis tilts it about the axis too.
            budget.add(Cause::Misfit, hinge.wobble.powi(2));
        }
        Ok((sigma, budget))
    }

    /// What the doubt about the markers' speeds leaves of a rolling shutter's effect on the bend.
    fn shutter_variance(&self, by_poses: &[Vector6<f64>]) -> Result<f64, FitError> {
        let (at, mut variance) = (&self.frame.at, 0.0);
        let (markers, view) = (&at.layout.chains[self.chain].markers, &at.views[0]);
        let readout = at.layout.cameras[&view.camera].readout(at.values());
        let px_per_mm = at.projector(0)?.scale;
        let is_of_chain = |of: &&Keypoints| markers.contains(&of.marker);
        for own in view.keypoints.iter().filter(is_of_chain) {
            if !own.has_velocity {
                return Ok(self.model.shutter_effect.powi(2));
            }
            let late = own.raster.xy().dot(&readout);
            let by_shift = by_poses[own.marker - markers.start].xyz() / px_per_mm;
            variance += own.velocity_variance.mean() * late.powi(2) * by_shift.norm_squared();
        }
        Ok(variance)
    }

    /// The mean square by which an angle is off if a marker has its other pose.
    pub fn mirror_variance(&self, angle: impl Fn(&ChainPose) -> Option<f64>) -> f64 {
        let at = &self.frame.at;
        let of_mirror = |(role, marker): (usize, usize)| {
            let (rival, mut other) = ((*at.state.mirrors.rivals.get(marker)?)?, self.pose.clone());
            other.markers[role].rotation = rival.rotation;
            Some(rival.probability() * wrapped(angle(&other)? - angle(self.pose)?).powi(2))
        };
        let markers = at.layout.chains[self.chain].markers.clone();
        markers.enumerate().filter_map(of_mirror).sum()
    }

    /// The combined standard uncertainty of an angle that rests on the markers' tilts, if the chain
    /// has that angle.
    pub fn of_turn(&self, angle: fn(&ChainPose) -> Option<f64>) -> Option<f64> {
        angle(self.pose)?;
        let by_poses = self
            .pose
            .gradient_of(|pose| angle(pose).unwrap_or(f64::NAN));
        let (_, budget) = self.of_angle(&by_poses).ok()?;
        Some(budget.combined().hypot(self.mirror_variance(angle).sqrt()))
    }

    /// An angle's standard deviation from the picture, and the budget that every angle has.
    fn of_angle(&self, by_poses: &[Vector6<f64>]) -> Result<(f64, Budget), FitError> {
        let (model, priors) = (self.model, &self.frame.at.layout.priors);
        let (variance, by_shared) = self.frame.propagate(self.chain, by_poses)?;
        let sigma = variance.sqrt() * model.center_noise / model.calibration.noise;
        let mut budget = model.posterior.budget(priors, &by_shared);
        budget.add(Cause::Picture, sigma * sigma);
        Ok((sigma, budget))
    }
}
