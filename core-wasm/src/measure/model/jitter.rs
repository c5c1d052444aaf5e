//! How much the markers' centres jitter, from the lengths of the links between them.
//!
//! A codec that predicts frames moves a whole pattern by a fraction of a pixel, which leaves no
//! residual in its fit or its shape. It shows only over time. Real motion and a shaking camera change
//! a link's length smoothly, so the fourth difference of that length is nearly all noise.

use super::mark::Mark;
use crate::measure::rig::Rig;
use crate::measure::shot::Shot;

/// Each link's jitter in the five shots around `shots[index]`, over what its marks state.
pub fn link_jitter((shots, index): (&[Shot], usize), marks: &[Mark], rig: &Rig) -> Vec<f64> {
    let Some(five) = index
        .checked_sub(2)
        .and_then(|first| shots.get(first..=index + 2))
    else {
        return Vec::new();
    };
    // The weights of the fourth divided difference, scaled so that white noise keeps its variance.
    let weight = |i: usize| {
        (0..5)
            .filter(|&k| k != i)
            .map(|k| (five[i].time - five[k].time).recip())
            .product::<f64>()
    };
    let gain = (0..5).map(|i| weight(i).powi(2)).sum::<f64>().sqrt();
    let center = |shot: &Shot, mark: &Mark| {
        let (_, outline) = shot.markers(rig).find(|(marker, outline)| {
            *marker == mark.marker && outline.track == mark.outline.track
        })?;
        (!shot.is_unrelated).then(|| outline.center())
    };
    let jitter = |pair: &[Mark]| {
        let length =
            |i: usize| Some((center(&five[i], &pair[1])? - center(&five[i], &pair[0])?).norm());
        let difference: f64 = (0..5)
            .map(|i| Some(weight(i) * length(i)?))
            .sum::<Option<f64>>()?;

        let along = (pair[1].center() - pair[0].center()).normalize();
        let variance: f64 = pair
            .iter()
            .map(|mark| along.dot(&(mark.outline.center_given_perspective().1 * along)))
            .sum();
        Some(difference / (gain * variance.sqrt())).filter(|ratio| ratio.is_finite())
    };
    let mut first = 0;
    let links = rig.chains.iter().flat_map(|chain| {
        first += chain.ids.len();
        first - chain.ids.len()..first - 1
    });
    let pair_of = |marker: usize| {
        marks
            .windows(2)
            .find(|pair| pair[0].marker == marker && pair[1].marker == marker + 1)
    };
    links.filter_map(pair_of).filter_map(jitter).collect()
}
