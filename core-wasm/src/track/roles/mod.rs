//! Which marker is which: assigns the markers in view to the roles of a chain, base first.
//!
//! A few hypotheses each accumulate a cost over all frames, and a frame is read under the cheapest
//! unless a rival is close. One case cannot be decided: a spare that is there from the start, beside
//! a hidden marker, is taken for it until both show.

mod hypothesis;
mod identity;
mod link;
mod search;
pub mod shape;
#[cfg(test)]
mod tests;

use serde::Serialize;
use tsify::Tsify;

use super::linkage::all_of;
use super::ranking::Ranking;
use hypothesis::{Hypothesis, SPARE_MEMORY_S};
use identity::{Identities, Identity};
use link::Link;
pub use link::{Id, Region};

/// So many hypotheses are kept, unless they cost this much more than the best.
const MOST_HYPOTHESES: usize = 24;
const MOST_DEFICIT: f64 = 45.0;
/// By how much the best must lead: a rival that would give another reading, not counting how usual
/// their shapes are; and one that would give none.
const LEAD_OVER_READING: f64 = 8.0;
const LEAD_OVER_GAP: f64 = 2.0;
/// With a whole chain this far behind the best, a marker is not said to be missing.
const LEAD_OF_GAP: f64 = 25.0;
/// With more spares than this, a chain that is not yet known has too many hypotheses.
const MOST_SPARES: usize = 2;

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
    /// The first frame has nothing to follow where this role was clicked.
    Featureless { role: usize },
}

/// One frame, as the hypotheses see it.
struct Scene<'a> {
    ids: &'a [Id],
    identities: &'a Identities,
    markers: &'a [Identity],
    time: f64,
    interval_s: f64,
    is_unrelated: bool,
    /// Whether more markers of some id are in view than the chain has.
    is_crowded: bool,
    /// Whether that was so of late, so that a chain of unusual shape may hold a spare.
    may_have_spare: bool,
    /// The longest distance between two markers, as it was when there were last enough.
    extent_px: f64,
    base_bearing: Option<f64>,
}

impl Scene<'_> {
    /// The time for which the rig has been free to move.
    fn since(&self, time: f64) -> f64 {
        if self.is_unrelated {
            f64::INFINITY
        } else {
            (self.time - time).abs()
        }
    }
}

#[derive(Default)]
pub struct Roles {
    ids: Vec<Id>,
    identities: Identities,
    /// The cheapest first. There are none until enough markers have been in view.
    hypotheses: Vec<Hypothesis>,
    last_time: Option<f64>,
    extent_px: f64,
    /// When a spare was last in view, or may have been standing in.
    spare_at: Option<f64>,
    /// The direction of the base in its neighbour's square, which tells ends of one id apart.
    pub base_bearing: Option<f64>,
}

impl Roles {
    pub fn new(ids: Vec<Id>, base_bearing: Option<f64>) -> Self {
        Self {
            ids,
            base_bearing,
            ..Self::default()
        }
    }

    /// Forgets which marker is which.
    pub fn restart(&mut self) {
        *self = Self::new(std::mem::take(&mut self.ids), None);
    }

    /// Makes the next spot the vertex.
    pub fn next_vertex(&mut self) {
        self.hypotheses.truncate(1);
        for best in &mut self.hypotheses {
            best.rotate_roles();
        }
    }

    /// For each role, the index of its region. A frame that `is_unrelated` to the last is another photo.
    pub fn assign(
        &mut self,
        seen: &[Region],
        time: f64,
        is_unrelated: bool,
    ) -> Result<Vec<usize>, RoleGap> {
        self.identities.update(time, &self.candidates(seen));
        let (ids, markers) = (&self.ids, &self.identities.in_view);
        let found = |id: Id| markers.iter().filter(|one| one.region.id == id).count();
        let wanted = |id: Id| ids.iter().filter(|&&other| other == id).count();
        let spare = ids.iter().find_map(|&id| {
            let (found, wanted) = (found(id), wanted(id));
            (found > wanted).then_some(RoleGap::Spare { id, found, wanted })
        });
        let vacant = vacant_roles(ids, found);
        if self.hypotheses.is_empty() {
            if !vacant.is_empty() {
                return Err(RoleGap::Missing { roles: vacant });
            }
            if markers.len() > ids.len() + MOST_SPARES
                && let Some(spare) = spare
            {
                return Err(spare);
            }
            self.hypotheses.push(Hypothesis::new(ids.len()));
        }
        if vacant.is_empty() {
            let apart = |a: &Identity| {
                let distances = markers.iter().map(|b| a.region.distance_px(&b.region));
                distances.fold(a.region.half_side_px(), f64::max)
            };
            self.extent_px = markers.iter().map(apart).fold(0.0, f64::max);
        }
        let may_have_spare = spare.is_some() || self.spare_at.is_some();
        let scene = Scene {
            ids,
            identities: &self.identities,
            markers,
            time,
            interval_s: (time - self.last_time.replace(time).unwrap_or(time)).abs(),
            is_unrelated,
            is_crowded: spare.is_some(),
            may_have_spare,
            extent_px: self.extent_px,
            base_bearing: self.base_bearing,
        };
        self.hypotheses = extend(&self.hypotheses, &scene);
        let mut verdict = verdict(&self.hypotheses, spare);
        // Without a spare, ids that are unique leave nothing to decide; and photos cannot wait.
        let is_plain = (is_unrelated && ids[0].is_none())
            || (!may_have_spare && (is_unrelated || ids.iter().all(|&id| wanted(id) == 1)));
        if verdict.is_err() && is_plain && vacant.is_empty() && !scene.is_crowded {
            self.hypotheses = extend(&[Hypothesis::new(ids.len())], &scene);
            verdict = self::verdict(&self.hypotheses, None);
        }
        if scene.is_crowded || (may_have_spare && verdict.is_err()) {
            self.spare_at = Some(time);
        }
        let chain: Vec<Identity> = verdict?.into_iter().map(|i| markers[i]).collect();
        // A reading settles that nothing is hidden.
        self.hypotheses.retain(Hypothesis::is_whole);
        self.spare_at.take_if(|at| time - *at > SPARE_MEMORY_S);
        self.identities.forget_before(time - SPARE_MEMORY_S);
        if let [base, next, ..] = &chain[..] {
            self.base_bearing = Some(Link::between(&base.region, &next.region).bearings[1]);
        }
        Ok(chain.iter().map(|member| member.index).collect())
    }

