//! From one frame's observations to its reading, and from all of them to the final readings.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::budget::Cause;
use super::cameras::{Footage, SyncFailure};
use super::estimate::Estimate;
use super::learn::findings::RigFindings;
use super::learn::{Adjustment, MOST_NOISE, Measured};
use super::model::layout::Setup;
use super::plane::{Plane, PlaneKind};
use super::reading::{Gap, Notice, Reading, SeenMarker, Series};
use super::rig::{MarkerPrior, Method, Motion, Perspective};
use super::running::Running;
use super::shot::{Format, Observations, Shot, Sorter};
use super::survey::{SurveyFailure, survey};
use super::unadjusted;
use super::whole::Whole;

/// A live budget is the mean of about the last 30 readings.
const LIVE_MEMORY: f64 = 1.0 - 1.0 / 30.0;
/// Markers that are out of shape by more than this share, beyond their noise, leave their plane.
const OUT_OF_PLANE: f64 = 0.005;

/// From which frames the rig is learnt.
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Learning {
    /// Each reading uses the frames before it.
    pub is_running: bool,
    /// The frames are kept, for `finish` to learn from and read again.
    pub keeps_frames: bool,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Findings {
    /// For each chain, each cause's RMS part of the uncertainty in degrees.
    pub budgets_deg: Vec<Vec<(Cause, f64)>>,
    pub base_bearings_deg: Vec<Option<f64>>,
    /// Of the longest part of the footage, where it held more than one rig.
    pub rig: Option<RigFindings>,
}

pub struct Goniometer {
    setup: Setup,
    learning: Learning,
    sorter: Sorter,
    series: Vec<Series>,
    running: Option<Running>,
    footage: Footage,
    whole: Option<Whole>,
    /// The frames at which a hinge's zero was set.
    zeroes: Vec<usize>,
}

impl Goniometer {
    pub fn new(mut setup: Setup, mut learning: Learning) -> Self {
        // A plane that is taken by hand, or never, is the user's word against the model's.
        if setup.rig.perspective != Perspective::Auto {
            learning.is_running = false;
        }
        setup.is_survey = false;
        Self {
            sorter: Sorter::new(&setup.rig, learning.is_running || learning.keeps_frames),
            series: vec![Series::default(); setup.rig.chains.len()],
            running: learning.is_running.then(|| Running::new(&setup)),
            footage: Footage {
                cameras: vec![Vec::new()],
                offsets: Vec::new(),
            },
            whole: None,
            zeroes: Vec::new(),
            setup,
            learning,
        }
    }

    pub fn read(&mut self, seen: &Observations, format: &Format) -> Reading {
        let mut notices = Vec::new();
        let (shot, planes, references) = self.sorter.sort(seen, format, &mut notices);
        for (chain, roles) in self.setup.rig.chains.iter_mut().zip(&self.sorter.roles) {
            chain.base_bearing_deg = chain
                .base_bearing_deg
                .or(roles.base_bearing.map(f64::to_degrees));
        }
        let rig = &self.setup.rig;
        let estimates = if let Some(running) = &mut self.running {
            let measured = running.measure(&shot, &mut notices);
            notices.extend(running.mature().and_then(leaves_plane));
            self.series
                .iter_mut()
                .for_each(|series| series.fade(LIVE_MEMORY));
            adjusted(&shot, measured, &self.setup)
        } else {
            planes
                .iter()
                .enumerate()
                .map(|(chain, plane)| as_perfect(&shot, chain, plane, &self.setup))
                .collect()
        };
        let markers = seen
            .markers
            .iter()
            .map(|marker| (Some(marker.id), marker))
            .chain(seen.spots.iter().map(|spot| (None, spot)));
        let mut reading = Reading {
            chains: self
                .series
                .iter_mut()
                .zip(&shot.chains)
                .zip(estimates)
                .map(|((series, chain), estimate)| series.read(chain, estimate, rig, format))
                .collect(),
            references: references
                .iter()
                .map(|marker| SeenMarker::of(marker, true, format))
                .collect(),
            markers: markers
                .map(|(id, marker)| SeenMarker::new(id, &marker.placement, marker.sigma_px, format))
                .collect(),
            notices,
        };
        // A frame without a reading may still have a plane, for the rectified view.
        for (chain, plane) in reading.chains.iter_mut().zip(&planes) {
            chain.to_plane = chain
                .to_plane
                .or(unadjusted::to_reported_plane(plane, rig).map(|map| map.0));
        }
        if let Some(shots) = self
            .footage
            .cameras
            .last_mut()
            .filter(|_| self.learning.keeps_frames)
        {
            shots.push(shot);
        }
        reading
    }

    /// Does now the learning that would otherwise come before the next frame.
    pub fn learn(&mut self) {
        self.running.iter_mut().for_each(Running::learn);
    }

    /// Forgets what was learnt of the reference and the rig.
    pub fn take_plane(&mut self) {
        self.sorter.take_plane();
        self.running = self.running.take().map(|_| Running::new(&self.setup));
    }

    /// Forgets which marker is which.
    pub fn search_afresh(&mut self) {
        for roles in &mut self.sorter.roles {
            roles.forget();
            roles.base_bearing = None;
        }
    }

    pub fn next_vertex(&mut self) {
        self.sorter
            .roles
            .iter_mut()
            .for_each(crate::track::roles::Roles::next_vertex);
    }

    /// Makes each hinge's next reading its zero.
    pub fn set_zero(&mut self) {
        self.series
            .iter_mut()
            .for_each(|series| series.wants_zero = true);
        self.zeroes.push(self.footage.cameras[0].len());
    }

    /// The frames from now on are a further camera's.
    pub fn next_camera(&mut self) {
        self.footage.cameras.push(Vec::new());
        (self.sorter, self.running) = (Sorter::new(&self.setup.rig, true), None);
    }

    /// Brings the camera whose frames came last to the first one's clock.
    pub fn align_camera(&mut self, offset_s: Option<f64>) -> Result<(), SyncFailure> {
        self.footage.align(&self.setup, offset_s).inspect_err(|_| {
            self.footage
                .offsets
                .truncate(self.footage.cameras.len() - 2);
            self.footage.cameras.pop();
        })
    }

    /// Takes the frames so far as a walk round the rig at rest.
    pub fn survey(&self) -> Result<Vec<Vec<MarkerPrior>>, SurveyFailure> {
        survey(&self.setup, &self.footage)
    }

    /// Learns from all frames. `final_reading` then gives the first camera's, which must be in order.
    pub fn finish(&mut self) -> Vec<Notice> {
        let whole = self.whole.insert(Whole::learn(&self.setup, &self.footage));
        self.series.fill(Series::default());
        let is_video = self.footage.cameras[0]
            .iter()
            .all(|shot| !shot.is_unrelated);
        let changed = (whole.epochs.len() > 1 && is_video).then_some(Notice::RigChanged);
        whole
            .epochs
            .iter()
            .filter_map(|epoch| leaves_plane(&epoch.adjustment))
            .chain(changed)
            .collect()
    }

    pub fn final_reading(&mut self, index: usize) -> Option<Reading> {
        let (rig, shot) = (&self.setup.rig, self.footage.cameras[0].get(index)?);
        let mut estimates = adjusted(
            shot,
            self.whole.as_mut()?.measure(&self.footage, index),
            &self.setup,
        );
        if rig.motion == Motion::Spatial && self.footage.is_alone(index) {
            for estimate in estimates.iter_mut().filter(|estimate| estimate.is_ok()) {
                *estimate = Err(Gap::OneCamera);
            }
        }
        if self.zeroes.contains(&index) {
            self.series
                .iter_mut()
                .for_each(|series| series.wants_zero = true);
        }
        let of_chains = shot
            .chains
            .iter()
            .flat_map(|chain| chain.markers.as_deref().unwrap_or_default());
        let references: Vec<_> = shot
            .corners
            .iter()
            .map(|(_, marker)| SeenMarker::of(marker, true, &shot.format))
            .collect();
        Some(Reading {
            chains: self
                .series
                .iter_mut()
                .zip(&shot.chains)
                .zip(estimates)
                .map(|((series, chain), estimate)| series.read(chain, estimate, rig, &shot.format))
                .collect(),
            markers: of_chains
                .map(|marker| SeenMarker::of(marker, rig.method == Method::Aruco, &shot.format))
                .chain(references.clone())
                .collect(),
            references,
            notices: Vec::new(),
        })
    }

    pub fn findings(&self) -> Findings {
        let of_whole = self
            .whole
            .as_ref()
            .and_then(|whole| whole.epochs.first())
            .map(|epoch| (&epoch.adjustment, &epoch.keyframes[..]));
        let of_running = self
            .running
            .as_ref()
            .and_then(|running| Some((running.adjustment.as_ref()?, running.keyframes())));
        Findings {
            budgets_deg: self.series.iter().map(Series::budget_deg).collect(),
            base_bearings_deg: self
                .setup
                .rig
                .chains
                .iter()
                .map(|chain| chain.base_bearing_deg)
                .collect(),
            rig: of_whole.or(of_running).map(|(adjustment, keyframes)| {
                adjustment.findings(keyframes, &self.footage.offsets)
            }),
        }
    }
}

fn leaves_plane(adjustment: &Adjustment) -> Option<Notice> {
    let is_planar = adjustment.layout.setup.rig.motion == Motion::Planar;
    (is_planar && adjustment.noise > MOST_NOISE && adjustment.deformation > OUT_OF_PLANE)
        .then_some(Notice::LeavesPlane)
}

/// A chain's estimate from its plane alone.
fn as_perfect(
    shot: &Shot,
    chain: usize,
    plane: &Plane,
    Setup { rig, .. }: &Setup,
) -> Result<Estimate, Gap> {
    let markers = shot.chains[chain]
        .markers
        .as_ref()
        .map_err(|cause| Gap::Roles {
            cause: cause.clone(),
        })?;
    if plane.is_outdated {
        return Err(Gap::CameraMoved);
    }
    if plane.fit.is_none() && shot.chains[chain].plane == PlaneKind::Markers {
        return Err(Gap::Misfit);
    }
    Ok(unadjusted::estimate(
        markers,
        plane,
        rig,
        shot.format.focal_px(),
    ))
}

/// Each chain's estimate from the rig model. Round spots without a reference give it no start.
fn adjusted(shot: &Shot, measured: Option<Measured>, setup: &Setup) -> Vec<Result<Estimate, Gap>> {
    let mut found = measured
        .map(|measured| measured.chains)
        .unwrap_or_default()
        .into_iter();
    let estimate = |chain: usize| match found.next().flatten() {
        Some(estimate) => estimate,
        None if shot.chains[chain].markers.is_ok() && shot.chains[chain].to_plane.is_some() => {
            Err(Gap::Misfit)
        }
        None => as_perfect(shot, chain, &Plane::UNCORRECTED, setup),
    };
    (0..shot.chains.len()).map(estimate).collect()
}
