//! An estimate from one homography, which takes the rig and the lens to be perfect. Bare points show
//! neither, so their budget allows for what is usual.

use nalgebra::{Matrix2, SVector, Vector2};

use crate::geometry::homography::Homography;
use crate::measure::budget::{Budget, Cause};
use crate::measure::estimate::{ChainPose, Estimate, planar_pose};
use crate::measure::frame::Frame;
use crate::measure::plane::fit::{
    InPlane, PlaneFit, affine, magnification, median_half_side, turn_of,
};
use crate::measure::plane::{Plane, PlaneKind, UNSCALED_UNIT};
use crate::measure::reading::Gap;
use crate::measure::rig::Rig;
use crate::refine::placement::{linearised, movement_by_terms};
use crate::track::capture::Format;
use crate::track::observation::Observation;

/// How far a marker is expected to lean out of the plane, in radians.
const USUAL_LEAN: f64 = 0.03;
/// Standard deviations of a camera that faces the bending by eye: of its tilt about each axis, in
/// radians, and of its lens's first radial coefficient.
const USUAL_TILT: f64 = 0.07;
const USUAL_DISTORTION: f64 = 0.05;
/// Of a point's height above the plane, as a share of its chain's length.
const USUAL_HEIGHT: f64 = 0.005;

pub fn estimate(rig: &Rig, frame: &Frame, chain: usize, plane: &Plane) -> Result<Estimate, Gap> {
    let heights = rig.chains[chain].heights_mm.as_ref();
    let is_level = heights.is_some_and(|all| all.iter().all(|&height| height == 0.0));
    let (chain, fit) = (&frame.chains[chain], plane.fit.as_ref());
    let centerline = chain.centerline.as_ref();
    let markers = chain.markers.as_ref().map_err(|cause| Gap::Roles {
        cause: cause.clone(),
    })?;
    if plane.is_outdated {
        return Err(Gap::CameraMoved);
    }
    if fit.is_none() && chain.plane == PlaneKind::Markers {
        return Err(Gap::Misfit);
    }
    let to_plane = fit.map_or(scaling(1.0), |fit| fit.to_plane);
    let (mut poses, mut seen, mut covariances) = (Vec::new(), Vec::new(), Vec::new());
    for marker in markers {
        let (center, covariance) = best_center(marker, fit, frame.format.focal_px());
        let [x, y] = to_plane.apply(center.into());
        let in_plane = InPlane::of(&to_plane, marker);
        poses.push(planar_pose(x, y, turn_of(&in_plane.shape)));
        seen.push(in_plane);
        covariances.push(covariance);
    }
    let mut chain = ChainPose::planar(poses);

    let is_bare = markers.iter().all(|marker| marker.shape.is_none());
    let gradients = if is_bare && chain.is_hinge() {
        let middle = frame.format.middle();
        let down = linearised(&to_plane.matrix(), middle).1.column(1).into();
        chain.make_segment(down)
    } else {
        chain.bend_gradient()
    };

    let (mut variance, mut by_terms, mut by_pixels) = (0.0, SVector::<f64, 8>::zeros(), Vec::new());
    for (i, gradient) in gradients.iter().enumerate() {
        let (by_place, by_turn, place) = (gradient.xy(), gradient[5], seen[i].place);
        let by_pixel = seen[i].jacobian.tr_mul(&by_place);
        variance += by_pixel.dot(&(covariances[i] * by_pixel))
            + (by_turn * markers[i].turn_sigma()).powi(2);
        by_terms += movement_by_terms(place).tr_mul(&by_place);
        by_terms += SVector::from([0., 0., 0., -1., 1., 0., -place.y, place.x]) * (by_turn / 2.0);
        by_pixels.push((markers[i].center, by_pixel));
    }
    let of_plane = fit.map(|fit| by_terms.dot(&(fit.covariance * by_terms)));
    let budget = is_bare.then(|| {
        let stretches = seen[0].jacobian.singular_values();
        let slant = (!is_level).then(|| (stretches.max() / stretches.min()).powi(2) - 1.0);
        let mut budget = view_budget(of_plane, slant, &by_pixels, &frame.format);
        budget.add(Cause::Picture, variance);
        centerline.inspect(|line| budget.add(Cause::Misfit, line.bend_variance));
        budget
    });
    variance += of_plane.filter(|_| !is_bare).unwrap_or(0.0);

    let unit = fit.map_or(1.0, |_| reported_unit(plane, rig));
    let by_markers = rig.unit_mm_by_side(2.0 * median_half_side(&seen) * unit);
    let is_scaled = rig.unit_mm().is_some() && plane.is_scaled;
    for pose in &mut chain.markers {
        pose.translation *= unit;
    }
    Ok(Estimate {
        chain,
        to_plane: to_reported_plane(plane, rig),
        unit_mm: if is_scaled { Some(1.0) } else { by_markers },
        is_placed: plane.is_placed,
        sigma: variance.sqrt(),
        budget,
        twist_uncertainty: None,
        direction_uncertainty: None,
        has_directions: markers
            .iter()
            .all(|marker| marker.shows(|trust| trust.shows_direction)),
        cameras: 1,
    })
}

