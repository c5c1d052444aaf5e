//! How much the markers' centres jitter, from the lengths of the links between them.
//!
//! A codec that predicts frames moves a whole pattern by a fraction of a pixel, which leaves no
//! residual in its fit or its shape. It shows only over time. Real motion and a shaking camera change
//! a link's length smoothly, so the fourth difference of that length is nearly all noise.

use std::rc::Rc;

use nalgebra::Vector5;

use super::keypoints::Keypoints;
use crate::measure::frame::Frame;

/// Each link's jitter in the five frames around `frames[index]`, over what its markers state.
pub fn link_jitter(frames: &[Rc<Frame>], index: usize, keypoints: &[Keypoints]) -> Vec<f64> {
    let first = index.checked_sub(2);
    let Some(five) = first.and_then(|first| frames.get(first..=index + 2)) else {
        return Vec::new();
    };
    // The weights of the fourth divided difference, scaled so that white noise keeps its variance.
    let weights = Vector5::<f64>::from_fn(|i, _| {
        let others = (0..5).filter(|&k| k != i);
        others
            .map(|k| (five[i].time - five[k].time).recip())
            .product()
    });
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
        let mut difference = 0.0;
        for (frame, weight) in five.iter().zip(&weights) {
            difference += weight * (center(frame, &pair[1])? - center(frame, &pair[0])?).norm();
        }
        let along = (pair[1].center() - pair[0].center()).normalize();
        let variance = along.dot(&((covariance(&pair[0]) + covariance(&pair[1])) * along));
        Some(difference / (weights.norm() * variance.sqrt())).filter(|ratio| ratio.is_finite())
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
