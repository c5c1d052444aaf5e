//! Learns the rig model from keyframes, and measures any frame with what has been learnt.

mod evidence;
pub mod findings;
pub mod keyframes;
mod measure;
mod noise;
mod stretch;
mod uncertainty;
mod wraps;

use std::collections::BTreeMap;

use super::budget::Cause;
use super::model::layout::{Layout, Setup};
use super::model::mark::{Instant, Mark};
use super::model::priors::Flaw;
use super::model::{Bundle, Parameters, State, Station};
use super::rig::Motion;
use crate::solve::{Stop, minimise};
use evidence::Posterior;
pub use measure::{MOST_NOISE, Measured};
use noise::jitter;

/// However many keyframes there are, their errors count as those of this many independent ones: a
/// codec, the pixel grid and the model's own faults repeat from frame to frame.
const INDEPENDENT_FRAMES: f64 = 40.0;
/// A marker at rest has the same error in every frame, for a codec repeats its pixels.
const INDEPENDENT_AT_REST: f64 = 1.5;
/// A place of the camera is a shared unknown once it has this many keyframes; the longest few are.
const STATION_FRAMES: usize = 4;
const MOST_STATIONS: usize = 3;
/// The start is pixels off, which at the true noise would make every residual an outlier.
const FIRST_NOISE: f64 = 8.0;
/// The adjustment has settled when a round changes no choice and the noise by less than this share.
const SETTLED_NOISE: f64 = 0.1;

const MOST_ROUNDS: usize = 8;
/// A tenth of a standard deviation.
const STOP: Stop = Stop {
    most_steps: 12,
    absolute_gain: 0.01,
    relative_gain: 1e-5,
    hopeless_cost: f64::INFINITY,
};

pub struct Keyframe {
    pub instant: Instant,
    state: Option<State>,
}

impl Keyframe {
    pub fn new(instant: Instant) -> Self {
        Self {
            instant,
            state: None,
        }
    }
}

/// The rig model with the values learnt so far.
pub struct Adjustment {
    pub layout: Layout,
    pub parameters: Parameters,
    /// For each group of priors, the scale under which the values were fitted.
    choice: Vec<usize>,
    /// The residuals' standard deviation, in units of what the fits stated.
    pub noise: f64,
    /// The relative deformation of the markers that residuals beyond the noise amount to.
    pub deformation: f64,
    /// The same as `noise` for the markers' centres, which is what `sigma_deg` needs.
    center_noise: f64,
    /// As a `Bundle` has them.
    steady_links: Vec<(usize, f64)>,
    posterior: Option<Posterior>,
    /// For each chain, how far its markers have moved in their plane, in their own sides.
    travel: Vec<f64>,
    /// For each chain, how ill the depths that its markers' sizes give suit their tilts, in radians.
    excess_rises: Vec<f64>,
    /// The RMS by which the shutter's correction changes a bend, for frames that cannot have it.
    shutter_effect: f64,
}

impl Adjustment {
    /// Nothing is learnt yet.
    pub fn new(setup: &Setup, keyframes: &mut [Keyframe]) -> Self {
        for keyframe in keyframes.iter_mut() {
            keyframe.state = None;
        }
        let layout = Layout::new(
            setup,
            &keyframes
                .iter()
                .map(|keyframe| &keyframe.instant)
                .collect::<Vec<_>>(),
        );
        // The lens and the plane act non-linearly, so the first fit must be free to reach them.
        let first_scale = |flaw: &Flaw| {
            if matches!(flaw.cause, Cause::Lens | Cause::Plane) {
                flaw.scales.len() - 1
            } else {
                0
            }
        };
        let choice = layout
            .priors
            .groups
            .iter()
            .map(|group| first_scale(&group.flaw));
        Self {
            parameters: Parameters {
                values: layout.priors.means.clone(),
                stations: Vec::new(),
            },
            choice: choice.collect(),
            layout,
            noise: FIRST_NOISE,
            deformation: 0.0,
            center_noise: 1.0,
            steady_links: Vec::new(),
            posterior: None,
            travel: Vec::new(),
            excess_rises: Vec::new(),
            shutter_effect: 0.0,
        }
    }

    /// All that the keyframes can teach. `None` if no model can be fitted to them.
    pub fn learn(setup: &Setup, keyframes: &mut [Keyframe]) -> Option<Self> {
        let mut adjustment = Self::new(setup, keyframes);
        for _ in 0..MOST_ROUNDS {
            if adjustment.improve(keyframes, STOP.most_steps)? {
                break;
            }
        }
        Some(adjustment)
    }

    /// Whether the layout has unknowns for all that an instant shows.
    pub fn covers(&self, instant: &Instant) -> bool {
        instant.iter().all(|exposure| {
            let shot = &exposure.shot;
            let has_reference = shot.corners.is_empty()
                || self
                    .layout
                    .reference
                    .as_ref()
                    .is_some_and(|reference| reference.sense * shot.sense > 0.0);
            let has_format = self
                .layout
                .cameras
                .get(exposure.camera)
                .is_some_and(|camera| camera.format == shot.format);
            has_format
                && has_reference
                && shot
                    .chains
                    .iter()
                    .zip(&self.layout.chains)
                    .all(|(seen, chain)| seen.markers.is_err() || chain.is_seen)
        })
    }

