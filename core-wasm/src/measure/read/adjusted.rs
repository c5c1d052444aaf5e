//! One frame under a model: each chain's estimate.

use nalgebra::{Vector2, Vector3};

use super::uncertainty::Propagation;
use crate::geometry::homography::Homography;
use crate::measure::budget::{Budget, Cause};
use crate::measure::estimate::{ChainPose, Estimate};
use crate::measure::model::{
    AXIS_SIGMA, FitError, Misfit, Model, Residuals, Sensitivity, State, USUAL_REFERENCE_MM, View,
};
use crate::measure::plane::UNSCALED_UNIT;
use crate::measure::reading::{Gap, MOST_TURN_UNCERTAINTY_DEG};
use crate::measure::rig::Motion;
use crate::refine::placement::SQUARE;

/// One frame's few residuals reach this many times their usual mean square by chance.
const CHANCE: f64 = 3.0;
/// A frame this many times worse than the usual mean square is not of the rig that was learnt.
pub const CONTRADICTION: f64 = 16.0;
/// It is left out if that could cost more than this, in radians: half a degree.
const MOST_MISFIT: f64 = 0.009;
/// So is a frame that misses by this many pixels, or by this share of a marker, however usual that is.
const MOST_MISS_PX: f64 = 2.0;
const MOST_DEFORMATION: f64 = 0.05;

pub struct Measured {
    pub state: State,
    /// For each chain that is whole.
    pub chains: Vec<Option<Result<Estimate, Gap>>>,
    /// The residuals' mean square over the usual one.
    pub surprise: f64,
}

/// In space, `earlier` is the last frame's state.
pub fn measure(
    model: &Model,
    views: &[View],
    earlier: Option<&State>,
) -> Result<Measured, FitError> {
    if views.is_empty() {
        return Err(FitError::NotSeen);
    }
    let calibration = &model.calibration;
    let state = calibration.solve_frame(views, earlier)?;
    let frame = Sensitivity::new(calibration, views, &state)?;
    let misfit = Misfit::of(calibration, views, &state)?;
    let usual = calibration.noise.powi(2);
    let surprise = |part: &Residuals| part.mean_square() / usual.max(1.0);
    let is_far = |part: &Residuals| surprise(part) > CONTRADICTION || part.worst_px > MOST_MISS_PX;
    let estimate = |chain: usize, pose: ChainPose| {
        let parts = [misfit.of_chains[chain], misfit.of_reference];
        let [own, of_reference] =
            parts.map(|part| part.deformation(usual.max(part.mean_square() / CHANCE)));
        let propagation = Propagation {
            model,
            frame: &frame,
            chain,
            pose: &pose,
        };
        let unsolved = |cause| Gap::Unsolved { cause };
        let deformation = own.max(of_reference);
        let (sigma, mut budget) = propagation.of_bend(deformation).map_err(unsolved)?;
        let of_mirrors = propagation.mirror_variance(|pose| pose.is_hinge().then(|| pose.bend()));
        budget.add(Cause::Plane, of_mirrors);
        let is_costly = budget.of(Cause::Misfit) > MOST_MISFIT.powi(2);
        if model.chains[chain].excess_rise > AXIS_SIGMA {
            Err(Gap::Depths)
        } else if of_mirrors.sqrt().to_degrees() > MOST_TURN_UNCERTAINTY_DEG {
            Err(Gap::Tilts)
        } else if is_costly && (parts.iter().any(is_far) || own > MOST_DEFORMATION.powi(2)) {
            Err(Gap::Misfit)
        } else {
            estimate(&propagation, sigma, budget).map_err(unsolved)
        }
    };
    let chains =
        (0..model.chains.len()).map(|chain| Some(estimate(chain, frame.at.chain_pose(chain)?)));
    let parts = misfit.of_chains.iter().chain([&misfit.of_reference]);
    Ok(Measured {
        chains: chains.collect(),
        surprise: parts.map(surprise).fold(0.0, f64::max),
        state,
    })
}

/// With its poses counted from the reference's first corner, in mm if its size is known.
fn estimate(propagation: &Propagation, sigma: f64, budget: Budget) -> Result<Estimate, FitError> {
    let (at, chain) = (&propagation.frame.at, propagation.chain);
    let (layout, rig, frame) = (at.layout, &at.layout.rig, &at.views[0].frame);
    let reference = layout.reference.as_ref();
    let is_scaled = reference.is_some() && rig.unit_mm().is_some() && frame.chains[chain].is_scaled;
    let unit = if is_scaled {
        1.0
    } else {
        UNSCALED_UNIT / reference.map_or(USUAL_REFERENCE_MM, |reference| reference.unit_mm)
    };
    let corner = reference.map_or(Vector2::zeros(), |of| of.middle * of.unit_mm);
    let pivot = layout.chains[chain].pivot;
    let reported = |point: Vector3<f64>| (point + pivot + corner.push(0.0)) * unit;
    let mut pose = propagation.pose.clone();
    // Without a reference, nothing in space is fixed but the camera.
    let is_by_camera =
        reference.is_none() && rig.motion == Motion::Spatial && at.views[0].camera == 0;
    let (projector, plane) = (at.projector(0)?, layout.plane(at.values(), Some(chain)));
    let to_camera = projector.to_world().inverse();
    for marker in &mut pose.markers {
        if is_by_camera {
            *marker = marker.then(&plane).then(&to_camera);
            marker.translation *= unit;
        } else {
            marker.translation = reported(marker.translation);
        }
    }
    let half_side = layout.half_side(at.values(), chain);
    let by_markers = rig.unit_mm_by_side(2.0 * half_side * unit);
    // The homography that agrees with the model at the corners of a square round the chain.
    let square = square_round(propagation.pose, half_side);
    let pixel = |point| Some(projector.project(&plane.apply(point))?.pixel.into());
    let pixels: Option<Vec<[f64; 2]>> = square.iter().map(pixel).collect();
    let places = square.map(|point| reported(point).xy().into());
    let to_plane = pixels.and_then(|pixels| Homography::fit(&pixels, &places));
    // In space, one camera has depths only from the markers' size.
    let has_depth = !layout.is_monocular() || rig.marker_size_mm.is_some();
    let base = layout.chains[chain].markers.start;
    let bases = || at.keypoints().filter(|of| of.marker == base);
    Ok(Estimate {
        chain: pose,
        to_plane: to_plane.filter(|_| at.views[0].camera == 0),
        unit_mm: if is_scaled { Some(1.0) } else { by_markers },
        is_placed: has_depth && (frame.has_reference() || is_by_camera),
        sigma,
        budget: Some(budget),
        twist_uncertainty: propagation.of_turn(ChainPose::twist),
        direction_uncertainty: propagation.of_turn(ChainPose::direction),
        has_directions: bases().all(|base| base.observation.shows(|trust| trust.shows_direction)),
        cameras: bases().count(),
    })
}

fn square_round(pose: &ChainPose, least_reach: f64) -> [Vector3<f64>; 4] {
    let middle = pose.markers[pose.markers.len() / 2].translation;
    let reach = (pose.markers[0].translation - middle).norm();
    SQUARE.map(|[u, v]| middle + Vector3::new(u, v, 0.0) * reach.max(least_reach))
}
