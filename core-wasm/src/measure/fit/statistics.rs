//! What the keyframes show beyond the unknowns' values, and the uncertainty must allow for.

use super::hinge::HingeMotion;
use super::{Keyframe, solved};
use crate::geometry::pose::Pose;
use crate::measure::estimate::ChainPose;
use crate::measure::model::{
    AXIS_SIGMA, Calibration, ChainStatistics, Reconstruction, Sensitivity,
};
use crate::statistics::{quantile, rms, spread};

pub fn of_chain(
    calibration: &Calibration,
    keyframes: &[Keyframe],
    chain: usize,
) -> ChainStatistics {
    let pose = |at: Reconstruction| at.chain_pose(chain);
    let layout = &calibration.layout;
    let poses: Vec<_> = solved(calibration, keyframes).filter_map(pose).collect();
    let side = 2.0 * layout.half_side(calibration.values(), chain);
    let depths_rest_on_sizes = layout.is_monocular()
        && !layout.rig.chains[chain].is_surveyed()
        && !layout.rig.is_of_hinges();
    let rises = poses.iter().filter(|_| depths_rest_on_sizes);
    ChainStatistics {
        travel: if side > 0.0 {
            travel(&poses) / side
        } else {
            0.0
        },
        // A size that is wrong is so in every frame, but a few hide it.
        excess_rise: quantile(rises.map(excess_rise), 0.75).unwrap_or(0.0),
        hinge: HingeMotion::of(&poses),
    }
}

/// By how much more than a lean the actuator's axis rises out of a marker's plane. With one camera,
/// that is all that shows of a marker of another size, which is taken to be at another depth.
fn excess_rise(pose: &ChainPose) -> f64 {
    let rises = (0..pose.markers.len()).map(|role| pose.rise_of_axis(role) - AXIS_SIGMA);
    rises.fold(0.0, f64::max)
}

/// The furthest that a marker has been from where it was first.
fn travel(poses: &[ChainPose]) -> f64 {
    // Against the base, since without a reference the world moves with the camera.
    let place =
        |pose: &ChainPose, i| Pose::then(&pose.markers[i], &pose.markers[0].inverse()).translation;
    let moves = poses.iter().flat_map(|pose| {
        (1..pose.markers.len()).map(|i| (place(pose, i) - place(&poses[0], i)).norm())
    });
    moves.fold(0.0, f64::max)
}

/// By how much the bend changes, as an RMS over a few keyframes, if the readout is left out.
pub fn shutter_effect(calibration: &Calibration, keyframes: &[Keyframe]) -> f64 {
    /// Enough for an RMS, and few enough to cost nothing beside a round.
    const SAMPLES: usize = 6;
    let (layout, values) = (&calibration.layout, calibration.values());
    let effect = |keyframe: &Keyframe| {
        let frame =
            Sensitivity::new(calibration, &keyframe.views, keyframe.state.as_ref()?).ok()?;
        let (chain, pose) = (0..layout.chains.len())
            .find_map(|chain| Some((chain, frame.at.chain_pose(chain)?)))?;
        let (_, by_shared) = frame.propagate(chain, &pose.bend_gradient()).ok()?;
        let readouts = layout.cameras.values().flat_map(|camera| camera.readout);
        Some(readouts.map(|i| by_shared[i] * values[i]).sum::<f64>())
    };
    rms(spread(keyframes, SAMPLES).filter_map(effect))
}
