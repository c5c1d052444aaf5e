//! Finds a chain that is not yet known. With spares in view, the sets of markers compete: motion
//! decides between them, or else the spares' leaving does.

use super::identity::{Identities, Identity, Key, Movement};
use super::link::{Id, Link, Region, joints};
use super::order::{Chain, first_order};
use super::{RoleGap, YIELD_S};

/// With more spares than this, the sets are too many to compare.
const MOST_SPARES: usize = 2;
/// Spots of one actuator differ by less than these ratios; flecks and glints mostly by more.
const SPOT_SIZE_RATIO: f64 = 1.4;
const SPOT_CONTRAST_RATIO: f64 = 1.7;
/// Standard deviations of what people build: of the logarithm of two arms' ratio and of two
/// markers' sizes, and of a joint in radians.
const USUAL_UNEVENNESS: f64 = 0.25;
const USUAL_SIZE_SPREAD: f64 = 0.15;
const USUAL_JOINT: f64 = 1.0;
/// The same for a link's change of length.
const USUAL_STRETCH: f64 = 0.05;
/// In the same squared standard deviations: what an end that swings on its link counts for, by how
/// much motion must favour a set, and within how much two sets are as good as each other.
const ATTACHED: f64 = 10.0;
const DECISIVE: f64 = 8.0;
const NEGLIGIBLE: f64 = 1.0;

/// A set of markers that could be the chain. Lower costs are likelier.
struct Hypothesis {
    keys: Vec<Key>,
    shape_cost: f64,
    motion_cost: f64,
}

impl Hypothesis {
    fn of(chain: &[&Identity], identities: &Identities) -> Self {
        let movement = identities.movement(chain, f64::MIN);
        let stretches = movement[1..]
            .iter()
            .map(|link| (link.stretch / USUAL_STRETCH).powi(2));
        let ends = [movement[0], movement[chain.len() - 1]];
        let attached = ends.iter().any(Movement::is_attached);

        let regions: Vec<Region> = chain.iter().map(|member| member.region).collect();
        let links: Vec<Link> = regions
            .windows(2)
            .map(|two| Link::between(&two[0], &two[1]))
            .collect();
        let uneven = links
            .windows(2)
            .map(|two| (two[1].log_length - two[0].log_length) / USUAL_UNEVENNESS);
        let sizes = links
            .iter()
            .map(|link| link.log_size_ratio / USUAL_SIZE_SPREAD);
        let bends = joints(&regions).map(|joint| joint / USUAL_JOINT);
        Self {
            keys: chain.iter().map(|member| member.key).collect(),
            shape_cost: uneven.chain(sizes).chain(bends).map(|z| z * z).sum(),
            motion_cost: stretches.sum::<f64>() - ATTACHED * f64::from(attached),
        }
    }

    fn cost(&self) -> f64 {
        self.shape_cost + self.motion_cost
    }
}

#[derive(Default)]
pub struct Search {
    /// The sets that competed when spares were last in view, and that time.
    rivals: Option<(f64, Vec<Hypothesis>)>,
}

