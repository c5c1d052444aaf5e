//! Makes the poses at which each camera stood longest shared unknowns. Other keyframes have their own.

use std::collections::BTreeMap;

use super::Keyframe;
use crate::measure::model::{Calibration, StillCamera};

/// A viewpoint is shared once it has this many keyframes, and a camera's longest few are.
const LEAST_KEYFRAMES: usize = 4;
const MOST_VIEWPOINTS: usize = 3;

/// The keyframes of a viewpoint that is newly shared, or no longer, lose their solutions.
pub fn still_cameras(calibration: &Calibration, keyframes: &mut [Keyframe]) -> Vec<StillCamera> {
    let mut viewpoints: BTreeMap<(usize, u32), Vec<(usize, usize)>> = BTreeMap::new();
    for (index, keyframe) in keyframes.iter().enumerate() {
        for (part, view) in keyframe.views.iter().enumerate() {
            let key = (view.camera, view.frame.viewpoint);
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
