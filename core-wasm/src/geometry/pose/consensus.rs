//! One fit over all corners, without the markers that are not where the scene says.
//!
//! Usually all markers agree at the first try. If not, groups that agree are grown from single
//! markers, and a group wins if it holds most of the ids and no other explains the picture as well.

use super::planar::planar_poses;
use super::refine::{FINE, Fit, ROUGH, ranked, refine, refine_mirror};
use super::trim::trim;
use super::{Pose, Sighting, ray_to};
use crate::geometry::lens::Lens;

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
    pub lens: &'a Lens,
    /// The indices of the sightings that the lens model covers, the largest first.
    usable: Vec<usize>,
}

/// These bound the search in a picture of hundreds of markers of which none agree.
const MAX_SEEDS: usize = 16;
const MAX_REFUSALS: usize = 5;

/// Of two groups of one size, the better must have this many times fewer squares.
pub(super) const CLEAR_RATIO: f64 = 9.0;

pub fn fit_scene(sightings: &[Sighting], lens: &Lens) -> Result<SceneFit, Failure> {
    let view = View::new(sightings, lens);
    let group = match view.unanimous() {
        Some(group) => group,
        None => view.majority()?,
    };
    let Group { members, fit } = trim(&view, group);
    let chosen = view.pick(&members);
    let best = refine(fit.pose, &chosen, lens, FINE).unwrap_or(fit);
    let mut mirror = refine_mirror(&best.pose, &chosen, lens, ROUGH).unwrap_or(best);
    // A mirror image that is far worse need not be known precisely.
    if mirror.squares < 100.0 * best.squares + 100.0 {
        mirror = refine(mirror.pose, &chosen, lens, FINE).unwrap_or(mirror);
    }
    Ok(SceneFit {
        fits: ranked([best, mirror]),
        used: members,
    })
}

impl<'a> View<'a> {
    fn new(sightings: &'a [Sighting], lens: &'a Lens) -> Self {
        let mut usable: Vec<_> = (0..sightings.len())
            .filter(|&i| planar_poses(&sightings[i], lens).is_some())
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

    /// Whether a pose fitted to `count` markers puts this one close enough to its place.
    fn explains(&self, pose: &Pose, index: usize, count: usize) -> bool {
        let sighting = &self.sightings[index];
        // A fit to few markers hides most of a displacement, so less of it may show.
        let visible_share = (1.0 - 3.0 / count as f64).max(0.16).sqrt();
        let allowed = sighting
            .slack_px
            .max(sighting.tolerance_px() * visible_share);
        sighting.error_px(pose, self.lens) <= allowed
            && ray_to(&pose.apply(&sighting.center())).is_some_and(|r| self.lens.is_within_fold(r))
    }

    /// The markers as a group, if they agree near `start` or near its mirror image.
    fn agreement(&self, members: Vec<usize>, start: Pose) -> Option<Group> {
        if self.id_count(&members) < members.len() {
            return None;
        }
        let chosen = self.pick(&members);
        let near = refine(start, &chosen, self.lens, ROUGH)?;
        let mirror = refine_mirror(&near.pose, &chosen, self.lens, ROUGH).unwrap_or(near);
        let [fit, _] = ranked([near, mirror]);
        (members.iter())
            .all(|&i| self.explains(&fit.pose, i, members.len()))
            .then_some(Group { members, fit })
    }

    fn alone(&self, index: usize) -> Option<Group> {
        let [start, _] = planar_poses(&self.sightings[index], self.lens)?;
        self.agreement(vec![index], start)
    }

    fn unanimous(&self) -> Option<Group> {
        let largest = self.alone(*self.usable.first()?)?;
        self.agreement(self.usable.clone(), largest.fit.pose)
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
                .filter(|&i| self.explains(&pose, i, size))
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
