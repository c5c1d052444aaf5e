//! The rig model as a problem for the solver.

use nalgebra::Vector6;

use super::Calibration;
use super::keypoints::{Keypoints, View};
use super::links::SteadyLink;
use super::projector::CameraPose;
use super::reconstruction::{Parameters, Reconstruction, Scope, State};
use crate::measure::estimate::step_pose;
use crate::solve::{Equations, Loss, Problem, Unknown};
use crate::track::observation::UNKNOWN_TURN;

/// Eight residuals have a norm below this in all but one frame in a thousand.
const OUTLIER_SIGMAS: f64 = 5.0;
/// Of a camera's zoom and crop. A phone refocuses, zooms and stabilises as it films, whatever optics
/// it was given; so with a reference, each frame is as free as a homography.
const PHONE: [f64; 3] = [0.1, 0.03, 0.03];
const FIXED_LENS: [f64; 3] = [0.003, 1e-4, 1e-4];
/// Without a reference the world is free to turn, shift and scale. These hold it, and no more.
const GAUGE: [f64; 6] = [3.0, 3.0, 3.0, 1e4, 1e4, 3.0];
/// A prior this narrow on a step holds an unknown still.
const HELD: f64 = 1e-7;

/// Which unknowns may move.
#[derive(Clone, Copy, PartialEq)]
pub enum Free<'a> {
    Markers,
    /// The markers, and the cameras that move.
    Frame,
    /// The shared unknowns too, only to see how one frame depends on them.
    Sensitivity,
    /// All, under priors of these standard deviations, with the keyframes' weights.
    Everything(&'a [f64]),
}

#[derive(Clone, Copy)]
pub struct Bundle<'a> {
    pub calibration: &'a Calibration,
    /// Each frame's views.
    pub frames: &'a [&'a [View]],
    pub free: Free<'a>,
    pub steady_links: &'a [SteadyLink],
}

impl<'a> Bundle<'a> {
    pub fn new(calibration: &'a Calibration, frames: &'a [&'a [View]], free: Free<'a>) -> Self {
        Self {
            calibration,
            frames,
            free,
            steady_links: &calibration.steady_links,
        }
    }

    /// By the picture alone.
    #[must_use]
    pub fn without_links(self) -> Self {
        Self {
            steady_links: &[],
            ..self
        }
    }

    fn scope(&self) -> Scope {
        match self.free {
            Free::Markers | Free::Frame => Scope::Frame,
            Free::Sensitivity | Free::Everything(_) => Scope::Shared,
        }
    }

    /// What a marker's residuals are multiplied by.
    pub(super) fn root_weight(&self, keypoints: &Keypoints) -> f64 {
        match self.free {
            Free::Everything(_) => keypoints.weight.sqrt(),
            _ => 1.0,
        }
    }

    fn add_camera_priors(
        &self,
        (camera, pose): (usize, &CameraPose),
        first: Unknown,
        may_zoom: bool,
        equations: &mut Equations,
    ) {
        let lens = [pose.log_zoom, pose.crop.x, pose.crop.y].into_iter();
        let lens = lens.zip(if may_zoom { PHONE } else { FIXED_LENS });
        // Without a reference a lone marker turns against the picture, which thus cannot roll.
        let (layout, mut gauge) = (&self.calibration.layout, GAUGE);
        if camera == 0 && layout.reference.is_none() && layout.rig.has_lone_marker() {
            gauge[2] = HELD;
        }
        let of_pose = gauge.map(|sigma| (0.0, sigma)).into_iter();
        for (k, (value, sigma)) in of_pose.chain(lens).enumerate() {
            equations.add_prior(first.after(k), value, sigma);
        }
    }

    /// Holds what one frame's picture leaves free.
    fn add_frame_priors(&self, at: &Reconstruction, equations: &mut Equations) {
        let Reconstruction { layout, state, .. } = at;
        for (index, view) in at.views.iter().enumerate() {
            let Some(pose) = &state.cameras[index] else {
                continue;
            };
            let first = Unknown::Frame(state.camera_index(index, layout));
            // Markers that are free in space say nothing of where a lone camera is.
            if self.free == Free::Markers || (layout.is_monocular() && !view.frame.has_reference())
            {
                (0..CameraPose::UNKNOWNS)
                    .for_each(|k| equations.add_prior(first.after(k), 0.0, HELD));
            } else {
                // Photos have no stabiliser, and their optics hold for all of them or for none.
                let is_fixed = view.frame.is_unrelated && view.frame.format.optics.is_some();
                self.add_camera_priors((view.camera, pose), first, !is_fixed, equations);
            }
        }
        // A bare point shows no turn.
        let is_bare = |&marker: &usize| {
            state.poses[marker].is_some() && layout.markers[marker].print.is_none()
        };
        for marker in (0..state.poses.len()).filter(is_bare) {
            let axes = (state.pose_index(marker, layout)..).zip(layout.pose_axes());
            for (index, _) in axes.filter(|(_, axis)| **axis >= 3) {
                equations.add_prior(Unknown::Frame(index), 0.0, UNKNOWN_TURN);
            }
        }
    }
}

impl Problem for Bundle<'_> {
    type Shared = Parameters;
    type Frame = State;

