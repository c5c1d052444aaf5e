//! One account of all frames so far: which marker holds each role, and which are spares. Its cost
//! is -2 times its log likelihood, so that 1 is a squared standard deviation.

use super::Scene;
use super::identity::{Identity, Key};
use super::link::Link;
use super::shape::oddness;
use crate::track::ranking::Ranking;

/// A spare is put down; a spare is taken away, or a holder hidden. Their return undoes the latter.
const ARRIVAL: f64 = 8.0;
const ABSENCE: f64 = 10.0;
/// A marker is found anew.
const FOUND_ANEW: f64 = 1.0;
/// The links are new, as after a cut. It is more than a spare's `ARRIVAL` and `STANDING_IN`, so
/// that a stranger does not pass for a marker that was hidden; and less than those with `ABSENCE`.
const NEW_RIG: f64 = 23.0;
/// Two tracks change places, as where markers cross.
const SWAP: f64 = 12.0;
/// A holder becomes a spare, other than in a new rig.
const DEMOTION: f64 = 30.0;
/// A spare becomes a holder: one that was followed since it was seen with the holder, and another.
const OUSTING: [f64; 2] = [48.0, 18.0];
/// A spare is in view while a role of its id is empty, for `STANDING_S` seconds or more: one that
/// has been seen with all holders, and one that has not. The holder's return undoes it.
const STANDING_IN: [f64; 2] = [5.0, 12.0];
const STANDING_S: f64 = 0.28;
/// Spares lie on the table. This is the standard deviation of their travel, in extents of the chain,
/// and the most that it costs: as a rule, and while a coded tip has never moved and may be the spare.
const TRAVEL_SIGMA: f64 = 0.02;
const TRAVELLING: [f64; 2] = [12.0, 36.0];
/// A link that strays in length or turn costs no more than this, for soft bodies do stretch.
const MOST_STRAIN: f64 = 40.0;
/// A spare that has been out of sight for this long, in seconds, has been taken away.
pub const SPARE_MEMORY_S: f64 = 1.0;
const MOST_LOST: usize = 8;

/// For each role, its marker's place in `Scene::markers`; `None` if it is hidden.
pub type Assignment = Vec<Option<usize>>;

/// A link as it was last seen.
#[derive(Clone, Copy)]
struct Seen {
    link: Link,
    time: f64,
    keys: [Key; 2],
    /// As it was when spares began to compete with its ends, and the most strain since.
    first: Link,
    strain: f64,
}

#[derive(Clone)]
struct Spare {
    marker: Identity,
    seen_at: f64,
    is_in_view: bool,
    /// Whether it has been seen with all holders of its id, and whether it was followed since.
    is_witnessed: bool,
    is_sure: bool,
    /// From each role's holder, by which it is known after a bump.
    links: Vec<Option<Link>>,
    /// What it has cost by standing in and by travelling.
    paid: [f64; 2],
}

impl Spare {
    /// Of taking a marker with these links for it, after it was lost.
    fn recognition_cost(&self, scene: &Scene, links: &[Option<Link>]) -> f64 {
        let pairs = (links.iter().zip(&self.links)).filter_map(|(now, then)| now.zip(*then));
        let changes = pairs.map(|(now, then)| now.change_since(&then, scene.since(self.seen_at)));
        FOUND_ANEW + changes.reduce(f64::max).unwrap_or(0.0) - ABSENCE
    }
}

#[derive(Clone)]
pub struct Hypothesis {
    pub assignment: Assignment,
    pub cost: f64,
    /// The part of that which is only the chain's unusual shape.
    pub oddness: f64,
    /// Each role's last holder.
    pub holders: Vec<Option<Identity>>,
    /// To each role from the one before.
    links: Vec<Option<Seen>>,
    spares: Vec<Spare>,
}

impl Hypothesis {
    /// Before any frame.
    pub fn new(roles: usize) -> Self {
        Self {
            assignment: vec![Some(0); roles],
            cost: 0.0,
            oddness: 0.0,
            holders: vec![None; roles],
            links: vec![None; roles],
            spares: Vec::new(),
        }
    }

