//! A beam search, role by role, for the assignments of a frame that a hypothesis finds likeliest.

use super::Scene;
use super::hypothesis::{Assignment, Hypothesis};
use super::shape::{base_rank, folded_vertex};

/// So many assignments are kept for each marker in view, unless they cost this much more than the best.
const BEAM_WIDTH: usize = 8;
const BEAM_COST: f64 = 45.0;
/// Markers that are new are joined by the shortest way. This is its weight for each extent of the
/// chain; the second decides nothing but a tie between a way and its reverse.
const WAY_WEIGHT: f64 = 8.0;
const TIE_WEIGHT: f64 = 1e-7;

/// Each with the cost of its order, which only chooses among the orders of the same markers.
pub fn likely_assignments(hypothesis: &Hypothesis, scene: &Scene) -> Vec<(Assignment, f64)> {
    let mut beam = vec![(Assignment::new(), 0.0, 0.0)];
    for id in scene.ids {
        let mut longer = Vec::new();
        for (start, cost, of_order) in &beam {
            let is_free =
                |&i: &usize| scene.markers[i].region.id == *id && !start.contains(&Some(i));
            let free = (0..scene.markers.len()).filter(is_free);
            for next in free.map(Some).chain([None]) {
                let start = [start, &[next][..]].concat();
                let saved = next.map_or(0.0, |i| hypothesis.spare_cost(&scene.markers[i]));
                let own_order = order_cost(hypothesis, scene, &start).unwrap_or(0.0);
                let cost = cost + hypothesis.role_cost(scene, &start) - saved + own_order;
                longer.push((start, cost, of_order + own_order));
            }
        }
        longer.sort_by(|a, b| a.1.total_cmp(&b.1));
        let most = longer[0].1 + BEAM_COST;
        longer.retain(|(_, cost, _)| *cost <= most);
        longer.truncate(BEAM_WIDTH * (scene.markers.len() + 1));
        beam = longer;
    }
    beam.into_iter()
        .map(|(assignment, _, of_order)| (assignment, of_order))
        .collect()
}

/// Of the last link of a growing assignment, unless its markers are known.
fn order_cost(hypothesis: &Hypothesis, scene: &Scene, start: &[Option<usize>]) -> Option<f64> {
    let &[.., Some(before), Some(last)] = start else {
        return None;
    };
    let (from, to) = (&scene.markers[before], &scene.markers[last]);
    if hypothesis.role_of(from).is_some() && hypothesis.role_of(to).is_some() {
        return None;
    }
    let mut cost = WAY_WEIGHT * from.region.distance_px(&to.region) / scene.extent_px;
    if start.len() == 2 {
        cost += TIE_WEIGHT * base_rank(&from.region, &to.region, scene.base_bearing);
        if let ([a, b, c], [None, None, None]) = (scene.markers, scene.ids)
            && folded_vertex([a, b, c].map(|spot| &spot.region)) == Some(last)
        {
            cost -= WAY_WEIGHT;
        }
    }
    Some(cost)
}
