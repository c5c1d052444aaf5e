//! The second stage: fits a `Model` to keyframes, in rounds that each make a new one.
//!
//! `running`, `whole` and `survey` only choose the frames: those so far, all, or a walk's.

pub mod footage;
pub mod keyframes;
mod noise;
pub mod running;
mod statistics;
mod still;
mod stretch;
pub mod survey;
pub mod sync;
pub mod whole;
mod wraps;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::budget::Cause;
use super::model::bundle::{Bundle, Free};
use super::model::evidence::Posterior;
use super::model::keypoints::{Keypoints, View};
use super::model::layout::Layout;
use super::model::misfit::MOST_NOISE;
use super::model::reconstruction::{Parameters, Reconstruction, State};
use super::model::values::Values;
use super::model::{Calibration, FitError, Model};
use super::rig::{Motion, Rig};
use crate::solve::{Stop, minimise};

/// However many keyframes there are, their errors count as those of this many independent ones: a
/// codec, the pixel grid and the model's own faults repeat from frame to frame.
const INDEPENDENT_FRAMES: f64 = 40.0;
/// A marker at rest has the same error in every frame, for a codec repeats its pixels.
const INDEPENDENT_AT_REST: f64 = 1.5;
/// The start is pixels off, which at the true noise would make every residual an outlier.
const FIRST_NOISE: f64 = 8.0;
/// A model has settled when a round changes no scale, and the noise by less than this share.
const SETTLED_NOISE: f64 = 0.1;
const MOST_ROUNDS: usize = 8;
const STOP: Stop = Stop::within(0.1, 1e-5, 12);

/// What the cameras saw at one time, and its solution in the last round.
pub struct Keyframe {
    pub views: Vec<View>,
    state: Option<State>,
}

impl Keyframe {
    pub fn new(views: Vec<View>) -> Self {
        Self { views, state: None }
    }

    /// `None` unless it has been solved.
    pub fn under<'a>(&'a self, calibration: &'a Calibration) -> Option<Reconstruction<'a>> {
        Some(calibration.reconstruct(&self.views, self.state.as_ref()?))
    }
}

pub fn views_of(keyframes: &[Keyframe]) -> impl Iterator<Item = &View> {
    keyframes.iter().flat_map(|keyframe| &keyframe.views)
}

/// All that the keyframes can teach.
pub fn fit(rig: &Rig, keyframes: &mut [Keyframe]) -> Result<Model, FitError> {
    unsolve(keyframes);
    let views: Vec<&View> = views_of(keyframes).collect();
    let layout = Layout::new(rig, &views);
    // The lens and the plane act non-linearly, so the first round must be free to reach them.
    let scales = layout
        .priors
        .groups
        .iter()
        .map(|group| match group.prior.cause {
            Cause::Lens | Cause::Plane => group.widest(),
            _ => 0,
        });
    let scales = scales.collect();
    let start = Calibration {
        parameters: Parameters {
            values: Values(layout.priors.means.clone()),
            still_cameras: Vec::new(),
        },
        layout: Rc::new(layout),
        noise: FIRST_NOISE,
        steady_links: Vec::new(),
    };
    let mut model = round(start, scales, keyframes, STOP)?;
    for _ in 1..MOST_ROUNDS {
        if model.is_settled {
            break;
        }
        model = refit(&model, keyframes, STOP)?;
    }
    Ok(model)
}

/// One more round, under the scales that the evidence chose in the last.
fn refit(model: &Model, keyframes: &mut [Keyframe], stop: Stop) -> Result<Model, FitError> {
    round(
        model.calibration.clone(),
        model.posterior.choice.clone(),
        keyframes,
        stop,
    )
    // Their solutions may rest on cameras that `model` does not hold still.
    .inspect_err(|_| unsolve(keyframes))
}

