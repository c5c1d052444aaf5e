//! What is expected of a chain that is seen for the first time.

use super::link::{Link, Region};
use crate::geometry::wrapped;

/// Standard deviations of what people build: of the logarithm of two arms' ratio and of two
/// markers' sizes, and of a joint in radians. An odd rig is still a rig, so the cost has a limit.
const USUAL_UNEVENNESS: f64 = 0.25;
pub const USUAL_SIZE_SPREAD: f64 = 0.15;
pub const USUAL_JOINT: f64 = 1.0;
const MOST_ODDNESS: f64 = 10.0;
/// Two arms this alike in length were meant to be equal.
const EQUAL_ARMS: f64 = 1.06;
/// Where the ends are above each other, the upper one is the base.
const HEIGHT_WEIGHT: f64 = 0.2;
/// Spots of one actuator differ by less than these ratios; flecks and glints mostly by more.
const SPOT_SIZE_RATIO: f64 = 1.4;
const SPOT_CONTRAST_RATIO: f64 = 1.7;

/// How unusual a chain is, in squared standard deviations.
pub fn oddness(chain: &[Region]) -> f64 {
    let link = |two: &[Region]| Link::between(&two[0], &two[1]);
    let links = chain.windows(2).map(link);
    let sizes = links.map(|link| link.log_size_ratio / USUAL_SIZE_SPREAD);
    let of_joints = chain.windows(3).flat_map(|three| {
        let uneven = link(&three[1..]).log_length - link(three).log_length;
        let joint = (-three[1].locate(&three[0])).angle(&three[1].locate(&three[2]));
        [uneven / USUAL_UNEVENNESS, joint / USUAL_JOINT]
    });
    let squares = sizes.chain(of_joints).map(|z| z * z);
    squares.sum::<f64>().min(MOST_ODDNESS)
}

/// Of two ends with one id, the base is that for which this is less: the one at `base_bearing`
/// from its neighbour, or else the one on the left.
pub fn base_rank(end: &Region, next: &Region, base_bearing: Option<f64>) -> f64 {
    match base_bearing.filter(|_| next.is_coded()) {
        Some(bearing) => wrapped(Link::between(end, next).bearings[1] - bearing).abs(),
        None => rightness(end.center),
    }
}

/// Of two ends that nothing else tells apart, the base has the less.
pub fn rightness(place: nalgebra::Vector2<f64>) -> f64 {
    place.x + HEIGHT_WEIGHT * place.y
}

/// The shortest way through three spots misses the vertex once the ends are nearer than an arm.
/// The vertex is then the spot with two equal arms.
pub fn folded_vertex(spots: [&Region; 3]) -> Option<usize> {
    let mut opposite = [0, 1, 2].map(|i| (spots[(i + 1) % 3].distance_px(spots[(i + 2) % 3]), i));
    opposite.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(short, vertex), (middle, _), (long, _)] = opposite;
    (long / middle < EQUAL_ARMS.min(middle / short)).then_some(vertex)
}

fn is_within(a: f64, b: f64, ratio: f64) -> bool {
    a < b * ratio && b < a * ratio
}

/// Whether two spots could be of one actuator.
pub fn are_alike(a: &Region, b: &Region) -> bool {
    is_within(a.contrast, b.contrast, SPOT_CONTRAST_RATIO)
        && is_within(a.half_side_px(), b.half_side_px(), SPOT_SIZE_RATIO)
}

/// The strongest spot that has enough of its like, or else the strongest.
pub fn typical_spot(spots: &[Region], wanted: usize) -> Option<Region> {
    let mut ranked = spots.to_vec();
    ranked.sort_by(|a, b| b.contrast.total_cmp(&a.contrast));
    let strongest = *ranked.first()?;
    let has_enough = |model: &Region| {
        is_within(model.contrast, strongest.contrast, SPOT_CONTRAST_RATIO)
            && spots.iter().filter(|spot| are_alike(spot, model)).count() >= wanted
    };
    Some(ranked.into_iter().find(has_enough).unwrap_or(strongest))
}
