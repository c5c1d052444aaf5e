//! Searches the ways to put markers on a chain's roles.

use super::identity::Identity;
use super::link::{Id, Link, Region};
use crate::geometry::wrapped;

/// Orders tried before the best so far is taken. Nearest first, the best comes early.
const MOST_TRIALS: usize = 20_000;
/// Two arms this alike in length were meant to be equal.
const EQUAL_ARMS: f64 = 1.06;

pub type Chain<'a> = Vec<&'a Identity>;

/// One of each role's `choices`, none twice, for the least sum of `cost`, which prices the last
/// member of a growing chain. `None` if no sum is finite.
pub fn cheapest_order<'a>(
    choices: &[Chain<'a>],
    cost: &dyn Fn(&[&Identity]) -> f64,
) -> Option<Chain<'a>> {
    let mut search = Search {
        choices,
        cost,
        best: None,
        least: f64::INFINITY,
        trials: 0,
    };
    search.extend(&mut Vec::new(), 0.0);
    search.best
}

struct Search<'a, 'b> {
    choices: &'b [Chain<'a>],
    cost: &'b dyn Fn(&[&Identity]) -> f64,
    best: Option<Chain<'a>>,
    least: f64,
    trials: usize,
}

impl<'a> Search<'a, '_> {
    fn extend(&mut self, start: &mut Chain<'a>, spent: f64) {
        let Some(choices) = self.choices.get(start.len()) else {
            (self.best, self.least) = (Some(start.clone()), spent);
            return;
        };
        let mut options = Vec::new();
        for &next in choices {
            if start.iter().all(|member| member.key != next.key) {
                start.push(next);
                options.push((spent + (self.cost)(start), next));
                start.pop();
            }
        }
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (total, next) in options {
            self.trials += 1;
            if total < self.least && self.trials < MOST_TRIALS {
                start.push(next);
                self.extend(start, total);
                start.pop();
            }
        }
    }
}

/// The order of markers that are seen for the first time: the shortest way through them. Where
/// both ends have one id, the base is at `base_bearing` from its neighbour, or else on the left.
pub fn first_order<'a>(
    members: &[&'a Identity],
    ids: &[Id],
    base_bearing: Option<f64>,
) -> Option<Chain<'a>> {
    /// Small enough to decide nothing but a tie between a way and its reverse.
    const TIE_BREAK: f64 = 1e-6;
    /// Where the ends are above each other, the upper one is the base.
    const HEIGHT_WEIGHT: f64 = 0.2;
    let with_id = |id: &Id| {
        members
            .iter()
            .copied()
            .filter(|member| member.region.id == *id)
            .collect()
    };
    let mut choices: Vec<Chain> = ids.iter().map(with_id).collect();
    if let &[a, b, c] = members
        && !a.region.is_coded()
        && let Some(vertex) = folded_vertex([a, b, c].map(|member| member.region))
    {
        choices[1] = vec![members[vertex]];
    }
    cheapest_order(&choices, &|start| {
        let [.., before, last] = start else {
            return 0.0;
        };
        let (before, last) = (&before.region, &last.region);
        let tie = match base_bearing {
            _ if start.len() > 2 => 0.0,
            Some(bearing) if last.is_coded() => {
                wrapped(Link::between(before, last).bearings[1] - bearing).abs()
            }
            _ => before.center.x + HEIGHT_WEIGHT * before.center.y,
        };
        before.distance_px(last) + TIE_BREAK * tie
    })
}

/// The shortest way through three spots misses the vertex once the ends are nearer than an arm.
/// The vertex is then the spot with two equal arms.
fn folded_vertex(spots: [Region; 3]) -> Option<usize> {
    let mut opposite = [0, 1, 2].map(|i| (spots[(i + 1) % 3].distance_px(&spots[(i + 2) % 3]), i));
    opposite.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(short, vertex), (middle, _), (long, _)] = opposite;
    (long / middle < EQUAL_ARMS.min(middle / short)).then_some(vertex)
}
