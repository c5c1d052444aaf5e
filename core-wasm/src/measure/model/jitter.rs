//! How much the markers' centres jitter, from the lengths of the links between them.
//!
//! A codec that predicts frames moves a whole pattern by a fraction of a pixel, which leaves no
//! residual in its fit or its shape. It shows only over time. Real motion and a shaking camera change
//! a link's length smoothly, so the fourth difference of that length is nearly all noise.

use std::rc::Rc;

use super::keypoints::Keypoints;
use crate::measure::frame::Frame;

/// Each link's jitter in the five frames around `frames[index]`, over what its markers state.
pub fn link_jitter(frames: &[Rc<Frame>], index: usize, keypoints: &[Keypoints]) -> Vec<f64> {
    let Some(five) = index
        .checked_sub(2)
        .and_then(|first| frames.get(first..=index + 2))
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
    let center = |frame: &Frame, of: &Keypoints| {
        let observation = frame.followed(of.marker, of.observation.track)?;
        (!frame.is_unrelated).then_some(observation.center)
    };
    let covariance = |Keypoints { observation, .. }: &Keypoints| {
        let shape = observation.shape.as_ref();
        shape.map_or(observation.covariance, |shape| {
            shape.center_given_perspective().1
        })
    };
    let jitter = |pair: &[Keypoints]| {
        let length =
            |i: usize| Some((center(&five[i], &pair[1])? - center(&five[i], &pair[0])?).norm());
        let difference: f64 = (0..5)
            .map(|i| Some(weight(i) * length(i)?))
            .sum::<Option<f64>>()?;

        let along = (pair[1].center() - pair[0].center()).normalize();
        let variance: f64 = pair
            .iter()
            .map(|of| along.dot(&(covariance(of) * along)))
            .sum();
        Some(difference / (gain * variance.sqrt())).filter(|ratio| ratio.is_finite())
    };
    let chains = &frames[index].chains;
    let is_link = |pair: &&[Keypoints]| {
        let second = pair[1].marker;
        second == pair[0].marker + 1
            && second < frames[index].first_corner
            && chains.iter().all(|chain| chain.first_marker != second)
    };
    keypoints
        .windows(2)
        .filter(is_link)
        .filter_map(jitter)
        .collect()
}
