//! Gives every marker an identity that outlasts a gap in its track, and remembers where they were.

use super::link::{Link, Region, joints};
use crate::geometry::wrapped;

/// Markers out of sight that are remembered, besides those that hold a role.
const MOST_ABSENT: usize = 32;
/// When the history is this long, its older half is thinned, so that slow motion also shows.
const MOST_SNAPSHOTS: usize = 32;
/// A marker that moved less than this was at rest; one that moved more than the second was not.
const AT_REST_PX: f64 = 0.4;
const MOVED_PX: f64 = 1.5;
/// With nothing at rest the camera may be moving, which can feign this change of a joint, in radians.
const FEIGNED_BEND: f64 = 0.05;
/// A link is steady if its length changes by less than the first, plus the second times its swing.
const STEADY_LENGTH: f64 = 0.02;
const STRETCH_PER_SWING: f64 = 0.2;

/// Names an identity for good.
pub type Key = u32;

pub struct Identity {
    pub key: Key,
    pub region: Region,
    pub seen_at: f64,
    /// False once the camera has jumped since it was seen, so that its place means nothing.
    is_in_place: bool,
    /// Its place among this frame's regions, if it is in view.
    pub index: Option<usize>,
    /// A bit for each role that it cannot have, as it was seen together with that role's holder.
    pub excluded: u64,
    /// Whether that was on its present track. Otherwise it only lies where such a marker lay.
    pub is_surely_excluded: bool,
    /// For a spare: its last link from the holder of some role, by which it is known after a bump.
    pub spare_link: Option<(usize, Link)>,
}

/// How one member of a supposed chain has moved, by the history.
#[derive(Clone, Copy, Default)]
pub struct Movement {
    /// How far it has moved, in lengths of its link; 0 if that may have been the camera.
    pub swing: f64,
    /// The greatest relative change in the length of its link.
    pub stretch: f64,
    /// Whether it has ever turned other than a marker on an actuator does.
    pub has_turned_loosely: bool,
}

impl Movement {
    pub fn is_steady(&self) -> bool {
        self.stretch < STEADY_LENGTH + STRETCH_PER_SWING * self.swing.min(0.6)
    }

    /// Whether it has moved about its neighbour, which a marker on the table does not.
    pub fn is_attached(&self) -> bool {
        self.swing > 0.0 && self.is_steady()
    }
}

/// The role next to a role, towards the base where there is one.
pub fn neighbour(role: usize) -> usize {
    role.checked_sub(1).unwrap_or(1)
}

#[derive(Default)]
pub struct Identities {
    pub all: Vec<Identity>,
    history: Vec<(f64, Vec<(Key, Region)>)>,
    issued: Key,
}

impl Identities {
    /// Matches a frame's candidates, each with its index, to the identities so far.
    pub fn update(&mut self, time: f64, candidates: &[(usize, Region)], holders: &[Key]) {
        self.all
            .iter_mut()
            .for_each(|identity| identity.index = None);
        let mut unmatched = Vec::new();
        for &(index, seen) in candidates {
            let is_followed = |known: &&mut Identity| {
                known.region.track == seen.track && seen.follows_on(&known.region)
            };
            match self.all.iter_mut().rev().find(is_followed) {
                Some(known) => (known.index, known.region) = (Some(index), seen),
                None => unmatched.push((index, seen)),
            }
        }
        let was_at = |known: &Identity, seen: &Region| {
            known.index.is_none()
                && known.is_in_place
                && known.region.id == seen.id
                && seen.lies_as(&known.region)
        };
        let in_place = unmatched
            .iter()
            .filter(|(_, seen)| self.all.iter().any(|known| was_at(known, seen)))
            .count();
        // Spots have no turn to compare, so they land on each other's places by chance.
        let needed = if unmatched.iter().all(|(_, seen)| seen.is_coded()) {
            unmatched.len().div_ceil(2)
        } else {
            unmatched.len()
        };
        if unmatched.len() == candidates.len() && in_place < needed {
            self.all
                .iter_mut()
                .for_each(|known| known.is_in_place = false);
        }
        for (index, seen) in unmatched {
            if let Some(known) = self.all.iter_mut().rev().find(|known| was_at(known, &seen)) {
                (known.index, known.region) = (Some(index), seen);
                known.is_surely_excluded = false;
            } else {
                self.issued = self.issued.wrapping_add(1);
                self.all.push(Identity {
                    key: self.issued,
                    region: seen,
                    seen_at: time,
                    is_in_place: true,
                    index: Some(index),
                    excluded: 0,
                    is_surely_excluded: false,
                    spare_link: None,
                });
            }
        }
        self.all
            .iter_mut()
            .filter(|known| known.index.is_some())
            .for_each(|known| known.seen_at = time);
        let mut surplus =
            (self.all.len() - candidates.len()).saturating_sub(MOST_ABSENT + holders.len());
        self.all.retain(|known| {
            let is_dropped = surplus > 0 && known.index.is_none() && !holders.contains(&known.key);
            surplus -= usize::from(is_dropped);
            !is_dropped
        });
        if self.history.len() == MOST_SNAPSHOTS {
            let mut age = 0;
            self.history.retain(|_| {
                age += 1;
                age % 2 == 1 || age > MOST_SNAPSHOTS / 2
            });
        }
        let snapshot = self
            .in_view()
            .map(|known| (known.key, known.region))
            .collect();
        self.history.push((time, snapshot));
    }

    pub fn in_view(&self) -> impl Iterator<Item = &Identity> + Clone {
        self.all.iter().filter(|known| known.index.is_some())
    }

    pub fn get(&self, key: Key) -> Option<&Identity> {
        self.all.iter().find(|known| known.key == key)
    }

    /// How each member of a chain has moved, in the frames from `since` on that showed them all.
    pub fn movement(&self, chain: &[&Identity], since: f64) -> Vec<Movement> {
        let now: Vec<Region> = chain.iter().map(|member| member.region).collect();
        let mut movement = vec![Movement::default(); chain.len()];
        for (_, snapshot) in self.history.iter().filter(|(time, _)| *time >= since) {
            let find = |member: &&Identity| {
                snapshot
                    .iter()
                    .find(|(key, _)| *key == member.key)
                    .map(|(_, at)| *at)
            };
            let Some(then) = chain.iter().map(find).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let moved_px = |role: usize| now[role].distance_px(&then[role]);
            let least_px = (0..now.len()).map(moved_px).fold(f64::MAX, f64::min);
            let bend = joints(&now)
                .zip(joints(&then))
                .map(|(a, b)| wrapped(a - b).abs())
                .fold(0.0, f64::max);
            for (role, movement) in movement.iter_mut().enumerate() {
                let other = neighbour(role);
                let [link, before] = [&now, &then].map(|at| Link::between(&at[other], &at[role]));
                let swing = (moved_px(role) - least_px) / now[role].distance_px(&now[other]);
                if least_px < AT_REST_PX && moved_px(role) > MOVED_PX {
                    movement.swing = movement.swing.max(swing);
                } else if bend > FEIGNED_BEND && swing > bend / 2.0 {
                    movement.swing = movement.swing.max(bend);
                }
                movement.stretch = movement
                    .stretch
                    .max((link.log_length - before.log_length).abs());
                movement.has_turned_loosely |= !link.has_bent_from(&before, 1);
            }
        }
        movement
    }
}
