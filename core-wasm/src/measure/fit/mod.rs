//! The second stage: fits a `Model` to keyframes, in rounds that each make a new one.
//!
//! `running`, `whole` and `survey` only choose the frames: those so far, all, or a walk's.

pub mod clip;
mod clock;
pub mod footage;
pub mod hinge;
pub mod keyframes;
mod noise;
pub mod running;
mod statistics;
mod still;
mod stretch;
pub mod survey;
pub mod sync;
mod weights;
pub mod whole;
mod wraps;

use std::rc::Rc;

use super::budget::Cause;
use super::model::{
    Bound, Bundle, Calibration, CameraUnknowns, FitError, Free, Group, Layout, MOST_NOISE, Model,
    Parameters, Posterior, Reconstruction, State, Values, View,
};
use super::rig::{Chain, Motion, Rig};
use crate::solve::{Stop, minimise};
use crate::statistics::quantile;

/// The start is pixels off, which at the true noise would make every residual an outlier.
const FIRST_NOISE: f64 = 8.0;
/// A model has settled when a round changes no scale, and the noise by less than this share.
const SETTLED_NOISE: f64 = 0.1;
const MOST_ROUNDS: usize = 8;
const STOP: Stop = Stop::within(0.1, 1e-5, 12);

/// What the cameras saw at one time, and its solution in the last round.
#[derive(Clone)]
pub struct Keyframe {
    pub views: Vec<View>,
    state: Option<State>,
}

impl Keyframe {
    pub fn new(views: Vec<View>) -> Self {
        Self { views, state: None }
    }
}

/// Those that have been solved.
pub fn solved<'a>(
    calibration: &'a Calibration,
    keyframes: &'a [Keyframe],
) -> impl Iterator<Item = Reconstruction<'a>> {
    let under = |of: &'a Keyframe| Some(calibration.reconstruct(&of.views, of.state.as_ref()?));
    keyframes.iter().filter_map(under)
}

pub fn views_of(keyframes: &[Keyframe]) -> impl Iterator<Item = &View> {
    keyframes.iter().flat_map(|keyframe| &keyframe.views)
}

/// All that the keyframes can teach.
pub fn fit(rig: &Rig, keyframes: &mut [Keyframe]) -> Result<Model, FitError> {
    fit_from_start(rig, keyframes, false)
}

fn fit_from_start(
    rig: &Rig,
    keyframes: &mut [Keyframe],
    is_plane_fixed: bool,
) -> Result<Model, FitError> {
    unsolve(keyframes);
    let views: Vec<&View> = views_of(keyframes).collect();
    let layout = Layout::new(rig, &views);
    // The lens and the plane act non-linearly, so the first round must be free to reach them.
    let first_scale = |group: &Group| match group.prior.cause {
        Cause::Lens | Cause::Plane => group.widest(),
        _ => 0,
    };
    let scales = layout.priors.groups.iter().map(first_scale).collect();
    let first_axis = |chain: &Chain| chain.first_hinge_axis(rig.motion);
    let start = Calibration {
        parameters: Parameters {
            values: Values(layout.priors.means.clone()),
            still_cameras: Vec::new(),
            is_plane_fixed,
            span: [0.0; 2],
            hinge_axes: rig.chains.iter().map(first_axis).collect(),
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
    let (start, scales) = (model.calibration.clone(), model.posterior.choice.clone());
    // Their solutions may rest on cameras that `model` does not hold still.
    round(start, scales, keyframes, stop).inspect_err(|_| unsolve(keyframes))
}

/// Runs the solver under these scales of the priors, and then judges the noise and the scales anew.
fn round(
    mut calibration: Calibration,
    scales: Vec<usize>,
    keyframes: &mut [Keyframe],
    stop: Stop,
) -> Result<Model, FitError> {
    weights::weigh_keypoints(&calibration, keyframes);
    let has_flipped = wraps::settle_wraps(&mut calibration, keyframes);
    calibration.parameters.still_cameras = still::still_cameras(&calibration, keyframes);
    let times = || views_of(keyframes).map(|view| view.frame.time);
    calibration.parameters.span =
        [f64::min, f64::max].map(|pick| times().reduce(pick).unwrap_or(0.0));
    solve_keyframes(&calibration, keyframes)?;
    let (frames, states): (Vec<&[View]>, Vec<State>) = solved(&calibration, keyframes)
        .map(|at| (at.views, at.state.clone()))
        .unzip();
    let priors = &calibration.layout.priors;
    let sigmas = priors.sigmas(&scales);
    let bundle = Bundle::new(&calibration, &frames, Free::Everything(&sigmas));
    let solution = minimise(&bundle, calibration.parameters.clone(), states, stop)?;
    let (hessian, gradient, _) = solution.normal.reduced(0.0).ok_or(FitError::Undetermined)?;
    let reduced = (hessian, gradient);
    let bounds = bounds(&calibration.layout, keyframes);
    let posterior = Posterior::new(priors, &solution.shared.values.0, &sigmas, reduced, &bounds)?;
    calibration.parameters = solution.shared;
    let old_states = keyframes.iter_mut().flat_map(|of| &mut of.state);
    for (old, new) in old_states.zip(solution.frames) {
        *old = new;
    }

    let (noise, deformation) = noise::residual_noise(&calibration, keyframes);
    let noise_change = noise / std::mem::replace(&mut calibration.noise, noise) - 1.0;
    let chains: Vec<_> = (0..calibration.layout.chains.len())
        .map(|chain| statistics::of_chain(&calibration, keyframes, chain))
        .collect();
    for (axis, chain) in calibration.parameters.hinge_axes.iter_mut().zip(&chains) {
        *axis = chain.hinge.as_ref().map_or(*axis, |hinge| hinge.axis);
    }
    Ok(Model {
        is_settled: solution.termination.is_final()
            && !has_flipped
            && posterior.choice == scales
            && noise_change.abs() < SETTLED_NOISE,
        deformation,
        center_noise: noise::jitter(keyframes).max(noise.min(MOST_NOISE)),
        shutter_effect: statistics::shutter_effect(&calibration, keyframes),
        chains,
        calibration,
        scales,
        posterior,
    })
}

/// What is physically possible for the cameras.
pub fn bounds(layout: &Layout, keyframes: &[Keyframe]) -> Vec<Bound> {
    let of_camera = |(&camera, unknowns): (&usize, &CameraUnknowns)| {
        let own = views_of(keyframes).filter(|view| view.camera == camera);
        let intervals = own.filter_map(|view| view.interval_s);
        unknowns.bounds(quantile(intervals, 0.5).unwrap_or(f64::MAX))
    };
    layout.cameras.iter().flat_map(of_camera).collect()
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
