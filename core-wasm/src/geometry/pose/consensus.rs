//! One fit over all corners, without the markers that are not where the scene says.
//!
//! Usually all markers agree at the first try. If not, groups that agree are grown from single
//! markers, and a group wins if it holds most of the ids and no other explains the picture as well.

use super::planar::{mirror_pose, planar_poses};
use super::refine::{Effort, FINE, Fit, ROUGH, ranked, refine};
use super::trim::trim;
use super::{Pose, Sighting, ray_to};
use crate::geometry::camera::Camera;

/// The pose of a scene, and what it rests on.
pub struct SceneFit {
    /// The best fit, then the one reached from its mirror image, which may be the same.
    pub fits: [Fit; 2],
    /// The indices of the sightings that were used.
    pub used: Vec<usize>,
}

/// Why there is no pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// No marker is a view of a square within the part of the picture that the lens model covers.
    Unusable = 1,
    /// No majority of the markers agrees.
    Disagreement = 2,
    /// Two groups agree as well as each other.
    Tie = 3,
}

/// Markers that one pose explains.
#[derive(Clone)]
pub(super) struct Group {
    pub members: Vec<usize>,
    pub fit: Fit,
}

pub(super) struct View<'a> {
    pub sightings: &'a [Sighting],
    pub lens: &'a Camera,
    /// The indices of the sightings that may be used, the largest first.
    pub usable: Vec<usize>,
}

/// These bound the search in a picture of hundreds of markers of which none agree.
const MAX_SEEDS: usize = 16;
const MAX_REFUSALS: usize = 5;

/// How many times the tolerance is allowed where leaving out any marker does as well as another.
const ROUGH_SCENE_LENIENCE: f64 = 2.0;

/// Of two groups of one size, the better must have this many times fewer squares.
pub(super) const CLEAR_RATIO: f64 = 9.0;

pub fn fit_scene(sightings: &[Sighting], lens: &Camera) -> Result<SceneFit, Failure> {
    let mut view = View::new(sightings, lens);
    let group = match view.unanimous(1.0) {
        Some(group) => group,
        None => view.search()?,
    };
    let [best, mirror] = view.both_fits(&group);
    let group = Group { fit: best, ..group };
    let trimmed = trim(&view, &group);
    Ok(SceneFit {
        fits: trimmed
            .as_ref()
            .map_or([best, mirror], |rest| view.both_fits(rest)),
        used: trimmed.unwrap_or(group).members,
    })
}

impl<'a> View<'a> {
    fn new(sightings: &'a [Sighting], lens: &'a Camera) -> Self {
        let mut usable: Vec<_> = (0..sightings.len())
            .filter(|&i| sightings[i].area_px() > 0.0)
            .collect();
        usable.sort_by(|&a, &b| sightings[b].area_px().total_cmp(&sightings[a].area_px()));
        Self {
            sightings,
            lens,
            usable,
        }
    }

