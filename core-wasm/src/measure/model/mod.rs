//! The rig model: a bundle adjustment of the markers' points.
//!
//! Shared by all frames are each camera's lens and readout time, the pose of a camera that stands
//! still, each chain's plane, and each marker's size, height, lean and wrap. A frame has the pose of
//! each marker, and of a camera that moves. A new imperfection or mechanism is a block of unknowns
//! in `layout`, its prior in `priors`, and its columns in `reproject`.

mod bundle;
mod drift;
mod evidence;
mod jitter;
mod keypoints;
mod layout;
mod links;
mod mirror;
mod misfit;
mod priors;
mod projector;
mod reconstruction;
mod reproject;
mod sensitivity;
mod shutter;
mod start;
mod values;

use std::rc::Rc;

use serde::Serialize;
use tsify::Tsify;

use super::fit::hinge::HingeMotion;
use crate::solve::InfeasibleStart;
pub use bundle::{Bundle, Free};
pub use evidence::Posterior;
pub use keypoints::{Keypoints, Vector8, View};
pub use layout::{CameraUnknowns, Layout, MarkerUnknowns, PrintUnknowns, USUAL_REFERENCE_MM};
pub use links::{Link, SHORTENING, SteadyLink};
pub use mirror::AXIS_SIGMA;
pub use misfit::{MOST_NOISE, Misfit, Residuals};
pub use priors::{Bound, Group};
use projector::Lens;
pub use reconstruction::{Parameters, Reconstruction, Scope, State, StillCamera};
pub use sensitivity::Sensitivity;
pub use values::{Block, Values};

/// Why frames give no model, or one frame no solution under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum FitError {
    /// No frame shows a whole chain that has a plane.
    NotSeen,
    /// No pose of a camera or a marker matches the picture even roughly.
    NoStart,
    BehindCamera,
    /// The Hessian is singular: the picture leaves some unknown free.
    Undetermined,
}

impl From<InfeasibleStart> for FitError {
    fn from(_: InfeasibleStart) -> Self {
        Self::BehindCamera
    }
}

/// Values for all that the frames share, which is enough to solve any one frame.
#[derive(Clone)]
pub struct Calibration {
    pub layout: Rc<Layout>,
    pub parameters: Parameters,
    /// The residuals' standard deviation, in units of what the fits stated.
    pub noise: f64,
    /// The links whose lengths count.
    pub steady_links: Vec<SteadyLink>,
}

impl Calibration {
    pub fn values(&self) -> &Values {
        &self.parameters.values
    }

    pub fn lens(&self, camera: usize) -> Lens {
        self.layout.cameras[&camera].lens(self.values())
    }

    pub fn reconstruct<'a>(&'a self, views: &'a [View], state: &'a State) -> Reconstruction<'a> {
        Reconstruction {
            layout: &self.layout,
            parameters: &self.parameters,
            views,
            state,
        }
    }
}

/// What a fit gives: a calibration, and how sure it is. Nothing changes it; a refit makes another.
pub struct Model {
    pub calibration: Calibration,
    /// For each group of priors, the scale under which the values were fitted.
    pub scales: Vec<usize>,
    pub posterior: Posterior,
    /// Whether another round on the same keyframes would change nothing.
    pub is_settled: bool,
    /// The relative deformation of the markers that residuals beyond the noise amount to.
    pub deformation: f64,
    /// The same as `Calibration::noise` for the markers' centres, which is what `sigma_deg` needs.
    pub center_noise: f64,
    /// The RMS by which the shutter's correction changes a bend, for frames that cannot have it.
    pub shutter_effect: f64,
    pub chains: Vec<ChainStatistics>,
}

impl Model {
    /// Whether it has unknowns for all that the views show.
    pub fn covers(&self, views: &[View]) -> bool {
        let layout = &self.calibration.layout;
        views.iter().all(|view| layout.covers(view))
    }

    /// Whether the evidence gave an unknown more than its narrowest prior.
    pub fn has_freed(&self, unknown: usize) -> bool {
        let group = self.calibration.layout.priors.group_of(unknown);
        group.is_some_and(|group| self.scales[group] > 0)
    }
}

/// What the keyframes showed of one chain.
pub struct ChainStatistics {
    /// How far its markers have moved in their plane, in their own sides.
    pub travel: f64,
    /// How ill the depths that its markers' sizes give suit their tilts, in radians.
    pub excess_rise: f64,
    /// Of a hinge in space.
    pub hinge: Option<HingeMotion>,
}
