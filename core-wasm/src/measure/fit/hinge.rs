//! A hinge whose axis is far from its markers' normals, as a knee's is when filmed from behind.
//!
//! Its markers do not stay in a plane. Each then gets a full pose, and the axis is the direction that
//! their relative rotation leaves alone.

use nalgebra::{Matrix3, Vector3};

use super::footage::Fitted;
use super::{Keyframe, fit};
use crate::measure::estimate::ChainPose;
use crate::measure::model::{MOST_NOISE, Model};
use crate::measure::rig::{Motion, Rig};
use crate::statistics::rms;

/// An axis is known once the turn about it, as a standard deviation in radians, exceeds this and
/// this many times the wobble.
const LEAST_TURN: f64 = 0.025;
const TURN_PER_WOBBLE: f64 = 2.0;
/// Nearer to the normals than this, in radians, a plane with leaning markers is the better model.
const MOST_LEAN: f64 = 0.45;

/// How a hinge has moved in some frames.
pub struct HingeMotion {
    /// In the first marker's frame.
    pub axis: Vector3<f64>,
    /// The RMS of the second marker's turn across the axis, in radians.
    pub wobble: f64,
    is_oblique: bool,
}

impl HingeMotion {
    /// `None` unless the poses show an axis. It points the way that theirs does.
    pub fn of(poses: &[ChainPose]) -> Option<Self> {
        let first = poses
            .first()
            .filter(|pose| pose.is_hinge() && pose.motion == Motion::Spatial)?;
        let rotations = || poses.iter().map(ChainPose::relative_rotation);
        let mean = rotations().sum::<Matrix3<f64>>() / poses.len() as f64;
        let svd = mean.try_svd(true, false, f64::EPSILON, 100)?;
        let axis: Vector3<f64> = svd.u?.column(0).into();
        let in_second = mean.tr_mul(&axis).normalize();
        let wobble = rms(rotations().map(|rotation| rotation.tr_mul(&axis).angle(&in_second)));
        // The mean of a turn with a small variance shrinks what lies across the axis by half that.
        let turn = (2.0 * (svd.singular_values[0] - svd.singular_values[1])).sqrt();
        (turn > LEAST_TURN.max(TURN_PER_WOBBLE * wobble)).then(|| Self {
            axis: axis * axis.dot(&first.hinge_axis).signum(),
            wobble,
            is_oblique: axis.z.abs().min(in_second.z.abs()) < MOST_LEAN.cos(),
        })
    }
}

/// Whether the rig is of hinges whose markers a plane does not explain as rigid cards.
pub fn may_be_oblique(rig: &Rig, planar: Option<&Model>) -> bool {
    let is_strained = |model: &Model| {
        let mut drifts = model.calibration.layout.prints().filter_map(|of| of.drift);
        model.calibration.noise > MOST_NOISE
            || drifts.any(|drift| model.has_freed(drift.0[0].indices()[0]))
    };
    rig.motion == Motion::Planar && rig.is_of_hinges() && planar.is_none_or(is_strained)
}

/// The fit in space, if that shows an axis far from the markers' normals.
pub fn fit_oblique(rig: &Rig, keyframes: &[Keyframe]) -> Option<Fitted> {
    let in_space = Rig {
        motion: Motion::Spatial,
        ..rig.clone()
    };
    let mut keyframes = keyframes.to_vec();
    let model = fit(&in_space, &mut keyframes).ok()?;
    let mut hinges = model.chains.iter().flat_map(|chain| &chain.hinge);
    hinges
        .any(|hinge| hinge.is_oblique)
        .then_some(Fitted { model, keyframes })
}
