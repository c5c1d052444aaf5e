//! Which marker is which: assigns the markers in view to the roles of a chain, base first.
//!
//! `identity` follows each marker through time, `search` finds a chain that is not yet known, and
//! `follow` keeps it. Where the evidence leaves a doubt there is a gap. One case cannot be decided:
//! a spare that is there from the start, beside a hidden marker, is taken for it until both show.

mod follow;
mod identity;
mod link;
mod order;
mod search;
#[cfg(test)]
mod tests;

use serde::Serialize;
use tsify::Tsify;

use follow::{Known, Outcome};
use identity::{Identities, Identity};
use link::Link;
pub use link::{Id, Region};
use search::Search;

/// What has been learnt yields to frames that have contradicted it for this long, in seconds.
const YIELD_S: f64 = 0.2;

/// Why a frame's markers make no chain.
#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum RoleGap {
    /// No marker is in view for these roles.
    Missing { roles: Vec<usize> },
    /// More markers have this id than the chain has, and nothing tells which are its own.
    Spare {
        #[tsify(type = "number | undefined")]
        id: Id,
        found: usize,
        wanted: usize,
    },
    /// The count is right, but a spare may be standing in for a hidden marker.
    StandIn,
}

pub struct Roles {
    ids: Vec<Id>,
    identities: Identities,
    search: Search,
    known: Option<Known>,
    /// The direction of the base in its neighbour's square, which tells ends of one id apart.
    base_bearing: Option<f64>,
}

impl Roles {
    pub fn new(ids: Vec<Id>, base_bearing: Option<f64>) -> Self {
        Self {
            ids,
            identities: Identities::default(),
            search: Search::default(),
            known: None,
            base_bearing,
        }
    }

    pub fn base_bearing(&self) -> Option<f64> {
        self.base_bearing
    }

    /// Forgets which marker is which, and takes the base to lie at this bearing.
    pub fn restart(&mut self, base_bearing: Option<f64>) {
        *self = Self::new(std::mem::take(&mut self.ids), base_bearing);
    }

    /// Makes the next spot the vertex.
    pub fn next_vertex(&mut self) {
        let Some(known) = &self.known else {
            return;
        };
        let mut chain: Vec<&Identity> = known
            .holders
            .iter()
            .filter_map(|&key| self.identities.get(key))
            .collect();
        chain.rotate_left(1);
        self.known = Some(Known::new(&chain));
    }

    /// For each role, the index of its region. A frame that `is_unrelated` to the last, such
    /// as another photo, is searched afresh at once if it contradicts what was learnt.
    pub fn assign(
        &mut self,
        seen: &[Region],
        time: f64,
        is_unrelated: bool,
    ) -> Result<Vec<usize>, RoleGap> {
        let candidates: Vec<_> = seen
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, region)| self.ids.contains(&region.id))
            .collect();
        let holders = self.known.as_ref().map_or(&[][..], |known| &known.holders);
        self.identities.update(time, &candidates, holders);
        let is_coded = self.ids.iter().all(Option::is_some);
        self.exclude_bystanders();
        let has_seen_spare = self
            .identities
            .all
            .iter()
            .any(|marker| marker.spare_link.is_some());
        let outcome = self
            .known
            .as_mut()
            .map(|known| known.follow(&self.identities, &self.ids, time));
        let chain = match outcome {
            Some(Outcome::Whole(chain)) => chain,
            Some(Outcome::Gap(gap))
                if !is_unrelated
                    || (has_seen_spare && is_coded)
                    || (gap != RoleGap::StandIn && is_coded) =>
            {
                return Err(gap);
            }
            Some(_) => {
                self.restart(self.base_bearing);
                return self.assign(seen, time, is_unrelated);
            }
            None => {
                let chain =
                    self.search
                        .find(&self.identities, &self.ids, self.base_bearing, time)?;
                self.known = Some(Known::new(&chain));
                chain
            }
        };
        self.base_bearing = Some(follow::link(chain[0], chain[1]).bearings[1]);
        let indices = chain.iter().filter_map(|member| member.index).collect();
        self.exclude_bystanders();
        Ok(indices)
    }

    /// Whatever is in view together with a role's holder cannot have that role.
    fn exclude_bystanders(&mut self) {
        let Some(known) = &self.known else { return };
        let in_view = |(role, &key)| {
            let holder = self
                .identities
                .get(key)
                .filter(|holder| holder.index.is_some())?;
            Some((role, holder.region))
        };
        let holders: Vec<(usize, Region)> = known
            .holders
            .iter()
            .enumerate()
            .filter_map(in_view)
            .collect();
        let roles = holders.iter().fold(0, |roles, (role, _)| roles | 1 << role);
        for marker in self
            .identities
            .all
            .iter_mut()
            .filter(|marker| marker.index.is_some())
        {
            if known.holders.contains(&marker.key) {
                (marker.excluded, marker.spare_link) = (0, None);
                continue;
            }
            let own_roles = (0..self.ids.len())
                .filter(|&role| self.ids[role] == marker.region.id)
                .fold(0u64, |all, role| all | 1 << role);
            marker.excluded |= roles;
            marker.is_surely_excluded |= roles & own_roles == own_roles;
            if marker.excluded & own_roles == own_roles {
                // An inner marker if there is one, as no other marker of its id can take its place.
                let from = holders
                    .iter()
                    .find(|(role, _)| own_roles >> role & 1 == 0)
                    .or(holders.first());
                marker.spare_link = from
                    .map(|(role, holder)| (*role, Link::between(holder, &marker.region)))
                    .or(marker.spare_link);
            }
        }
    }
}
