//! What each keyframe counts for. Errors that repeat from frame to frame do not average out.

use std::collections::BTreeMap;

use super::{Keyframe, solved};
use crate::measure::model::{Calibration, Keypoints, Scope, Vector8};

/// However many keyframes there are, their errors count as those of this many independent ones: a
/// codec, the pixel grid and the model's own faults repeat from frame to frame.
pub const INDEPENDENT_FRAMES: f64 = 40.0;
/// A marker at rest has the same error in every frame, for a codec repeats its pixels.
const INDEPENDENT_AT_REST: f64 = 1.5;
/// A marker's residuals are summed in this many batches, to see how much of them is slow.
const BATCHES: usize = 6;
/// Its size, stretch and shear: those of its residuals in which a slow error shows.
const SHAPE_TERMS: f64 = 3.0;

/// By camera and marker.
type Series<T> = BTreeMap<(usize, usize), Vec<T>>;

pub fn weigh_keypoints(calibration: &Calibration, keyframes: &mut [Keyframe]) {
    let residuals = residuals(calibration, keyframes);
    let most = (INDEPENDENT_FRAMES / keyframes.len() as f64).min(1.0);
    let mut of_markers = Series::<&mut Keypoints>::new();
    for view in keyframes
        .iter_mut()
        .flat_map(|keyframe| &mut keyframe.views)
    {
        for keypoints in &mut view.keypoints {
            let key = (view.camera, keypoints.marker);
            of_markers.entry(key).or_default().push(keypoints);
        }
    }
    for (key, series) in &mut of_markers {
        let most = residuals
            .get(key)
            .map_or(most, |own| most.min(long_run_variance(own).recip()));
        for rest in series.chunk_by_mut(|a, b| b.observation.is_unmoved_since(&a.observation)) {
            let weight = most.min(INDEPENDENT_AT_REST / rest.len() as f64);
            for keypoints in rest {
                keypoints.weight = weight;
            }
        }
    }
}

/// Of the chains' markers in the last round, in units of the noise.
fn residuals(calibration: &Calibration, keyframes: &[Keyframe]) -> Series<Vector8> {
    let mut series = Series::<Vector8>::new();
    for at in solved(calibration, keyframes) {
        let visited = at.visit(Scope::Frame, false, |view, keypoints, residuals, _| {
            if keypoints.marker < at.layout.chain_markers() {
                let own = series.entry((view.camera, keypoints.marker)).or_default();
                own.push(keypoints.whitening * residuals / calibration.noise);
            }
        });
        visited.unwrap_or_default();
    }
    series
}

/// By the method of batch means: about 1 for white noise, and a batch's length for a slow error.
fn long_run_variance(residuals: &[Vector8]) -> f64 {
    let batches = residuals.chunks(residuals.len().div_ceil(BATCHES));
    let squares = batches.map(|batch| batch.iter().sum::<Vector8>().norm_squared());
    squares.sum::<f64>() / (SHAPE_TERMS * residuals.len() as f64)
}
