//! A frame's unknowns, from a start in closed form to their minimum, with the shared ones held.

use nalgebra::{Matrix2, Vector2, Vector3};

use super::bundle::{Bundle, Free};
use super::keypoints::{Keypoints, View};
use super::layout::unit_mm_by_size;
use super::mirror::{Mirrors, settle_mirrors};
use super::projector::{CameraPose, Projector};
use super::reconstruction::{Parameters, State};
use super::{Calibration, FitError};
use crate::geometry::homography::Homography;
use crate::geometry::pose::Pose;
use crate::measure::estimate::planar_pose;
use crate::measure::frame::ChainFrame;
use crate::measure::plane::fit::{affine, turn_of};
use crate::measure::rig::Motion;
use crate::refine::placement::SQUARE;
use crate::solve::{Solution, Stop, minimise};

const STOP: Stop = Stop::within(1.0 / 32.0, 1e-6, 20);

impl Calibration {
    /// In space, `earlier` helps to settle which of its two poses each marker has.
    pub fn solve_frame(&self, views: &[View], earlier: Option<&State>) -> Result<State, FitError> {
        let frames = [views];
        let bundle = Bundle::new(self, &frames, Free::Frame);
        // A link's length suits two slopes, so the picture alone must come near the true one first.
        let mut state = bundle.without_links().refine(start(self, views)?)?;
        if self.layout.rig.motion == Motion::Spatial {
            state = settle_mirrors(bundle.without_links(), state, earlier)?;
        }
        if self.steady_links.is_empty() {
            return Ok(state);
        }
        bundle.refine(state)
    }
}

impl Bundle<'_> {
    /// Of one frame, the minimum that is nearest to a start.
    pub fn minimum(&self, start: State) -> Result<Solution<Parameters, State>, FitError> {
        let held = self.calibration.parameters.clone();
        Ok(minimise(self, held, vec![start], STOP)?)
    }

    pub(super) fn refine(&self, start: State) -> Result<State, FitError> {
        Ok(self.minimum(start)?.frames.swap_remove(0))
    }
}

fn start(calibration: &Calibration, views: &[View]) -> Result<State, FitError> {
    let (layout, motion) = (&calibration.layout, calibration.layout.rig.motion);
    let mut state = State {
        cameras: vec![None; views.len()],
        poses: vec![None; layout.chain_markers()],
        mirrors: Mirrors::default(),
    };
    for (index, view) in views.iter().enumerate() {
        if calibration.parameters.still_camera(view).is_none() {
            let has_reference = layout.reference.is_some() && view.frame.has_reference();
            // Without a reference, the world is the one in which the first camera puts the markers.
            let pose = if view.camera == 0 || has_reference {
                camera_by_plane(calibration, view)
            } else {
                camera_by_markers(calibration, view, &state)
            };
            state.cameras[index] = Some(pose.ok_or(FitError::NoStart)?);
        }
        let projector = calibration.reconstruct(views, &state).projector(index)?;
        for keypoints in &view.keypoints {
            if let Some(pose @ None) = state.poses.get_mut(keypoints.marker)
                && motion != Motion::AtRest
            {
                let start = if motion == Motion::Spatial && keypoints.observation.shape.is_some() {
                    marker_in_space(calibration, &projector, keypoints)
                } else {
                    marker_in_plane(calibration, &projector, keypoints)
                };
                *pose = Some(start.ok_or(FitError::NoStart)?);
            }
        }
    }
    Ok(state)
}

