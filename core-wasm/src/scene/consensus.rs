//! One fit over all corners, without the markers that are not where the scene says.
//!
//! Usually all markers agree at the first try. If not, groups that agree are grown from single
//! markers, and a group wins if it holds most of the ids and no other explains the picture as well.

use super::trim::trim;
use super::verdict::NoConsensus::{self, Disagreement, Tie, Unusable};
use super::{FINE, PlacedMarker, ROUGH, mirror_pose, ranked, refine};
use crate::geometry::pnp::{Correspondence, PoseFit, centroid, ray_to};
use crate::geometry::{camera::Camera, pose::Pose};
use crate::solve::Stop;

/// Markers that one pose explains.
#[derive(Clone)]
pub(super) struct Group {
    pub members: Vec<usize>,
    pub fit: PoseFit,
}

pub(super) struct Search<'a> {
    pub markers: &'a [PlacedMarker],
    pub camera: &'a Camera,
    /// The indices of the markers that may be used, the largest first.
    pub usable: Vec<usize>,
}

/// These bound the search in a picture of hundreds of markers of which none agree.
const MAX_SEEDS: usize = 16;
const MAX_REFUSALS: usize = 5;

/// How many times the tolerance is allowed where leaving out any marker does as well as another.
const ROUGH_SCENE_LENIENCE: f64 = 2.0;

/// Of two groups of one size, the better must have a cost this many times lower.
pub(super) const CLEAR_RATIO: f64 = 9.0;

/// Errors this small are too small to choose between groups by.
const NEGLIGIBLE_PX: f64 = 0.05;
/// A fit to few markers hides most of a displacement, but this share of it still shows.
const LEAST_VISIBLE_SHARE: f64 = 0.4;
/// Up to this many markers can agree on the wrong mirror pose too.
const MOST_MIRRORED_MARKERS: usize = 4;
/// A mirror pose whose cost will stay above this many times the best one's, plus this many px², is
/// no rival, and is left unfinished.
const HOPELESS_RATIO: f64 = 10.0;
const HOPELESS_MARGIN: f64 = 100.0;

/// The best fit and the one reached from its mirror image, which may be the same, with the indices
/// of the markers that they rest on.
type SceneFit = ([PoseFit; 2], Vec<usize>);

pub(super) fn fit_scene(
    markers: &[PlacedMarker],
    camera: &Camera,
) -> Result<SceneFit, NoConsensus> {
    let area_px = |&i: &usize| markers[i].area_px();
    let mut usable: Vec<_> = (0..markers.len()).filter(|i| area_px(i) > 0.0).collect();
    usable.sort_by(|a, b| area_px(b).total_cmp(&area_px(a)));
    let mut search = Search {
        markers,
        camera,
        usable,
    };
    let (fits, members) = search
        .unanimous(1.0)
        .map_or_else(|| search.by_majority(), Ok)?;
    let fit = fits[0].clone();
    let group = Group { members, fit };
    Ok(trim(&search, &group)
        .and_then(|rest| search.refined(rest.fit.pose, rest.members))
        .unwrap_or((fits, group.members)))
}

