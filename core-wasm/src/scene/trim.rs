//! Drops markers that are within the tolerance, yet plainly off while the others agree closely.
//!
//! In a scene measured with a tape every marker is a little off, and all are best kept. So a
//! marker goes only if the rest fit far better without it, and without no other one instead.

use super::consensus::{CLEAR_RATIO, Group, Search};
use super::{PlacedMarker, ROUGH, refine};

/// A marker this close to where the others put it is never called moved: as shares of its slack,
/// which makes at least a pixel, and of its tolerance.
const LEAST_FAULT_OF_SLACK: f64 = 2.0 / 3.0;
const LEAST_FAULT_OF_TOLERANCE: f64 = 0.2;
/// Even a fit to few markers leaves this share of a displacement as residual.
const LEAST_VISIBLE_SHARE: f64 = 0.05;
/// More markers than this that are slightly off mean a roughly measured scene.
const MAX_DROPPED: usize = 4;
/// A fit to this few markers can hide a displacement, so that any of them may be at fault.
const FEW: usize = 6;
/// The variance of a dropped marker's errors is at least this many times that of the rest.
const LEAST_VARIANCE_RATIO: f64 = 25.0;

/// The group without such markers, if it has any.
pub(super) fn trim(search: &Search, group: &Group) -> Option<Group> {
    let (mut accepted, mut current) = (None, group.clone());
    // One marker that is off can mask another, so the search goes on past a doubtful step.
    for _ in 0..MAX_DROPPED.min((group.members.len() - 1) / 2) {
        let Some((rest, is_clear)) = without_worst(search, &current) else {
            break;
        };
        if is_clear {
            accepted = Some(rest.clone());
        }
        current = rest;
    }
    // Sound markers may have been left out while those at fault still bent the fit.
    let mut rest = accepted?;
    for &index in &search.usable {
        let marker = &search.markers[index];
        let is_new = (rest.members.iter()).all(|&i| search.markers[i].id != marker.id);
        if is_new && marker.error_px(&rest.fit.pose, search.camera) < least_fault_px(marker) {
            rest.members.push(index);
        }
    }
    Some(rest)
}

fn least_fault_px(marker: &PlacedMarker) -> f64 {
    (LEAST_FAULT_OF_SLACK * marker.slack_px()).max(LEAST_FAULT_OF_TOLERANCE * marker.tolerance_px())
}

/// The group without its worst marker, and whether that was clearly the last one at fault.
fn without_worst(search: &Search, group: &Group) -> Option<(Group, bool)> {
    let error =
        |i: usize, group: &Group| search.markers[i].error_px(&group.fit.pose, search.camera);
    let least_px = |i: usize| least_fault_px(&search.markers[i]);
    // The fit hides nearly all of a displacement among few markers, and little among many.
    let visible_share = (1.0 - FEW as f64 / group.members.len() as f64).max(LEAST_VISIBLE_SHARE);
    let mut suspects: Vec<_> = (group.members.iter().map(|&i| (i, error(i, group))))
        .filter(|&(i, error_px)| error_px > least_px(i) * visible_share)
        .collect();
    suspects.sort_by(|a, b| b.1.total_cmp(&a.1));
    suspects.truncate(if group.members.len() > FEW { 2 } else { FEW });

    let mut trials: Vec<_> = (suspects.into_iter())
        .filter_map(|(suspect, _)| {
            let mut members = group.members.clone();
            members.retain(|&i| i != suspect);
            let corners = search.corners(&members);
            let fit = refine(group.fit.pose, &corners, search.camera, ROUGH)?;
            Some((suspect, Group { members, fit }))
        })
        .collect();
    trials.sort_by(|a, b| a.1.fit.cost.total_cmp(&b.1.fit.cost));
    let next_best = trials.get(1).map_or(f64::INFINITY, |t| t.1.fit.cost);
    let (worst, rest) = trials.into_iter().next()?;
    if error(worst, &rest) < least_px(worst) {
        return None;
    }
    let variance = rest.fit.cost / (8 * rest.members.len() - 6) as f64;
    let own_variance = (group.fit.cost - rest.fit.cost) / 8.0;
    // Among few markers, dropping a sound one can also let the fit hide the one that is off.
    let is_unique = next_best - rest.fit.cost > 8.0 * CLEAR_RATIO * variance;
    let is_clear = is_unique && own_variance > LEAST_VARIANCE_RATIO * variance;
    Some((rest, is_clear))
}
