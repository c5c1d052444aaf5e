//! Drops markers that are within the tolerance, yet plainly off while the others agree closely.
//!
//! In a scene measured with a tape every marker is a little off, and all are best kept. So a
//! marker goes only if the rest fit far better without it, and without no other one instead.

use super::Sighting;
use super::consensus::{CLEAR_RATIO, Group, View};
use super::refine::{ROUGH, refine};

const MAX_DROPPED: usize = 4;
/// A fit to this few markers can hide a displacement, so that any of them may be at fault.
const FEW: usize = 6;
/// The variance of a dropped marker's errors is at least this many times that of the rest.
const LEAST_VARIANCE_RATIO: f64 = 25.0;

/// The group without such markers, if it has any.
pub(super) fn trim(view: &View, group: &Group) -> Option<Group> {
    let (mut accepted, mut current) = (None, group.clone());
    // One marker that is off can mask another, so the search goes on past a doubtful step.
    for _ in 0..MAX_DROPPED.min((group.members.len() - 1) / 2) {
        let Some((rest, is_clear)) = without_worst(view, &current) else {
            break;
        };
        if is_clear {
            accepted = Some(rest.clone());
        }
        current = rest;
    }
    // Sound markers may have been left out while those at fault still bent the fit.
    let mut rest = accepted?;
    for &index in &view.usable {
        let sighting = &view.sightings[index];
        let is_new = (rest.members.iter()).all(|&i| view.sightings[i].id != sighting.id);
        if is_new && sighting.error_px(&rest.fit.pose, view.lens) < least_fault_px(sighting) {
            rest.members.push(index);
        }
    }
    Some(rest)
}

/// A marker this close to where the others put it is never called moved.
fn least_fault_px(sighting: &Sighting) -> f64 {
    (sighting.slack_px / 1.5).max(sighting.tolerance_px() / 5.0)
}

/// The group without its worst marker, and whether that was clearly the last one at fault.
fn without_worst(view: &View, group: &Group) -> Option<(Group, bool)> {
    let error = |i: usize, group: &Group| view.sightings[i].error_px(&group.fit.pose, view.lens);
    let least_px = |i: usize| least_fault_px(&view.sightings[i]);
    // The fit hides nearly all of a displacement among few markers, and little among many.
    let visible_share = (1.0 - FEW as f64 / group.members.len() as f64).max(0.05);
    let mut suspects: Vec<_> = (group.members.iter().map(|&i| (i, error(i, group))))
        .filter(|&(i, error_px)| error_px > least_px(i) * visible_share)
        .collect();
    suspects.sort_by(|a, b| b.1.total_cmp(&a.1));
    suspects.truncate(if group.members.len() > FEW { 2 } else { FEW });

    let mut trials: Vec<_> = (suspects.into_iter())
        .filter_map(|(suspect, _)| {
            let mut members = group.members.clone();
            members.retain(|&i| i != suspect);
            let fit = refine(group.fit.pose, &view.pick(&members), view.lens, ROUGH)?;
            Some((suspect, Group { members, fit }))
        })
        .collect();
    trials.sort_by(|a, b| a.1.fit.squares.total_cmp(&b.1.fit.squares));
    let next_best = trials.get(1).map_or(f64::INFINITY, |t| t.1.fit.squares);
    let (worst, rest) = trials.into_iter().next()?;
    if error(worst, &rest) < least_px(worst) {
        return None;
    }
    let variance = rest.fit.squares / (8 * rest.members.len() - 6) as f64;
    let own_variance = (group.fit.squares - rest.fit.squares) / 8.0;
    // Among few markers, dropping a sound one can also let the fit hide the one that is off.
    let is_unique = next_best - rest.fit.squares > 8.0 * CLEAR_RATIO * variance;
    Some((
        rest,
        is_unique && own_variance > LEAST_VARIANCE_RATIO * variance,
    ))
}
