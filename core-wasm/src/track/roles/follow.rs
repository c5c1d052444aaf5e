//! Keeps a known chain: puts this frame's markers on its roles, and checks each that is new there.

use super::identity::{Identities, Identity, Key, neighbour};
use super::link::{Id, Link, joints};
use super::order::{Chain, cheapest_order};
use super::{RoleGap, YIELD_S};

/// What it costs, in the unit of `Link::distance_from`, to give a role to a marker other than its
/// holder; and to one that was seen together with the holder, which only motion can then redeem.
const NEWCOMER: f64 = 1.0;
const EXCLUDED: f64 = 1e3;
/// What a link's length of distance from the holder's place costs: little, as the camera may have moved.
const PLACE_WEIGHT: f64 = 0.2;
/// A marker that has been seen beside a role's holder must swing this far, in radians, to oust it.
/// A hand that slides a spare past keeps the distance too, but has not turned it by then.
const OUSTING_SWING: f64 = 0.3;
/// One that is new, and at the right distance, must only show that it does not lie on the table.
const JOINING_SWING: f64 = 0.03;
/// A link that changes its length by more than this while a rival's does not is no link.
const BROKEN_LINK: f64 = 0.2;

/// A spare that has been out of sight for this long, in seconds, has been taken away.
const SPARE_MEMORY_S: f64 = 1.0;
/// How long to wait for a marker that may be hidden: just under the half second that a gap may last.
const HIDING_S: f64 = 0.45;

/// What has been learnt of a chain.
pub struct Known {
    pub holders: Vec<Key>,
    /// From each role to the next, when the chain was last whole.
    pub links: Vec<Link>,
    /// Whether each role's holder has been seen to swing about its neighbour.
    is_proven: Vec<bool>,
    /// Since when markers have been there for every role without being believed.
    doubted_since: Option<f64>,
    whole_at: f64,
    joints: Vec<f64>,
    /// New identities that were found lying as a lost spare did.
    recognised: Vec<Key>,
}

pub enum Outcome<'a> {
    Whole(Chain<'a>),
    Gap(RoleGap),
    /// Most markers are new, and have long contradicted every link: this is another take.
    Outdated,
}

impl Known {
    pub fn new(chain: &[&Identity]) -> Self {
        Self {
            holders: chain.iter().map(|member| member.key).collect(),
            links: chain.windows(2).map(|two| link(two[0], two[1])).collect(),
            is_proven: vec![false; chain.len()],
            doubted_since: None,
            whole_at: chain[0].seen_at,
            joints: joints_of(chain),
            recognised: Vec::new(),
        }
    }