/// Runs the solver under these scales of the priors, and then judges the noise and the scales anew.
fn round(
    mut calibration: Calibration,
    scales: Vec<usize>,
    keyframes: &mut [Keyframe],
    stop: Stop,
) -> Result<Model, FitError> {
    let has_flipped = wraps::settle_wraps(&mut calibration, keyframes);
    weigh_keypoints(keyframes);
    calibration.parameters.still_cameras = still::still_cameras(&calibration, keyframes);
    solve_keyframes(&calibration, keyframes)?;
    let (frames, states): (Vec<&[View]>, Vec<State>) = keyframes
        .iter()
        .filter_map(|keyframe| Some((&keyframe.views[..], keyframe.state.clone()?)))
        .unzip();
    let priors = &calibration.layout.priors;
    let sigmas = priors.sigmas(&scales);
    let bundle = Bundle::new(&calibration, &frames, Free::Everything(&sigmas));
    let solution = minimise(&bundle, calibration.parameters.clone(), states, stop)?;
    let reduced = solution
        .normal
        .schur_complement()
        .ok_or(FitError::Undetermined)?;
    let posterior = Posterior::new(priors, &solution.shared.values.0, &sigmas, reduced)?;
    calibration.parameters = solution.shared;
    let solved = keyframes
        .iter_mut()
        .filter_map(|keyframe| keyframe.state.as_mut());
    solved
        .zip(solution.frames)
        .for_each(|(old, new)| *old = new);

    let (noise, deformation) = noise::residual_noise(&calibration, keyframes);
    let noise_change = noise / std::mem::replace(&mut calibration.noise, noise) - 1.0;
    let chains = 0..calibration.layout.chains.len();
    Ok(Model {
        is_settled: solution.termination.is_final()
            && !has_flipped
            && posterior.choice == scales
            && noise_change.abs() < SETTLED_NOISE,
        deformation,
        center_noise: noise::jitter(keyframes).max(noise.min(MOST_NOISE)),
        shutter_effect: statistics::shutter_effect(&calibration, keyframes),
        chains: chains
            .map(|chain| statistics::of_chain(&calibration, keyframes, chain))
            .collect(),
        calibration,
        scales,
        posterior,
    })
}

fn unsolve(keyframes: &mut [Keyframe]) {
    for keyframe in keyframes {
        keyframe.state = None;
    }
}

/// Solves those that have no solution. It fails only if none then has.
fn solve_keyframes(calibration: &Calibration, keyframes: &mut [Keyframe]) -> Result<(), FitError> {
    // In space, what has been learnt may now favour a marker's other pose.
    let is_in_space = calibration.layout.rig.motion == Motion::Spatial;
    let (mut earlier, mut outcome) = (None, Err(FitError::NotSeen));
    for keyframe in keyframes {
        let kept = keyframe.state.take().filter(|_| !is_in_space);
        let solved = kept.map_or_else(|| calibration.solve_frame(&keyframe.views, earlier), Ok);
        outcome = outcome.or(solved.as_ref().map(drop).map_err(|error| *error));
        keyframe.state = solved.ok();
        earlier = keyframe.state.as_ref();
    }
    outcome
}

fn weigh_keypoints(keyframes: &mut [Keyframe]) {
    let most = (INDEPENDENT_FRAMES / keyframes.len() as f64).min(1.0);
    let mut of_markers: BTreeMap<(usize, usize), Vec<&mut Keypoints>> = BTreeMap::new();
    for view in keyframes
        .iter_mut()
        .flat_map(|keyframe| &mut keyframe.views)
    {
        for keypoints in &mut view.keypoints {
            of_markers
                .entry((view.camera, keypoints.marker))
                .or_default()
                .push(keypoints);
        }
    }
    for series in of_markers.values_mut() {
        for rest in series.chunk_by_mut(|a, b| b.observation.is_unmoved_since(&a.observation)) {
            let weight = most.min(INDEPENDENT_AT_REST / rest.len() as f64);
            for keypoints in rest {
                keypoints.weight = weight;
            }
        }
    }
}
