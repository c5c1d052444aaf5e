//! Learns the markers' true sizes from a walk round a rig at rest. Sizes then show heights, which
//! one still camera cannot see.

use serde::Serialize;
use tsify::Tsify;

use super::cameras::Footage;
use super::model::layout::Setup;
use super::rig::MarkerPrior;
use super::whole::{Epoch, MOST_KEYFRAMES};

/// A size known no better than this, relatively, says little more than the printer's tolerance.
const MOST_SIZE_SIGMA: f64 = 0.001;
/// A rig at rest leaves about the fits' own noise; one that moves by a pixel, tens of times that.
const MOST_NOISE: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum SurveyFailure {
    NotSeen,
    RigMoved,
    CameraStill,
}

/// For each chain, its markers.
pub fn survey(setup: &Setup, footage: &Footage) -> Result<Vec<Vec<MarkerPrior>>, SurveyFailure> {
    let setup = Setup {
        is_survey: true,
        ..setup.clone()
    };
    let all = 0..footage.cameras.first().map_or(0, Vec::len);
    let Epoch { adjustment, .. } =
        Epoch::learn(&setup, footage, &[all], MOST_KEYFRAMES).ok_or(SurveyFailure::NotSeen)?;
    let layout = &adjustment.layout;
    if layout.chains.iter().any(|chain| !chain.is_seen) {
        return Err(SurveyFailure::NotSeen);
    }
    if adjustment.noise > MOST_NOISE {
        return Err(SurveyFailure::RigMoved);
    }
    let prior = |marker| {
        let size = adjustment
            .relative_size(marker)
            .filter(|size| size.sigma < MOST_SIZE_SIGMA)
            .ok_or(SurveyFailure::CameraStill)?;
        Ok(MarkerPrior {
            relative_size: Some([size.value, size.sigma]),
            lean_deg: None,
        })
    };
    layout
        .chains
        .iter()
        .map(|chain| {
            layout.markers[chain.markers.clone()]
                .iter()
                .map(prior)
                .collect()
        })
        .collect()
}