    pub(super) fn pick(&self, members: &[usize]) -> Vec<&'a Sighting> {
        members.iter().map(|&i| &self.sightings[i]).collect()
    }

    fn id_count(&self, members: &[usize]) -> usize {
        let mut ids: Vec<_> = members.iter().map(|&i| self.sightings[i].id).collect();
        ids.sort_unstable();
        ids.dedup();
        ids.len()
    }

    /// A marker's error under a pose fitted to `count` markers, as a share of what is allowed.
    fn strain(&self, pose: &Pose, index: usize, count: usize) -> f64 {
        let sighting = &self.sightings[index];
        let ray = ray_to(&pose.apply(&sighting.center()));
        if !ray.is_some_and(|ray| self.lens.is_within_fold(ray)) {
            return f64::INFINITY;
        }
        // A fit to few markers hides most of a displacement, so less of it may show.
        let visible_share = (1.0 - 3.0 / count as f64).max(0.16).sqrt();
        let allowed = (sighting.slack_px).max(sighting.tolerance_px() * visible_share);
        sighting.error_px(pose, self.lens) / allowed
    }

    /// The markers as a group, if they agree near `start` or near its mirror image.
    fn agreement(&self, members: Vec<usize>, start: Pose, lenience: f64) -> Option<Group> {
        if self.id_count(&members) < members.len() {
            return None;
        }
        let chosen = self.pick(&members);
        let agrees = |fit: &Fit| {
            (members.iter()).all(|&i| self.strain(&fit.pose, i, members.len()) <= lenience)
        };
        let near = refine(start, &chosen, self.lens, ROUGH)?;
        // Few markers may agree on the wrong side too, and a group grown from there would stall.
        let fit = if members.len() > 4 && agrees(&near) {
            near
        } else {
            ranked([near, self.mirror_of(&near, &chosen, ROUGH)])[0]
        };
        agrees(&fit).then_some(Group { members, fit })
    }

    /// A group's fit and the one reached from its mirror image, the better first.
    fn both_fits(&self, group: &Group) -> [Fit; 2] {
        let chosen = self.pick(&group.members);
        let near = refine(group.fit.pose, &chosen, self.lens, FINE).unwrap_or(group.fit);
        ranked([near, self.mirror_of(&near, &chosen, FINE)])
    }

    /// A mirror image that will stay far worse is no rival, and is left unfinished.
    fn mirror_of(&self, fit: &Fit, chosen: &[&Sighting], effort: Effort) -> Fit {
        let effort = effort.unless_above(10.0 * fit.squares + 100.0);
        (mirror_pose(&fit.pose, chosen))
            .and_then(|start| refine(start, chosen, self.lens, effort))
            .unwrap_or(*fit)
    }

    fn alone(&self, index: usize) -> Option<Group> {
        let [start, _] = planar_poses(&self.sightings[index], self.lens)?;
        self.agreement(vec![index], start, 1.0)
    }

    fn unanimous(&self, lenience: f64) -> Option<Group> {
        let [a, b] = planar_poses(&self.sightings[*self.usable.first()?], self.lens)?;
        let miss = |pose| -> f64 {
            let errors = self
                .usable
                .iter()
                .map(|&i| self.sightings[i].error_px(pose, self.lens));
            errors.sum()
        };
        self.agreement(
            self.usable.clone(),
            if miss(&b) < miss(&a) { b } else { a },
            lenience,
        )
    }

    fn search(&mut self) -> Result<Group, Failure> {
        let (sightings, lens) = (self.sightings, self.lens);
        (self.usable).retain(|&i| planar_poses(&sightings[i], lens).is_some());
        match self.majority() {
            // With no marker more at fault than the others, the scene is merely measured roughly.
            Err(Failure::Tie) => self.unanimous(ROUGH_SCENE_LENIENCE).ok_or(Failure::Tie),
            found => found,
        }
    }

    fn majority(&self) -> Result<Group, Failure> {
        let total = self.usable.len();
        if total == 0 {
            return Err(Failure::Unusable);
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
            (b.members.len().cmp(&a.members.len())).then(a.fit.squares.total_cmp(&b.fit.squares))
        });
        let mut groups = groups.into_iter();
        let best = groups.next().ok_or(Failure::Disagreement)?;
        let size = best.members.len();
        if 2 * size <= self.id_count(&self.usable) {
            return Err(Failure::Disagreement);
        }
        // Errors of a twentieth of a pixel are too small to choose by.
        let noise = 4.0 * size as f64 * 0.05 * 0.05;
        let is_tied = groups.next().is_some_and(|rival| {
            let is_worse = rival.fit.squares > CLEAR_RATIO * (best.fit.squares + noise);
            rival.members.len() == size && (size == 1 || !is_worse)
        });
        if is_tied { Err(Failure::Tie) } else { Ok(best) }
    }

    /// Adds markers, the best explained first, for as long as all still agree.
    fn grown(&self, mut group: Group) -> Group {
        let mut refused = Vec::new();
        while refused.len() < MAX_REFUSALS {
            let (pose, size) = (group.fit.pose, group.members.len());
            let is_taken = |id| group.members.iter().any(|&i| self.sightings[i].id == id);
            let candidates: Vec<_> = (self.usable.iter().copied())
                .filter(|&i| !refused.contains(&i) && !is_taken(self.sightings[i].id))
                .map(|i| (i, self.sightings[i].error_px(&pose, self.lens)))
                .collect();
            let Some(&(nearest, _)) = candidates.iter().min_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            let explained: Vec<_> = (candidates.iter().map(|&(i, _)| i))
                .filter(|&i| self.strain(&pose, i, size) <= 1.0)
                .collect();
            let with =
                |added: &[usize]| self.agreement([&group.members, added].concat(), pose, 1.0);
            let at_once = (explained.len() > 1).then(|| with(&explained)).flatten();
            match at_once.or_else(|| with(&[nearest])) {
                Some(larger) => group = larger,
                None => refused.push(nearest),
            }
        }
        group
    }
}