    /// Gives each role the next one's holder.
    pub fn rotate_roles(&mut self) {
        self.holders.rotate_left(1);
        self.assignment.rotate_left(1);
        self.links.fill(None);
    }

    pub fn is_whole(&self) -> bool {
        self.assignment.iter().all(Option::is_some)
    }

    pub fn knows_links(&self) -> bool {
        self.links.iter().any(Option::is_some)
    }

    /// The same, but for a rig whose links have changed.
    pub fn with_new_rig(&self) -> Self {
        Self {
            cost: self.cost + NEW_RIG,
            links: vec![None; self.links.len()],
            ..self.clone()
        }
    }

    pub fn role_of(&self, marker: &Identity) -> Option<usize> {
        let is_it = |holder: &Option<Identity>| holder.is_some_and(|own| own.key == marker.key);
        self.holders.iter().position(is_it)
    }

    fn spare(&self, marker: &Identity) -> Option<&Spare> {
        self.spares.iter().find(|old| old.marker.key == marker.key)
    }

    /// What the last role of a growing assignment costs, with its link to the one before.
    pub fn role_cost(&self, scene: &Scene, start: &[Option<usize>]) -> f64 {
        let role = start.len() - 1;
        let was_in_view = self.assignment[role].is_some();
        let Some(marker) = start[role].map(|i| &scene.markers[i]) else {
            return ABSENCE * f64::from(was_in_view);
        };
        let of_marker = match (self.role_of(marker), self.spare(marker)) {
            (Some(own), _) if own == role => -ABSENCE * f64::from(!was_in_view),
            (Some(_), _) => SWAP,
            (_, Some(spare)) => OUSTING[usize::from(!spare.is_sure || marker.is_resumed)],
            _ => FOUND_ANEW,
        };
        of_marker + self.link(scene, start).map_or(0.0, |(_, cost)| cost)
    }

    /// The link to the last role of a growing assignment, and its cost, if both ends are in view.
    fn link(&self, scene: &Scene, start: &[Option<usize>]) -> Option<(Seen, f64)> {
        let role = start.len() - 1;
        let at = |back: usize| Some(&scene.markers[start[role.checked_sub(back)?]?]);
        let (from, to) = (at(1)?, at(0)?);
        let link = Link::between(&from.region, &to.region);
        let mut now = Seen {
            link,
            time: scene.time,
            keys: [from.key, to.key],
            first: link,
            strain: 0.0,
        };
        let Some(then) = &self.links[role] else {
            return Some((now, 0.0));
        };
        // An inner marker may be fixed to either of its links, and turn freely against the other.
        let are_ends = [role == 1, role + 1 == self.links.len()];
        let change = link.change_since(&then.link, scene.since(then.time))
            + link.looseness_since(&then.link, are_ends);
        if now.keys != then.keys {
            return Some((now, change));
        }
        if scene.is_crowded {
            let strain = link.strain_since(&then.first, are_ends);
            (now.first, now.strain) = (then.first, strain.clamp(then.strain, MOST_STRAIN));
        }
        // Markers that were followed may go on as they like, unless they leap.
        let more_strain = (now.strain - then.strain).max(0.0);
        Some((now, (change - ARRIVAL).max(0.0) + more_strain))
    }

    /// Roughly what a marker costs if it gets no role.
    pub fn spare_cost(&self, marker: &Identity) -> f64 {
        match (self.spare(marker), self.role_of(marker)) {
            (Some(spare), _) => -ABSENCE * f64::from(!spare.is_in_view),
            (_, Some(_)) if self.knows_links() => ARRIVAL + DEMOTION,
            _ => ARRIVAL,
        }
    }

