//! Learns the markers' true sizes from a walk round a rig at rest. Sizes then show heights, which
//! one still camera cannot see.

use serde::Serialize;
use tsify::Tsify;

use super::footage::{Fitted, Footage};
use super::whole::MOST_KEYFRAMES;
use crate::measure::read::findings::Learnt;
use crate::measure::rig::{MarkerPrior, Motion};

/// A size known no better than this, relatively, says little more than the printer's tolerance.
const MOST_SIZE_SIGMA: f64 = 0.001;
/// A rig at rest leaves about the fits' own noise; one that moves by a pixel, tens of times that.
const NOISE_AT_REST: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum SurveyFailure {
    NotSeen,
    RigMoved,
    CameraStill,
}

/// For each chain, its markers.
pub fn survey(mut footage: Footage) -> Result<Vec<Vec<MarkerPrior>>, SurveyFailure> {
    footage.rig.motion = Motion::AtRest;
    let all = 0..footage.frames().len();
    let Ok(Fitted { model, .. }) = footage.fit(&[all], MOST_KEYFRAMES) else {
        return Err(SurveyFailure::NotSeen);
    };
    let layout = &model.calibration.layout;
    if layout.chains.iter().any(|chain| !chain.is_seen) {
        return Err(SurveyFailure::NotSeen);
    }
    if model.calibration.noise > NOISE_AT_REST {
        return Err(SurveyFailure::RigMoved);
    }
    let of_chain = |chain: usize| {
        let priors = layout.prints_of(chain).map(|print| {
            let Learnt { value, sigma } = Learnt::relative_size(&model, chain, print);
            let prior = MarkerPrior {
                relative_size: Some([value, sigma]),
                lean_deg: None,
            };
            (sigma < MOST_SIZE_SIGMA)
                .then_some(prior)
                .ok_or(SurveyFailure::CameraStill)
        });
        priors.collect()
    };
    (0..layout.chains.len()).map(of_chain).collect()
}