/// What the view adds. `by_pixels` has each point with the bend's gradient by it.
///
/// A point above the others seems shifted by its height times the tangent of its ray to the plane's
/// normal. `slant` is the square of that in the picture's middle, unless the points are level.
fn view_budget(
    of_plane: Option<f64>,
    slant: Option<f64>,
    by_pixels: &[(Vector2<f64>, Vector2<f64>)],
    format: &Format,
) -> Budget {
    let (mut by_terms, mut by_distortion) = (SVector::<f64, 8>::zeros(), 0.0);
    let (mut budget, mut by_heights) = (Budget::default(), 0.0);
    for (pixel, by_pixel) in by_pixels {
        let ray = (pixel - format.middle()) / format.focal_px();
        let by_ray = by_pixel * format.focal_px();
        by_terms += movement_by_terms(ray).tr_mul(&by_ray);
        by_distortion += by_ray.dot(&ray) * ray.norm_squared();
        if let Some(slant) = slant {
            by_heights += by_pixel.dot(&ray).powi(2) + slant * by_pixel.norm_squared() / 2.0;
        }
    }
    let links = by_pixels.windows(2).map(|two| (two[1].0 - two[0].0).norm());
    let height_px = USUAL_HEIGHT * links.sum::<f64>();
    budget.add(Cause::Heights, height_px.powi(2) * by_heights);
    // A tilt gives perspective, and by its square a foreshortening.
    let by_foreshortening = (by_terms[2] - by_terms[5]).hypot(by_terms[3] + by_terms[4]) / 2.0;
    let of_tilt =
        (USUAL_TILT * by_terms[6].hypot(by_terms[7])).hypot(USUAL_TILT.powi(2) * by_foreshortening);
    match of_plane {
        Some(variance) => budget.add(Cause::Reference, variance),
        None => budget.add(Cause::Plane, of_tilt * of_tilt),
    }
    if format.optics.is_none() {
        budget.add(Cause::Lens, (USUAL_DISTORTION * by_distortion).powi(2));
    }
    budget
}

fn scaling(factor: f64) -> Homography {
    affine(&(Matrix2::identity() * factor), Vector2::zeros())
}

fn reported_unit(plane: &Plane, rig: &Rig) -> f64 {
    rig.unit_mm()
        .filter(|_| plane.is_scaled)
        .unwrap_or(UNSCALED_UNIT)
}

/// From undistorted pixels to the plane, in mm if its scale is known.
pub fn to_reported_plane(plane: &Plane, rig: &Rig) -> Option<Homography> {
    let to_plane = plane.fit.as_ref()?.to_plane;
    Some(to_plane.then(&scaling(reported_unit(plane, rig))))
}

/// A marker's centre and its covariance, with the plane's perspective in place of its own as far as
/// that is surer.
fn best_center(
    marker: &Observation,
    fit: Option<&PlaneFit>,
    focal_px: f64,
) -> (Vector2<f64>, Matrix2<f64>) {
    // Only the observation's own covariance allows for a bend.
    let (Some(fit), Some(flat)) = (fit, marker.shape.filter(|shape| !shape.is_bent)) else {
        return (marker.center, marker.covariance);
    };
    let (shape, (by_perspective, given_perspective)) =
        (marker.axes(), flat.center_given_perspective());
    let horizon = fit.to_plane.matrix().row(2).transpose();
    let planes = -shape.tr_mul(&horizon.xy()) / horizon.dot(&marker.center.push(1.0));
    let own_variance = flat.perspective_variance();
    let trust =
        own_variance / (own_variance + (USUAL_LEAN * magnification(&shape) / focal_px).powi(2));
    let center = marker.center + by_perspective * (planes - flat.placement.perspective()) * trust;
    let covariance = given_perspective * trust + marker.covariance * (1.0 - trust);
    (center, covariance)
}