impl Search<'_> {
    pub(super) fn corners(&self, members: &[usize]) -> Vec<Correspondence> {
        let corners = members.iter().flat_map(|&i| self.markers[i].corners);
        corners.collect()
    }

    fn id_count(&self, members: &[usize]) -> usize {
        let mut ids: Vec<_> = members.iter().map(|&i| self.markers[i].id).collect();
        ids.sort_unstable();
        ids.dedup();
        ids.len()
    }

    /// A marker's error under a pose fitted to `count` markers, as a share of what is allowed.
    fn relative_error(&self, pose: &Pose, index: usize, count: usize) -> f64 {
        let marker = &self.markers[index];
        let visible_share = (1.0 - 3.0 / count as f64).sqrt().max(LEAST_VISIBLE_SHARE);
        let allowed = marker.slack_px().max(marker.tolerance_px() * visible_share);
        marker.error_px(pose, self.camera) / allowed
    }

    /// Past the lens's fold a pose can put a marker where it is seen, and yet be false.
    fn agrees(&self, members: &[usize], fit: &PoseFit, lenience: f64) -> bool {
        let ray = |&i: &usize| ray_to(&fit.pose.apply(&centroid(&self.markers[i].corners)));
        let squares = members.iter().filter_map(ray).map(|[x, y]| x * x + y * y);
        let widest_ray = [squares.fold(0.0, f64::max).sqrt(), 0.0];
        (members.iter()).all(|&i| self.relative_error(&fit.pose, i, members.len()) <= lenience)
            && self.camera.is_within_fold(widest_ray)
    }

    /// The markers as a group, if they agree near `start` or near its mirror image.
    fn agreement(&self, members: Vec<usize>, start: Pose) -> Option<Group> {
        if self.id_count(&members) < members.len() {
            return None;
        }
        let corners = self.corners(&members);
        let near = refine(start, &corners, self.camera, ROUGH)?;
        // A group grown from the wrong mirror pose would stall.
        if members.len() > MOST_MIRRORED_MARKERS && self.agrees(&members, &near, 1.0) {
            return Some(Group { members, fit: near });
        }
        let [fit, _] = self.with_mirror(near, &corners, ROUGH);
        self.agrees(&members, &fit, 1.0)
            .then_some(Group { members, fit })
    }

    fn refined(&self, start: Pose, members: Vec<usize>) -> Option<SceneFit> {
        let corners = self.corners(&members);
        let near = refine(start, &corners, self.camera, FINE)?;
        Some((self.with_mirror(near, &corners, FINE), members))
    }

    /// A fit and the one reached from its mirror image, the better first.
    fn with_mirror(
        &self,
        fit: PoseFit,
        corners: &[Correspondence],
        mut stop: Stop,
    ) -> [PoseFit; 2] {
        stop.hopeless_cost = HOPELESS_RATIO * fit.cost + HOPELESS_MARGIN;
        let mirror = mirror_pose(&fit.pose, corners)
            .and_then(|start| refine(start, corners, self.camera, stop))
            .unwrap_or_else(|| fit.clone());
        ranked([fit, mirror])
    }

    fn alone(&self, index: usize) -> Option<Group> {
        let [start, _] = self.markers[index].ippe_poses(self.camera)?;
        self.agreement(vec![index], start)
    }

    fn unanimous(&self, lenience: f64) -> Option<SceneFit> {
        let [a, b] = self.markers[*self.usable.first()?].ippe_poses(self.camera)?;
        let miss = |pose| -> f64 {
            let error_px = |&i: &usize| self.markers[i].error_px(pose, self.camera);
            self.usable.iter().map(error_px).sum()
        };
        if self.id_count(&self.usable) < self.usable.len() {
            return None;
        }
        self.refined(if miss(&b) < miss(&a) { b } else { a }, self.usable.clone())
            .filter(|([best, _], members)| self.agrees(members, best, lenience))
    }

    fn by_majority(&mut self) -> Result<SceneFit, NoConsensus> {
        let (markers, camera) = (self.markers, self.camera);
        (self.usable).retain(|&i| markers[i].ippe_poses(camera).is_some());
        match self.largest_group() {
            Ok(Group { members, fit }) => self.refined(fit.pose, members).ok_or(Unusable),
            // With no marker more at fault than the others, the scene is merely measured roughly.
            Err(Tie) => self.unanimous(ROUGH_SCENE_LENIENCE).ok_or(Tie),
            Err(verdict) => Err(verdict),
        }
    }

    fn largest_group(&self) -> Result<Group, NoConsensus> {
        let total = self.usable.len();
        if total == 0 {
            return Err(Unusable);
        }
        let mut groups: Vec<Group> = Vec::new();
        for &seed in self.usable.iter().step_by(total.div_ceil(MAX_SEEDS)) {
            if groups.iter().any(|group| group.members.contains(&seed)) {
                continue;
            }
            let Some(group) = self.alone(seed).map(|group| self.grown(group)) else {
                continue;
            };
            // Three markers fix a pose, so a rival can share two at most.
            if 2 * group.members.len() > total + 2 {
                return Ok(group);
            }
            groups.push(group);
        }
        groups.sort_by(|a, b| {
            (b.members.len().cmp(&a.members.len())).then(a.fit.cost.total_cmp(&b.fit.cost))
        });
        let mut groups = groups.into_iter();
        let best = groups.next().ok_or(Disagreement)?;
        let size = best.members.len();
        if 2 * size <= self.id_count(&self.usable) {
            return Err(Disagreement);
        }
        let noise = 4.0 * size as f64 * NEGLIGIBLE_PX.powi(2);
        let is_tied = groups.next().is_some_and(|rival| {
            let is_worse = rival.fit.cost > CLEAR_RATIO * (best.fit.cost + noise);
            rival.members.len() == size && (size == 1 || !is_worse)
        });
        if is_tied { Err(Tie) } else { Ok(best) }
    }

    /// Adds markers, the best explained first, for as long as all still agree.
    fn grown(&self, mut group: Group) -> Group {
        let mut refused = Vec::new();
        while refused.len() < MAX_REFUSALS {
            let (pose, size) = (group.fit.pose, group.members.len());
            let is_taken = |id| group.members.iter().any(|&i| self.markers[i].id == id);
            let candidates: Vec<_> = (self.usable.iter().copied())
                .filter(|&i| !refused.contains(&i) && !is_taken(self.markers[i].id))
                .map(|i| (i, self.markers[i].error_px(&pose, self.camera)))
                .collect();
            let Some(&(nearest, _)) = candidates.iter().min_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            let explained: Vec<_> = (candidates.iter().map(|&(i, _)| i))
                .filter(|&i| self.relative_error(&pose, i, size) <= 1.0)
                .collect();
            let with = |added: &[usize]| self.agreement([&group.members, added].concat(), pose);
            let at_once = (explained.len() > 1).then(|| with(&explained)).flatten();
            match at_once.or_else(|| with(&[nearest])) {
                Some(larger) => group = larger,
                None => refused.push(nearest),
            }
        }
        group
    }
}
