//! Makes the poses at which each camera stood longest shared unknowns. Other keyframes have their own.

use std::collections::BTreeMap;

use super::{Keyframe, STOP, fit_from_start, round, unsolve, views_of};
use crate::measure::model::{Calibration, Model, StillCamera};
use crate::measure::rig::{Motion, Rig};

/// A viewpoint is shared once it has this many keyframes, and a camera's longest few are.
const LEAST_KEYFRAMES: usize = 4;
const MOST_VIEWPOINTS: usize = 3;
/// A plane has tilted if holding it raises the noise so many times. Its three unknowns alone make
/// that 1.2, and markers that lean with a real soft body 1.3 to 1.5.
const TILTED_NOISE: f64 = 1.6;

/// Where every marker moves before a camera that does not, as when a robot crawls, they may all
/// keep to one plane. Gives that model unless they show that the rig was tilted.
pub fn fit_fixed_plane(rig: &Rig, keyframes: &mut [Keyframe]) -> Option<Model> {
    let frames = || views_of(keyframes).map(|view| &view.frame);
    let first = frames().next().filter(|_| rig.motion == Motion::Planar)?;
    let is_on_tripod = frames().all(|of| of.camera_moves == first.camera_moves);
    let is_anchored = frames().all(|of| of.viewpoint == first.viewpoint);
    let has_shapes = first
        .markers()
        .all(|(_, of)| of.shows(|trust| trust.shows_plane));
    if first.camera_moves.is_none() || !is_on_tripod || is_anchored || !has_shapes {
        return None;
    }
    let fixed = fit_from_start(rig, keyframes, true).ok()?;
    let (mut freed, mut copies) = (fixed.calibration.clone(), keyframes.to_vec());
    freed.parameters.is_plane_fixed = false;
    freed.parameters.still_cameras.clear();
    unsolve(&mut copies);
    let freed = round(freed, fixed.scales.clone(), &mut copies, STOP).ok()?;
    (fixed.calibration.noise < TILTED_NOISE * freed.calibration.noise).then_some(fixed)
}

/// The keyframes of a viewpoint that is newly shared, or no longer, lose their solutions.
pub fn still_cameras(calibration: &Calibration, keyframes: &mut [Keyframe]) -> Vec<StillCamera> {
    let mut viewpoints: BTreeMap<(usize, u32), Vec<(usize, usize)>> = BTreeMap::new();
    for (index, keyframe) in keyframes.iter().enumerate() {
        for (part, view) in keyframe.views.iter().enumerate() {
            let key = calibration.parameters.viewpoint(view);
            viewpoints.entry(key).or_default().push((index, part));
        }
    }
    let mut ranked: Vec<_> = viewpoints.into_iter().collect();
    ranked.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
    let (parameters, mut chosen) = (&calibration.parameters, Vec::<StillCamera>::new());
    for ((camera, viewpoint), members) in ranked {
        let (Keyframe { views, state }, part) = (&keyframes[members[0].0], members[0].1);
        let before = parameters.still_pose(&views[part]);
        let has_room =
            chosen.iter().filter(|still| still.camera == camera).count() < MOST_VIEWPOINTS;
        let is_shared = has_room && members.len() >= LEAST_KEYFRAMES;
        if is_shared {
            let pose = before.or_else(|| match state {
                Some(state) => state.cameras[part],
                None => calibration.solve_frame(views, None).ok()?.cameras[part],
            });
            chosen.extend(pose.map(|pose| StillCamera {
                camera,
                viewpoint,
                pose,
            }));
        }
        if is_shared != before.is_some() {
            for (index, _) in members {
                keyframes[index].state = None;
            }
        }
    }
    chosen
}