    /// What follows from this with one more frame.
    pub fn extended(&self, scene: &Scene, assignment: Assignment) -> Self {
        let mut next = Self {
            assignment,
            spares: Vec::new(),
            holders: self.holders.clone(),
            links: self.links.clone(),
            ..*self
        };
        for role in 0..next.assignment.len() {
            let start = &next.assignment[..=role];
            next.cost += self.role_cost(scene, start);
            if let Some((seen, _)) = self.link(scene, start) {
                next.links[role] = Some(seen);
            }
            let marker = start[role].map(|i| scene.markers[i]);
            // A hidden role's last holder may have turned out to be something else.
            next.holders[role] =
                marker.or(self.holders[role].filter(|old| scene.identities.get(old.key).is_none()));
        }
        let is_first = self.holders.iter().all(Option::is_none);
        if (is_first || scene.may_have_spare)
            && next.is_whole()
            && self.links[1..].iter().any(Option::is_none)
        {
            let chain = next.holders.iter().flatten().map(|own| own.region);
            next.oddness += oddness(&chain.collect::<Vec<_>>());
            next.cost += next.oddness - self.oddness;
        }
        let mut lost = self.spares.clone();
        lost.retain(|spare| scene.identities.get(spare.marker.key).is_none());
        next.cost += ABSENCE * lost.iter().filter(|spare| spare.is_in_view).count() as f64;
        for (i, marker) in scene.markers.iter().enumerate() {
            if !next.assignment.contains(&Some(i)) {
                next.add_spare(scene, marker, self, &mut lost);
            }
        }
        lost.retain(|spare| !next.is_whole() || scene.time - spare.seen_at < SPARE_MEMORY_S);
        lost.truncate(MOST_LOST);
        next.spares.extend(lost.into_iter().map(|spare| Spare {
            is_in_view: false,
            ..spare
        }));
        next
    }

    /// Accounts for a marker without a role: as the spare that it was, as one of the `lost`, or as new.
    fn add_spare(
        &mut self,
        scene: &Scene,
        marker: &Identity,
        before: &Self,
        lost: &mut Vec<Spare>,
    ) {
        let link_from = |i: usize| Link::between(&scene.markers[i].region, &marker.region);
        let links: Vec<_> = self.assignment.iter().map(|i| i.map(link_from)).collect();
        let (mut cost, mut known) = (before.spare_cost(marker), before.spare(marker).cloned());
        let alike = (0..lost.len()).filter(|&i| lost[i].marker.region.id == marker.region.id);
        let recognitions = alike.map(|i| (i, lost[i].recognition_cost(scene, &links)));
        if known.is_none()
            && scene.markers.iter().all(|other| other.is_resumed)
            && let Some((i, of_recognition)) = recognitions.least_by(|one| one.1)
            && of_recognition < ARRIVAL
        {
            cost += of_recognition - ARRIVAL;
            known = Some(Spare {
                paid: [0.0; 2],
                ..lost.remove(i)
            });
        }
        let mut roles = scene.ids.iter().zip(&self.assignment);
        let stands_in = roles.any(|(id, holder)| *id == marker.region.id && holder.is_none());
        let is_witnessed = !stands_in || known.as_ref().is_some_and(|old| old.is_witnessed);
        let paid = known.as_ref().map_or([0.0; 2], |old| old.paid);
        let most = STANDING_IN[usize::from(!is_witnessed)];
        let travel = |of: &Identity| (of.travel_px / (TRAVEL_SIGMA * scene.extent_px)).powi(2);
        let tip = self.holders.last().copied().flatten();
        let is_tip_idle = tip.is_some_and(|tip| tip.region.is_coded() && travel(&tip) < 1.0);
        let due = [
            f64::from(stands_in) * (paid[0] + most * scene.interval_s / STANDING_S).min(most),
            travel(marker)
                .min(TRAVELLING[usize::from(is_tip_idle)])
                .max(paid[1]),
        ];
        self.cost += cost + (due[0] - paid[0]) + (due[1] - paid[1]);
        self.spares.push(Spare {
            marker: *marker,
            seen_at: scene.time,
            is_in_view: true,
            is_witnessed,
            is_sure: !stands_in || (!marker.is_resumed && known.is_some_and(|old| old.is_sure)),
            links,
            paid: due,
        });
    }
}