    /// The regions that could be the chain's, each with its index. Spots must look like one that was
    /// followed or, failing that, like most.
    fn candidates(&self, seen: &[Region]) -> Vec<(usize, Region)> {
        let best = self.hypotheses.first();
        let holders = || best.iter().flat_map(|best| &best.holders).flatten();
        let is_held = |spot: &&Region| holders().any(|old| spot.follows_on(&old.region));
        let mut models: Vec<Region> = seen.iter().filter(is_held).copied().collect();
        if models.len() < self.ids.len() {
            models.extend(shape::typical_spot(seen, self.ids.len()));
        }
        let could_be = |(_, region): &(usize, Region)| {
            self.ids.contains(&region.id)
                && (region.is_coded() || models.iter().any(|model| shape::are_alike(model, region)))
        };
        seen.iter().copied().enumerate().filter(could_be).collect()
    }
}

/// The likeliest hypotheses after one more frame: one for each assignment, and only one order of
/// the markers that make a whole chain.
fn extend(hypotheses: &[Hypothesis], scene: &Scene) -> Vec<Hypothesis> {
    // A new rig shows by a marker that is found anew, or by a spot that lands on another's track.
    let has_new = scene.markers.iter().any(|marker| marker.is_resumed);
    let has_changed = |old: &Identity| match scene.identities.get(old.key) {
        Some(now) if !now.is_resumed => !now.region.is_coded() && !now.region.lies_as(&old.region),
        _ => has_new,
    };
    let is_changed = |holder: &Option<Identity>| holder.as_ref().map_or(has_new, has_changed);
    let may_be_new_rig =
        |old: &&Hypothesis| old.knows_links() && old.holders.iter().any(is_changed);
    let doubted = hypotheses.iter().filter(may_be_new_rig);
    let renewed: Vec<_> = doubted.map(Hypothesis::with_new_rig).collect();
    let mut all = Vec::new();
    for old in hypotheses.iter().chain(&renewed) {
        for (assignment, of_order) in search::likely_assignments(old, scene) {
            let next = old.extended(scene, assignment);
            all.push((next.cost + of_order, next));
        }
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_same = |a: &Hypothesis, b: &Hypothesis| {
        a.assignment == b.assignment
            || (a.is_whole() && a.assignment.iter().all(|i| b.assignment.contains(i)))
    };
    let ranked = all.into_iter().map(|(_, next)| next);
    let mut kept = ranked.distinct(usize::MAX, is_same);
    kept.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let least = kept[0].cost;
    kept.retain(|next| next.cost <= least + MOST_DEFICIT);
    kept.truncate(MOST_HYPOTHESES);
    kept
}

/// The best hypothesis's assignment, if that is whole and clearly the best. `spare` is the gap to
/// give if it is not clear.
fn verdict(hypotheses: &[Hypothesis], spare: Option<RoleGap>) -> Result<Vec<usize>, RoleGap> {
    let (best, rivals) = (&hypotheses[0], &hypotheses[1..]);
    let is_close = |rival: &Hypothesis| match (best.is_whole(), rival.is_whole()) {
        (true, true) => rival.cost - rival.oddness < best.cost - best.oddness + LEAD_OVER_READING,
        (true, false) => rival.cost < best.cost + LEAD_OVER_GAP,
        (false, is_whole) => is_whole && rival.cost < best.cost + LEAD_OF_GAP,
    };
    if rivals.iter().any(is_close) {
        return Err(spare.unwrap_or(RoleGap::StandIn));
    }
    all_of(best.assignment.iter().copied())
}

/// The roles left over when each id's markers are dealt out, inner roles first.
fn vacant_roles(ids: &[Id], count: impl Fn(Id) -> usize) -> Vec<usize> {
    let last = ids.len() - 1;
    let order: Vec<usize> = (1..last).chain([0, last]).take(ids.len()).collect();
    let vacancy = |(i, &role): (usize, &usize)| {
        let dealt = order[..i].iter().filter(|&&r| ids[r] == ids[role]).count();
        (dealt >= count(ids[role])).then_some(role)
    };
    order.iter().enumerate().filter_map(vacancy).collect()
}