    fn shared_unknowns(&self) -> usize {
        let parameters = &self.calibration.parameters;
        match self.scope() {
            Scope::Frame => 0,
            Scope::Shared => parameters.pose_index(parameters.still_cameras.len()),
        }
    }

    fn frame_unknowns(&self, state: &State) -> usize {
        state.camera_index(state.cameras.len(), &self.calibration.layout)
    }

    fn shared_residuals(&self, parameters: &Parameters, equations: &mut Equations) -> Option<()> {
        let Free::Everything(sigmas) = self.free else {
            return Some(());
        };
        for (i, mean) in self.calibration.layout.priors.means.iter().enumerate() {
            equations.add_prior(Unknown::Shared(i), parameters.values[i] - mean, sigmas[i]);
        }
        for (i, still) in parameters.still_cameras.iter().enumerate() {
            // The lens's focal length is the one that the camera had where it stood longest.
            let earlier = &parameters.still_cameras[..i];
            let may_zoom = earlier.iter().any(|other| other.camera == still.camera);
            let first = Unknown::Shared(parameters.pose_index(i));
            self.add_camera_priors((still.camera, &still.pose), first, may_zoom, equations);
        }
        Some(())
    }

    fn frame_residuals(
        &self,
        index: usize,
        parameters: &Parameters,
        state: &State,
        equations: &mut Equations,
    ) -> Option<()> {
        let at = Reconstruction {
            parameters,
            ..self.calibration.reconstruct(self.frames[index], state)
        };
        self.add_frame_priors(&at, equations);
        self.add_links(&at, equations);
        let visited = at.visit(self.scope(), true, |_, keypoints, residuals, jacobian| {
            let weight = self.root_weight(keypoints);
            let whitening = keypoints.whitening * (weight / self.calibration.noise);
            for (_, column) in jacobian.iter_mut() {
                *column = whitening * *column;
            }
            let loss = Loss::Huber(OUTLIER_SIGMAS * weight);
            equations.add(&(whitening * residuals), jacobian, loss);
        });
        visited.ok()
    }

    fn step_shared(&self, parameters: &Parameters, step: &[f64]) -> Option<Parameters> {
        let mut moved = parameters.clone();
        for (value, change) in moved.values.0.iter_mut().zip(step) {
            *value += change;
        }
        let of_cameras = step.get(parameters.pose_index(0)..).unwrap_or_default();
        let steps = of_cameras.chunks(CameraPose::UNKNOWNS);
        for (still, step) in moved.still_cameras.iter_mut().zip(steps) {
            still.pose = still.pose.stepped(step);
        }
        Some(moved)
    }

    fn step_frame(&self, state: &State, mut step: &[f64]) -> Option<State> {
        let mut moved = state.clone();
        let axes = self.calibration.layout.pose_axes();
        for pose in moved.poses.iter_mut().flatten() {
            let mut change = Vector6::zeros();
            for (&axis, value) in axes.iter().zip(step.split_off(..axes.len())?) {
                change[axis] = *value;
            }
            step_pose(pose, &change);
        }
        for pose in moved.cameras.iter_mut().flatten() {
            *pose = pose.stepped(step.split_off(..CameraPose::UNKNOWNS)?);
        }
        Some(moved)
    }
}