    /// One round: up to `steps` of the solver, then the noise and the priors anew. Gives whether
    /// that changed nothing more, or `None` if it failed.
    pub fn improve(&mut self, keyframes: &mut [Keyframe], steps: usize) -> Option<bool> {
        // A body that stretches could pass its lengths off as a flaw, so they may free none.
        if let Some(posterior) = self
            .posterior
            .as_ref()
            .filter(|_| self.steady_links.is_empty())
        {
            self.choice.clone_from(&posterior.choice);
        }
        let has_flipped = self.settle_wraps(keyframes);
        weigh_marks(keyframes);
        self.settle_stations(keyframes);
        let mut earlier = None;
        // In space, what has been learnt may now favour a marker's other pose.
        let is_in_space = self.layout.setup.rig.motion == Motion::Spatial;
        for keyframe in keyframes.iter_mut() {
            if keyframe.state.is_none() || is_in_space {
                keyframe.state = self.solve_frame(&keyframe.instant, earlier.as_ref());
            }
            earlier.clone_from(&keyframe.state);
        }
        let (instants, states): (Vec<&Instant>, Vec<State>) = keyframes
            .iter()
            .filter_map(|keyframe| Some((&keyframe.instant, keyframe.state.clone()?)))
            .unzip();
        let sigmas = self.layout.priors.sigmas(&self.choice);
        let bundle = Bundle {
            shared: Some((&sigmas, self.parameters.stations.len())),
            is_weighted: true,
            ..self.held(&instants)
        };
        let solution = minimise(
            &bundle,
            self.parameters.clone(),
            states,
            Stop {
                most_steps: steps,
                ..STOP
            },
        )
        .filter(|found| !found.frames.is_empty())?;
        let posterior = Posterior::new(
            &self.layout.priors,
            &solution.shared.values,
            &sigmas,
            solution.normal.schur_complement()?,
        )?;
        self.parameters = solution.shared;
        let solved = keyframes
            .iter_mut()
            .filter_map(|keyframe| keyframe.state.as_mut());
        solved
            .zip(solution.frames)
            .for_each(|(old, new)| *old = new);

        let (noise, deformation) = self.estimate_noise(keyframes);
        let is_settled = solution.converged
            && !has_flipped
            && posterior.choice == self.choice
            && (noise / self.noise - 1.0).abs() < SETTLED_NOISE;
        (self.noise, self.deformation, self.posterior) = (noise, deformation, Some(posterior));
        self.center_noise = jitter(keyframes).max(noise.min(MOST_NOISE));
        self.travel = (0..self.layout.chains.len())
            .map(|chain| self.travel_of(chain, keyframes))
            .collect();
        self.excess_rises = (0..self.layout.chains.len())
            .map(|chain| self.usual_excess_rise(chain, keyframes))
            .collect();
        self.shutter_effect = self.typical_shutter_effect(keyframes);
        Some(is_settled)
    }

    fn held<'a>(&'a self, instants: &'a [&'a Instant]) -> Bundle<'a> {
        Bundle {
            layout: &self.layout,
            instants,
            shared: None,
            noise: self.noise,
            steady_links: &self.steady_links,
            is_weighted: false,
            holds_views: false,
        }
    }

    fn solve_frame(&self, instant: &Instant, earlier: Option<&State>) -> Option<State> {
        self.held(&[instant]).solve_frame(&self.parameters, earlier)
    }

    /// Makes each camera's longest stands shared unknowns, and gives the other keyframes their own.
    fn settle_stations(&mut self, keyframes: &mut [Keyframe]) {
        let mut stands: BTreeMap<(usize, u32), Vec<(usize, usize)>> = BTreeMap::new();
        for (index, keyframe) in keyframes.iter().enumerate() {
            for (part, exposure) in keyframe.instant.iter().enumerate() {
                stands
                    .entry((exposure.camera, exposure.shot.station))
                    .or_default()
                    .push((index, part));
            }
        }
        let mut ranked: Vec<_> = stands.into_iter().collect();
        ranked.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
        let mut stations: Vec<Station> = Vec::new();
        for ((camera, number), members) in ranked {
            let (index, part) = members[0];
            let exposure = &keyframes[index].instant[part];
            let before = self
                .parameters
                .station_of(exposure)
                .map(|i| self.parameters.stations[i].view);
            let has_room = stations
                .iter()
                .filter(|station| station.camera == camera)
                .count()
                < MOST_STATIONS;
            let is_station = has_room && members.len() >= STATION_FRAMES;
            if is_station == before.is_some() {
                stations.extend(before.map(|view| Station {
                    camera,
                    number,
                    view,
                }));
                continue;
            }
            if is_station {
                let state = keyframes[index]
                    .state
                    .clone()
                    .or_else(|| self.solve_frame(&keyframes[index].instant, None));
                stations.extend(
                    state
                        .and_then(|state| state.views[part])
                        .map(|view| Station {
                            camera,
                            number,
                            view,
                        }),
                );
            }
            for (index, _) in members {
                keyframes[index].state = None;
            }
        }
        self.parameters.stations = stations;
    }
}

fn weigh_marks(keyframes: &mut [Keyframe]) {
    let most = (INDEPENDENT_FRAMES / keyframes.len() as f64).min(1.0);
    let mut of_markers: BTreeMap<(usize, usize), Vec<&mut Mark>> = BTreeMap::new();
    for exposure in keyframes
        .iter_mut()
        .flat_map(|keyframe| &mut keyframe.instant)
    {
        for mark in &mut exposure.marks {
            of_markers
                .entry((exposure.camera, mark.marker))
                .or_default()
                .push(mark);
        }
    }
    for marks in of_markers.values_mut() {
        for rest in marks.chunk_by_mut(|a, b| b.outline.is_unmoved_since(&a.outline)) {
            let weight = most.min(INDEPENDENT_AT_REST / rest.len() as f64);
            for mark in rest {
                mark.weight = weight;
            }
        }
    }
}