impl Search {
    pub fn find<'a>(
        &mut self,
        identities: &'a Identities,
        ids: &[Id],
        base_bearing: Option<f64>,
        time: f64,
    ) -> Result<Chain<'a>, RoleGap> {
        let mut candidates: Chain = identities.in_view().collect();
        if candidates
            .first()
            .is_some_and(|first| !first.region.is_coded())
        {
            candidates = alike_spots(candidates, ids.len());
        }
        let count = |id: Id| {
            candidates
                .iter()
                .filter(|member| member.region.id == id)
                .count()
        };
        let wanted = |id: Id| ids.iter().filter(|&&other| other == id).count();
        let vacant = vacant_roles(ids, count);
        if !vacant.is_empty() {
            return Err(RoleGap::Missing { roles: vacant });
        }
        let Some(&id) = ids.iter().find(|&&id| count(id) > wanted(id)) else {
            let chain = first_order(&candidates, ids, base_bearing).ok_or(RoleGap::StandIn)?;
            return self
                .outlives_rivals(&Hypothesis::of(&chain, identities), time)
                .then_some(chain)
                .ok_or(RoleGap::StandIn);
        };
        let sets = subsets(&candidates, ids.len());
        let orders = sets
            .iter()
            .filter_map(|set| first_order(set, ids, base_bearing));
        let mut ranked: Vec<_> = orders
            .map(|chain| (Hypothesis::of(&chain, identities), chain))
            .collect();
        ranked.sort_by(|a, b| a.0.motion_cost.total_cmp(&b.0.motion_cost));
        if let [(best, chain), (next, _), ..] = &ranked[..]
            && best.motion_cost < 0.0
            && best.motion_cost + DECISIVE < next.motion_cost
        {
            return Ok(chain.clone());
        }
        self.rivals = Some((time, ranked.into_iter().map(|(set, _)| set).collect()));
        Err(RoleGap::Spare {
            id,
            found: count(id),
            wanted: wanted(id),
        })
    }

    /// A marker has gone since the sets competed: a spare that was taken away, or one of the
    /// chain's that is hidden. The first is believed at once if the survivors were the clear
    /// favourites, and after a while unless something speaks against them.
    fn outlives_rivals(&self, survivors: &Hypothesis, time: f64) -> bool {
        let Some((then, rivals)) = &self.rivals else {
            return true;
        };
        let is_other =
            |rival: &&Hypothesis| !rival.keys.iter().all(|key| survivors.keys.contains(key));
        let shares_a_marker =
            |rival: &&Hypothesis| rival.keys.iter().any(|key| survivors.keys.contains(key));
        let others = rivals.iter().filter(is_other).filter(shares_a_marker);
        let best = others.map(Hypothesis::cost).fold(f64::INFINITY, f64::min);
        let is_clear = !rivals.is_empty() && survivors.cost() + 2.0 * NEGLIGIBLE < best;
        let is_fair = survivors.cost() < best + NEGLIGIBLE || survivors.motion_cost < 0.0;
        is_clear || (is_fair && time - then >= YIELD_S)
    }
}

/// The roles left over when each id's markers are dealt out, inner roles first.
fn vacant_roles(ids: &[Id], count: impl Fn(Id) -> usize) -> Vec<usize> {
    let last = ids.len() - 1;
    let order: Vec<usize> = (1..last).chain([0, last]).collect();
    let is_vacant = |&(i, &role): &(usize, &usize)| {
        order[..i].iter().filter(|&&r| ids[r] == ids[role]).count() >= count(ids[role])
    };
    order
        .iter()
        .enumerate()
        .filter(is_vacant)
        .map(|(_, &role)| role)
        .collect()
}

/// Every way to leave out the surplus; none if that is large.
fn subsets<'a>(members: &[&'a Identity], size: usize) -> Vec<Chain<'a>> {
    let without = |left_out: [usize; MOST_SPARES]| {
        let kept = members
            .iter()
            .enumerate()
            .filter(|(i, _)| !left_out.contains(i));
        kept.map(|(_, &member)| member).collect()
    };
    match members.len() - size {
        1 => (0..members.len()).map(|i| without([i, i])).collect(),
        2 => (0..members.len())
            .flat_map(|i| (0..i).map(move |k| [i, k]))
            .map(without)
            .collect(),
        _ => Vec::new(),
    }
}

/// The spots that look like the strongest one that has enough of its like.
fn alike_spots(mut spots: Chain, wanted: usize) -> Chain {
    let within = |a: f64, b: f64, ratio: f64| a < b * ratio && b < a * ratio;
    spots.sort_by(|a, b| b.region.contrast.total_cmp(&a.region.contrast));
    let is_as_strong = |a: &Identity, b: &Identity| {
        within(a.region.contrast, b.region.contrast, SPOT_CONTRAST_RATIO)
    };
    let like = |model: &Identity| -> Chain {
        let size = model.region.half_side_px();
        let is_alike = |spot: &&Identity| {
            is_as_strong(spot, model) && within(spot.region.half_side_px(), size, SPOT_SIZE_RATIO)
        };
        spots.iter().copied().filter(is_alike).collect()
    };
    let strong = spots.iter().take_while(|spot| is_as_strong(spot, spots[0]));
    strong
        .map(|spot| like(spot))
        .find(|group| group.len() >= wanted)
        .unwrap_or_else(|| like(spots[0]))
}