    pub fn follow<'a>(&mut self, identities: &'a Identities, ids: &[Id], time: f64) -> Outcome<'a> {
        let staying = identities
            .in_view()
            .filter(|marker| self.holders.contains(&marker.key))
            .count();
        let choices: Vec<Chain> = (0..ids.len())
            .map(|role| {
                identities
                    .in_view()
                    .filter(|marker| {
                        marker.region.id == ids[role] && self.may_hold(marker, role, staying)
                    })
                    .collect()
            })
            .collect();
        let Some(chain) = cheapest_order(&choices, &|start| self.cost(start, identities)) else {
            self.doubted_since = None;
            return Outcome::Gap(RoleGap::Missing {
                roles: self.vacant_roles(&choices),
            });
        };
        let since = *self.doubted_since.get_or_insert(time);
        let (is_renewed, is_coded) = (2 * staying < chain.len(), chain[0].region.is_coded());
        let spares = (0..chain.len()).filter(|&role| self.lies_as_spare(&chain, role, identities));
        self.recognised
            .extend(spares.map(|role| chain[role].key).collect::<Vec<_>>());
        // A spare that was lost together with the holders is probably among the new markers. Unless
        // there are enough for both, one of the chain's may be hidden.

        let last_spare = self
            .lost_spares(identities)
            .map(|spare| spare.seen_at)
            .reduce(f64::max);
        if let Some(seen_at) = last_spare.filter(|&seen_at| is_renewed && seen_at >= self.whole_at)
        {
            let is_crowded = identities.in_view().count() > chain.len();
            if !is_crowded && time - seen_at < HIDING_S {
                return Outcome::Gap(RoleGap::StandIn);
            }
            // Spots have nothing but their places to be told from a spare by, and those are gone.
            if !is_coded {
                return Outcome::Outdated;
            }
        }
        let is_believed = |chain: &Chain| {
            // New spots could be in any order, unless they are bent as before.
            if is_renewed && !is_coded {
                let is_alike = joints_of(chain)
                    .iter()
                    .zip(&self.joints)
                    .all(|(now, then)| (now.abs() - then.abs()).abs() < OUSTING_SWING);
                return is_alike && (0..chain.len()).all(|role| self.fits(chain, role, identities));
            }
            (0..chain.len()).all(|role| {
                self.fits(chain, role, identities)
                    || self.has_joined(chain, role, identities, since)
            })
        };
        let new_roles = (0..chain.len()).filter(|&role| chain[role].key != self.holders[role]);
        let others = new_roles.flat_map(|role| rivals(&chain, &choices[role], role));
        let mut believed = std::iter::once(chain.clone())
            .chain(others)
            .filter(is_believed);
        if let (Some(chain), None) = (believed.next(), believed.next()) {
            let chain = self.challenge(chain, identities);
            let mut is_proven = std::mem::take(&mut self.is_proven);
            // It matters only against a spare, and going through the history is most of a frame's work.
            if identities.in_view().count() > chain.len() {
                for (is_proven, movement) in is_proven
                    .iter_mut()
                    .zip(identities.movement(&chain, f64::MIN))
                {
                    *is_proven |= movement.is_attached();
                }
            }
            *self = Self {
                is_proven,
                ..Self::new(&chain)
            };
            return Outcome::Whole(chain);
        }
        let is_same_rig =
            last_spare.is_some() && (0..chain.len() - 1).any(|first| self.link_fits(&chain, first));
        let has_spare = chain.iter().any(|marker| marker.spare_link.is_some());
        if is_renewed && !is_same_rig && !has_spare && time - since >= YIELD_S {
            return Outcome::Outdated;
        }
        let roles: Vec<usize> = (0..chain.len())
            .filter(|&role| chain[role].is_surely_excluded && Self::is_excluded(chain[role], role))
            .collect();
        Outcome::Gap(if roles.is_empty() {
            RoleGap::StandIn
        } else {
            RoleGap::Missing { roles }
        })
    }

    /// The spares that were about when the chain was last whole, and are now out of sight.
    fn lost_spares<'a>(&self, identities: &'a Identities) -> impl Iterator<Item = &'a Identity> {
        let since = self.whole_at - SPARE_MEMORY_S;
        identities.all.iter().filter(move |spare| {
            spare.index.is_none() && spare.spare_link.is_some() && spare.seen_at > since
        })
    }

    /// A marker that was seen together with the tip is not the tip, once the tip has proven itself.
    /// Tracks can change places where markers cross; a spot has no turn to show that unless all stay.
    fn may_hold(&self, marker: &Identity, role: usize, staying: usize) -> bool {
        if self.holders.contains(&marker.key) {
            return marker.key == self.holders[role]
                || staying == self.holders.len()
                || marker.region.is_coded();
        }
        !(Self::is_excluded(marker, role) && marker.is_surely_excluded && self.is_proven[role])
    }

    fn is_excluded(marker: &Identity, role: usize) -> bool {
        marker.excluded >> role & 1 == 1
    }

    fn cost(&self, start: &[&Identity], identities: &Identities) -> f64 {
        let role = start.len() - 1;
        let marker = start[role];
        let change = role.checked_sub(1).map_or(0.0, |before| {
            link(start[before], marker).distance_from(&self.links[before])
        });
        let bent = role.checked_sub(2).map_or(0.0, |first| {
            joints_of(&start[first..])[0].abs() - self.joints[first].abs()
        });
        let change = change + bent * bent;
        if marker.key == self.holders[role] {
            return change;
        }
        // Spots have no bearings, so only their places tell an end from the other.
        let holder = identities
            .get(self.holders[role])
            .filter(|_| !marker.region.is_coded());
        let reach_px = self.links[0].log_length.exp() * marker.region.half_side_px();
        let moved = holder.map_or(0.0, |holder| {
            holder.region.distance_px(&marker.region) / reach_px
        });
        change
            + PLACE_WEIGHT * moved
            + if Self::is_excluded(marker, role) {
                EXCLUDED
            } else {
                NEWCOMER
            }
    }

    /// Whether a link is what it could have become, given which of its ends may be a stranger.
    fn link_fits(&self, chain: &[&Identity], first: usize) -> bool {
        let (now, before) = (link(chain[first], chain[first + 1]), &self.links[first]);
        // An inner marker may be fixed to either of its links, and turn freely against the other.
        let is_suspect = |role: usize| {
            (role == 0 || role == chain.len() - 1) && chain[role].key != self.holders[role]
        };
        let has_bent = |end: usize| {
            now.has_bent_from(before, end)
                && (is_suspect(first + end) || !is_suspect(first + 1 - end))
        };
        now.measures_as(before) && (has_bent(0) || has_bent(1))
    }

    fn fits(&self, chain: &[&Identity], role: usize, identities: &Identities) -> bool {
        links_of(role, chain).all(|first| self.link_fits(chain, first))
            && !self.is_spare(chain, role, identities)
    }

    fn is_spare(&self, chain: &[&Identity], role: usize, identities: &Identities) -> bool {
        Self::is_excluded(chain[role], role)
            || self.recognised.contains(&chain[role].key)
            || self.lies_as_spare(chain, role, identities)
    }

    /// Whether a role's candidate lies as a spare did that is now out of sight, as after a bump.
    fn lies_as_spare(&self, chain: &[&Identity], role: usize, identities: &Identities) -> bool {
        let marker = chain[role];
        let are_all_found = self.recognised.len() >= self.lost_spares(identities).count();
        if marker.key == self.holders[role]
            || self.recognised.contains(&marker.key)
            || are_all_found
        {
            return false;
        }
        let other = neighbour(role);
        let first = role.min(other);
        let as_holder = link(chain[first], chain[first + 1]).distance_from(&self.links[first]);
        let resembles = |spare: &Identity| {
            spare.spare_link.is_some_and(|(from, before)| {
                let now = link(chain[from], marker);
                from != role && now.is_still(&before) && now.distance_from(&before) < as_holder
            })
        };
        self.lost_spares(identities)
            .any(|spare| spare.region.id == marker.region.id && resembles(spare))
    }

    /// Whether a doubted marker has since swung about its neighbour, or its neighbour about it.
    /// The more speaks against it, the further that swing must go.
    fn has_joined(
        &self,
        chain: &[&Identity],
        role: usize,
        identities: &Identities,
        since: f64,
    ) -> bool {
        let movement = identities.movement(chain, since);
        let swings = |role: usize, least: f64| {
            movement
                .get(role)
                .is_some_and(|own| own.is_attached() && own.swing > least)
        };
        if chain[role].key == self.holders[role] {
            return swings(role, 0.0) || swings(role + 1, 0.0);
        }
        if self.is_spare(chain, role, identities) {
            return swings(role, OUSTING_SWING) && !movement[role].has_turned_loosely;
        }
        let measures = links_of(role, chain)
            .all(|first| link(chain[first], chain[first + 1]).measures_as(&self.links[first]));
        swings(
            role,
            if measures {
                JOINING_SWING
            } else {
                OUSTING_SWING
            },
        ) || (role == 0 && swings(1, OUSTING_SWING))
    }

    /// A chain can begin with a spare for a marker that was hidden. The true one shows itself by
    /// behaving as part of the actuator while the holder never has.
    fn challenge<'a>(&self, mut chain: Chain<'a>, identities: &'a Identities) -> Chain<'a> {
        for role in (0..chain.len()).filter(|&role| !self.is_proven[role]) {
            let spares: Chain = identities
                .in_view()
                .filter(|spare| spare.region.id == chain[role].region.id)
                .collect();
            let winner = rivals(&chain, &spares, role).find(|other| {
                let held = identities.movement(&chain, f64::MIN);
                let rival = identities.movement(other, f64::MIN);
                let link = role.max(1);
                let swings = rival[link].is_attached()
                    && rival[link].swing > OUSTING_SWING
                    && !rival[role].has_turned_loosely;
                let is_better =
                    (role > 0 && chain[role].region.is_coded() && held[role].swing == 0.0)
                        || held[role].stretch > BROKEN_LINK;
                swings && is_better
            });
            chain = winner.unwrap_or(chain);
        }
        chain
    }

    /// The roles whose holders are out of sight, less those for which a newcomer is the only choice.
    fn vacant_roles(&self, choices: &[Chain]) -> Vec<usize> {
        let is_held = |role: usize| {
            choices[role]
                .iter()
                .any(|marker| marker.key == self.holders[role])
        };
        let has_newcomer = |role: usize| {
            choices[role]
                .iter()
                .any(|marker| !self.holders.contains(&marker.key))
        };
        let unheld: Vec<usize> = (0..choices.len()).filter(|&role| !is_held(role)).collect();
        let vacant: Vec<usize> = unheld
            .iter()
            .copied()
            .filter(|&role| !has_newcomer(role))
            .collect();
        if vacant.is_empty() {
            unheld.last().into_iter().copied().collect()
        } else {
            vacant
        }
    }
}

/// The chain with each of the other choices on one role.
fn rivals<'a>(
    chain: &[&'a Identity],
    choices: &[&'a Identity],
    role: usize,
) -> impl Iterator<Item = Chain<'a>> {
    let is_free = |choice: &&&Identity| chain.iter().all(|member| member.key != choice.key);
    choices.iter().filter(is_free).map(move |&choice| {
        let mut other = chain.to_vec();
        other[role] = choice;
        other
    })
}

pub fn link(from: &Identity, to: &Identity) -> Link {
    Link::between(&from.region, &to.region)
}

/// The links at a role, each by its first role.
fn links_of(role: usize, chain: &[&Identity]) -> std::ops::RangeInclusive<usize> {
    role.saturating_sub(1)..=role.min(chain.len() - 2)
}

fn joints_of(chain: &[&Identity]) -> Vec<f64> {
    joints(&chain.iter().map(|member| member.region).collect::<Vec<_>>()).collect()
}
