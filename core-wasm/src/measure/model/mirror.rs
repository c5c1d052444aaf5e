//! Which of its two poses a marker in space has.
//!
//! A small square looks nearly alike tilted one way or the other from the line of sight. Three things
//! tell the poses apart: the marker's own perspective, the chain along which it lies, and its pose a
//! moment ago. They only choose, and add to no number. What doubt is left goes to the uncertainty.

use nalgebra::{Matrix3, Vector3};

use super::FitError;
use super::bundle::{Bundle, Free};
use super::reconstruction::{Reconstruction, Scope, State};
use crate::geometry::pose::{Pose, angle_between_deg};

/// In radians: how far the actuator's axis may be from a marker's plane, by its lean and the errors
/// of depth; and how far a marker may be twisted against its neighbour.
pub const AXIS_SIGMA: f64 = 0.15;
const NEIGHBOUR_SIGMA: f64 = 0.6;
/// Some chains are not like that, so a cost counts ever less beyond this, and never outweighs a
/// clear picture.
const ODD_CHAIN: f64 = 4.0;
/// How far a marker turns between two frames: by noise, and in each second of a quick stroke.
const TURN_SIGMA_DEG: f64 = 2.0;
const TURN_SIGMA_DEG_PER_S: f64 = 200.0;

/// The pose that was not chosen.
#[derive(Clone, Copy)]
pub struct Rival {
    pub rotation: Matrix3<f64>,
    /// By how much it is worse, in squared standard deviations.
    lead: f64,
}

impl Rival {
    pub fn probability(&self) -> f64 {
        1.0 / (1.0 + (self.lead / 2.0).exp())
    }
}

/// How a frame's poses were settled.
#[derive(Clone, Default)]
pub struct Mirrors {
    /// For each of the state's poses.
    pub rivals: Vec<Option<Rival>>,
    time: f64,
    /// Frames are compared as the first camera saw them: without a reference, each has its own world.
    to_camera: Matrix3<f64>,
}

/// Gives each marker of a solved frame the likelier of its poses, and keeps the other as its rival.
pub(super) fn settle_mirrors(
    bundle: Bundle,
    mut state: State,
    earlier: Option<&State>,
) -> Result<State, FitError> {
    let (calibration, views) = (bundle.calibration, bundle.frames[0]);
    let at = calibration.reconstruct(views, &state);
    // Seen by the same cameras, each marker can take its pose from either solution.
    let held = Bundle {
        free: Free::Markers,
        ..bundle
    };
    let Ok(mut other) = held.refine(mirrored(&at)?) else {
        return Ok(state);
    };
    let costs = |state| picture_costs(&calibration.reconstruct(views, state), calibration.noise);
    let mut leads: Vec<f64> = (costs(&other)?.iter().zip(costs(&state)?))
        .map(|(other, own)| other - own)
        .collect();
    // A marker is judged against its neighbours as their own pictures would have them.
    let mut likely = state.clone();
    for (marker, _) in leads.iter().enumerate().filter(|(_, lead)| **lead < 0.0) {
        likely.poses[marker] = other.poses[marker];
    }
    let likely = calibration.reconstruct(views, &likely);
    let mut mirrors = Mirrors {
        rivals: vec![None; leads.len()],
        time: views[0].frame.time,
        to_camera: at.projector(0)?.pose.rotation,
    };
    let mut has_flipped = false;
    for (marker, lead) in leads.iter_mut().enumerate() {
        let (Some(own), Some(other)) = (&mut state.poses[marker], &mut other.poses[marker]) else {
            continue;
        };
        let in_chain = |pose: &Pose| chain_cost(&likely, marker, pose).unwrap_or(0.0);
        *lead += in_chain(other) - in_chain(own);
        let by_time =
            earlier.and_then(|earlier| carried_lead(earlier, marker, &mirrors, [own, other]));
        *lead = combined(*lead, by_time.unwrap_or(0.0));
        if *lead < 0.0 {
            std::mem::swap(own, other);
            has_flipped = true;
        }
        mirrors.rivals[marker] = Some(Rival {
            rotation: other.rotation,
            lead: lead.abs(),
        });
    }
    state.mirrors = mirrors;
    if has_flipped {
        bundle.refine(state)
    } else {
        Ok(state)
    }
}

/// With every marker reflected in the plane that faces the first camera to see it.
fn mirrored(at: &Reconstruction) -> Result<State, FitError> {
    let mut other = at.state.clone();
    for (index, view) in at.views.iter().enumerate().rev() {
        let eye = at.projector(index)?.eye();
        for marker in view.keypoints.iter().map(|keypoints| keypoints.marker) {
            if let Some(Some(pose)) = at.state.poses.get(marker)
                && let Some(chain) = at.layout.markers[marker].chain
            {
                let mut from_eye = *pose;
                from_eye.translation = pose.translation + at.layout.chains[chain].pivot - eye;
                let Pose { rotation, .. } = from_eye.mirrored(&Vector3::zeros(), &Vector3::z());
                other.poses[marker] = Some(Pose { rotation, ..*pose });
            }
        }
    }
    Ok(other)
}

/// Each marker's squared residuals, in units of the noise.
fn picture_costs(at: &Reconstruction, noise: f64) -> Result<Vec<f64>, FitError> {
    let mut costs = vec![0.0; at.state.poses.len()];
    at.visit(Scope::Frame, false, |_, keypoints, residuals, _| {
        if let Some(cost) = costs.get_mut(keypoints.marker) {
            *cost += (keypoints.whitening * residuals).norm_squared() / noise.powi(2);
        }
    })?;
    Ok(costs)
}

/// How ill a pose suits the marker's chain, in squared standard deviations.
fn chain_cost(at: &Reconstruction, marker: usize, pose: &Pose) -> Option<f64> {
    let chain = at.layout.markers[marker].chain?;
    let mut chain_pose = at.chain_pose(chain)?;
    let role = marker - at.layout.chains[chain].markers.start;
    chain_pose.markers[role].rotation = pose.rotation;
    let links = role.saturating_sub(1)..(role + 1).min(chain_pose.markers.len() - 1);
    let twists = links.map(|link| chain_pose.twist_along(link).unwrap_or(0.0).powi(2));
    let cost = (chain_pose.rise_of_axis(role) / AXIS_SIGMA).powi(2)
        + twists.sum::<f64>() / NEIGHBOUR_SIGMA.powi(2);
    Some(ODD_CHAIN * (cost / ODD_CHAIN).ln_1p())
}

/// The lead of the first pose over the second by the earlier frame. It is lost where the two come
/// close, as a marker that faces the camera may leave on either side.
fn carried_lead(earlier: &State, marker: usize, now: &Mirrors, poses: [&Pose; 2]) -> Option<f64> {
    let (before, then) = (earlier.poses[marker]?, &earlier.mirrors);
    let rival = (*then.rivals.get(marker)?)?;
    let sigma_deg = TURN_SIGMA_DEG.hypot(TURN_SIGMA_DEG_PER_S * (now.time - then.time));
    let [first, second] = poses.map(|pose| {
        let seen = then.to_camera.tr_mul(&now.to_camera) * pose.rotation;
        let turn = |from| (angle_between_deg(from, &seen) / sigma_deg).powi(2);
        turn(&before.rotation).min(rival.lead + turn(&rival.rotation))
    });
    Some(second - first)
}

/// Frames repeat each other's errors, so leads that agree are worth only the greater of them.
fn combined(now: f64, carried: f64) -> f64 {
    if now * carried < 0.0 {
        now + carried
    } else {
        now.abs().max(carried.abs()).copysign(now + carried)
    }
}