/// From the homography that the view's plane was given.
fn camera_by_plane(calibration: &Calibration, view: &View) -> Option<CameraPose> {
    let layout = &calibration.layout;
    let values = calibration.values();
    let frame = &view.frame;
    let chain = frame.chains.iter().position(ChainFrame::is_usable)?;
    let seen = frame.chains[chain].in_plane()?;
    let middle = seen[seen.len() / 2].place;
    let (unit_mm, origin) = match &layout.reference {
        Some(reference) if frame.has_reference() => (reference.unit_mm, reference.middle),
        _ => {
            let unit_mm = unit_mm_by_size(&seen, layout.half_side(values, chain));
            (unit_mm, middle - layout.chains[chain].pivot.xy() / unit_mm)
        }
    };
    let to_picture = affine(&(Matrix2::identity() / unit_mm), origin)
        .then(&frame.chains[chain].to_plane?.inverse()?);
    let lens = calibration.lens(view.camera);
    let seen = lens.plane_pose(&to_picture, (middle - origin) * unit_mm)?;
    CameraPose::new(&seen, &lens)
}

/// From the corners of markers that an earlier view has placed.
fn camera_by_markers(calibration: &Calibration, view: &View, state: &State) -> Option<CameraPose> {
    let (layout, values) = (&calibration.layout, calibration.values());
    let (mut points, mut pixels, mut in_world) = (Vec::new(), Vec::new(), Vec::new());
    for keypoints in &view.keypoints {
        let (marker, observation) = (keypoints.marker, &keypoints.observation);
        let (Some(Some(pose)), Some(corners)) = (state.poses.get(marker), observation.corners())
        else {
            continue;
        };
        let chain = layout.markers[marker].chain?;
        let pose = pose.then(&layout.plane(values, Some(chain)));
        let half_side = layout.half_side(values, chain);
        let corner = |[u, v]: [f64; 2]| Vector3::new(u, observation.sense() * v, 0.0) * half_side;
        points.extend(SQUARE.map(|at| pose.apply(&corner(at))));
        pixels.extend(corners);
        in_world.push(pose);
    }
    let to_middle = in_world.get(in_world.len() / 2)?.inverse();
    let flatten = |point| to_middle.apply(point).xy().into();
    let flat: Vec<[f64; 2]> = points.iter().map(flatten).collect();
    let lens = calibration.lens(view.camera);
    let seen = lens.plane_pose(&Homography::fit(&flat, &pixels)?, Vector2::zeros())?;
    CameraPose::new(&to_middle.then(&seen), &lens)
}

/// A marker's pose were it to lie in its chain's plane.
fn marker_in_plane(
    calibration: &Calibration,
    projector: &Projector,
    keypoints: &Keypoints,
) -> Option<Pose> {
    let (layout, values) = (&calibration.layout, calibration.values());
    let own = &layout.markers[keypoints.marker];
    let to_plane = layout.plane(values, own.chain).inverse();
    let eye = to_plane.apply(&projector.eye());
    let height = values.or_zero(own.height);
    let hit = |pixel: Vector2<f64>| {
        let ray = to_plane.rotation * projector.ray(pixel);
        (eye - ray * ((eye.z + height) / ray.z)).xy()
    };
    let (center, axes) = (keypoints.center(), keypoints.observation.axes());
    let place = hit(center);
    let axes = Matrix2::from_columns(&[0, 1].map(|i| hit(center + axes.column(i)) - place));
    (place.sum().is_finite()).then(|| planar_pose(place.x, place.y, turn_of(&axes)))
}

/// One of a marker's two poses in space, from its own shape and size.
fn marker_in_space(
    calibration: &Calibration,
    projector: &Projector,
    keypoints: &Keypoints,
) -> Option<Pose> {
    let own = &calibration.layout.markers[keypoints.marker];
    let (observation, print) = (&keypoints.observation, own.print.as_ref()?);
    let scaling =
        Matrix2::new(1.0, 0.0, 0.0, observation.sense()) / print.half_side(calibration.values());
    let to_picture = observation.shape?.placement.homography();
    let mut pose = projector.plane_pose(&affine(&scaling, Vector2::zeros()).then(&to_picture))?;
    pose.translation -= calibration.layout.chains[own.chain?].pivot;
    Some(pose)
}
