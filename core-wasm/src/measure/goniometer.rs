//! Joins the three stages: for each frame as it comes, and for all of them once the input has ended.

use std::rc::Rc;

use nalgebra::Vector2;
use serde::Deserialize;
use tsify::Tsify;

use super::fit::clip::{Clip, Spool};
use super::fit::footage::Footage;
use super::fit::running::Running;
use super::fit::whole::Whole;
use super::follow::RigFollower;
use super::frame::Frame;
use super::read::continuity::HingeMemory;
use super::read::findings::{Findings, RigFindings};
use super::read::{Reader, notice_of, unadjusted};
use super::reading::{Notice, Reading};
use super::rig::{Perspective, Rig};
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::Found;
use crate::track::observation::Observation;
use crate::track::target::markers::MarkerFinder;
use crate::track::target::{Action, Kind};

/// A live budget is the mean of about the last 30 readings.
const LIVE_MEMORY: f64 = 1.0 - 1.0 / 30.0;
/// What a provisional model finds wrong, the final one may not.
const OF_A_MODEL: [Notice; 3] = [
    Notice::LeavesPlane,
    Notice::RigChanged,
    Notice::ObliqueHinge,
];

/// Which frames the model is fitted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Adjust {
    /// None.
    Off,
    /// Those so far.
    Running,
    /// All. Until they are known, the readings are provisional, and those of `Off`,
    Whole,
    /// or those of `Running`, for someone who watches.
    WholeWithPreview,
}

/// Reads one camera's frames as they come.
pub struct Goniometer {
    rig: Rig,
    finder: MarkerFinder,
    was_complete: bool,
    follower: RigFollower,
    running: Option<Running>,
    /// Whether its readings yield to the `FinalReadings` of its footage.
    pub is_provisional: bool,
    /// The frames for those.
    kept: Clip,
    reader: Reader,
    /// The frame that gave the zero, while the hinges are taken to turn in a plane.
    planar_zero: Option<Rc<Frame>>,
}

impl Goniometer {
    /// `None` unless the rig's dictionary is one. `spool` takes the frames, if they must be kept.
    pub fn new(rig: Rig, adjust: Adjust, spool: Rc<dyn Spool>) -> Option<Self> {
        // A plane that is clicked, taken by hand or never, is the user's word against the model's.
        let adjust = if rig.perspective == Perspective::Auto && rig.reference_points.is_none() {
            adjust
        } else {
            Adjust::Off
        };
        // Chains that have an id in common share that marker.
        let mut ids = Vec::new();
        for chain in &rig.chains {
            let mut own = chain.target.marker_ids().to_vec();
            own.retain(|id| !ids.contains(id));
            ids.append(&mut own);
        }
        Some(Self {
            finder: MarkerFinder::new(&rig.dictionary, ids, rig.reference_ids)?,
            was_complete: false,
            follower: RigFollower::new(&rig, adjust != Adjust::Off),
            running: matches!(adjust, Adjust::Running | Adjust::WholeWithPreview)
                .then(Running::default),
            is_provisional: matches!(adjust, Adjust::Whole | Adjust::WholeWithPreview),
            kept: Clip::new(spool),
            reader: Reader::new(&rig),
            planar_zero: None,
            rig,
        })
    }

    pub fn read(&mut self, capture: &Capture) -> Result<Reading, OutOfMemory> {
        if !self.rig.has_patterns() && self.rig.reference_points.is_some() {
            return self.read_with(capture, &[]);
        }
        let found = self.finder.find(capture, self.was_complete)?;
        // A reference shows for itself whether the camera moves.
        let is_needed = self.is_provisional && self.reader.has_reference != Some(true);
        self.follower.camera_moves = is_needed.then(|| self.finder.camera_moves()).flatten();
        self.read_with(capture, &found)
    }

    /// `found` are the capture's coded markers.
    pub(super) fn read_with(
        &mut self,
        capture: &Capture,
        found: &[Found],
    ) -> Result<Reading, OutOfMemory> {
        let fresh = self.follower.follow(&self.rig, capture, found)?;
        for (chain, follower) in self.rig.chains.iter_mut().zip(&self.follower.followers) {
            let seen = follower.base_bearing().map(f64::to_degrees);
            chain.base_bearing_deg = chain.base_bearing_deg.or(seen);
        }
        let (rig, frame, mut notices) = (&self.rig, Rc::new(fresh.frame), fresh.notices);
        self.was_complete = frame.chains.iter().all(|chain| chain.markers.is_ok());
        let mut chains = if let Some(running) = &mut self.running {
            let measured = running.measure(rig, &frame, &mut notices);
            notices.extend(running.mature().and_then(notice_of));
            if running.hinge_axes.is_empty() {
                let awaits_zero = self.reader.hinges().any(|hinge| hinge.zero.is_none());
                if frame.sets_zero || awaits_zero || !frame.resumes.is_empty() {
                    self.planar_zero = Some(Rc::clone(&frame));
                }
            } else if let Some(zero) = self.planar_zero.take() {
                // About the new axis, the same pose has another angle.
                self.reader
                    .read_adjusted(rig, &zero, running.measure_again(&zero));
            }
            self.reader.fade(LIVE_MEMORY);
            self.reader.read_adjusted(rig, &frame, measured)
        } else {
            let estimate = |chain| unadjusted::estimate(rig, &frame, chain, &fresh.planes[chain]);
            self.reader.read(rig, &frame, estimate)
        };
        // A frame without a reading may still have a plane, for the rectified view.
        for (chain, plane) in chains.iter_mut().zip(&fresh.planes) {
            let fitted = unadjusted::to_reported_plane(plane, rig);
            chain.to_plane = chain.to_plane.or(fitted.map(|map| map.0));
        }
        let of_reader = std::mem::take(&mut self.reader.notices);
        if self.is_provisional {
            self.kept.push(&frame);
            notices.retain(|notice| !OF_A_MODEL.contains(notice));
        } else {
            notices.extend(of_reader);
        }
        Ok(Reading {
            chains,
            references: fresh.references,
            markers: fresh.markers,
            notices,
        })
    }

    /// Refits between frames, so that the next frame does not wait for it.
    pub fn refit(&mut self) {
        self.running.iter_mut().for_each(Running::refit);
    }

    pub fn act(&mut self, action: Action) {
        self.follower.act(action);
        if action == Action::NewSearch {
            self.finder.forget();
        } else if action == Action::TakePlane {
            self.running.iter_mut().for_each(Running::start_afresh);
        }
    }

    /// Says where a chain is in the next frame, as x and y in turn.
    pub fn correct(&mut self, chain: usize, clicks: &[f64]) {
        let clicks = clicks.chunks_exact(2).map(Vector2::from_row_slice);
        self.follower.corrections.push((chain, clicks.collect()));
    }

    /// For each chain, what a recording that begins with the next frame must keep.
    pub fn hinges(&mut self) -> Vec<HingeMemory> {
        let memory = |hinge: &mut HingeMemory| HingeMemory {
            zero: hinge.zero.filter(|_| !self.follower.sets_zero),
            ..*hinge
        };
        self.reader.hinges().map(memory).collect()
    }

    /// Goes on from what `hinges` gave, with the next frame. That holds any zero that was asked for.
    pub fn resume(&mut self, hinges: Vec<Option<HingeMemory>>) {
        let axes: Vec<_> = hinges.iter().map(|hinge| hinge.as_ref()?.axis).collect();
        if let Some(running) = &mut self.running
            && axes.iter().all(Option::is_some)
        {
            running.hinge_axes = axes;
        }
        for (own, hinge) in self.reader.hinges().zip(&hinges) {
            *own = hinge.unwrap_or(*own);
        }
        (self.follower.resumes, self.follower.sets_zero) = (hinges.into(), false);
    }

    /// Hands over the frames that were kept so far.
    pub fn take_footage(&mut self) -> Footage {
        Footage {
            rig: self.rig.clone(),
            clips: vec![self.kept.take()],
        }
    }

    pub fn findings(&self) -> Findings {
        let fitted = self.running.as_ref().and_then(Running::fitted);
        let found = fitted.map(|(model, keyframes)| RigFindings::new(model, keyframes, &[]));
        self.reader.findings(&self.rig, found)
    }
}

/// The reading of each of the first camera's frames, under a fit to the whole footage.
pub struct FinalReadings {
    whole: Whole,
    reader: Reader,
    count: usize,
}

impl FinalReadings {
    pub fn new(footage: Footage) -> Self {
        let mut reader = Reader::new(&footage.rig);
        reader.has_reference = Some(footage.frames().iter().any(|frame| frame.has_reference));
        Self {
            reader,
            whole: Whole::fit(footage),
            count: 0,
        }
    }

    pub fn notices(&self) -> Vec<Notice> {
        let Whole { footage, fits, .. } = &self.whole;
        let is_video = footage.frames().iter().all(|frame| !frame.is_unrelated);
        let changed = (fits.len() > 1 && is_video).then_some(Notice::RigChanged);
        fits.iter()
            .filter_map(|fitted| notice_of(&fitted.model))
            .chain(changed)
            .collect()
    }

    /// The budgets are those of the readings so far.
    pub fn findings(&self) -> Findings {
        let Whole { footage, fits, .. } = &self.whole;
        let found = fits
            .first()
            .map(|fitted| RigFindings::new(&fitted.model, &fitted.keyframes, &footage.clips));
        self.reader.findings(&footage.rig, found)
    }
}

impl Iterator for FinalReadings {
    type Item = Reading;

    fn next(&mut self) -> Option<Reading> {
        let footage = &self.whole.footage;
        let frame = (self.count < footage.frames().len()).then(|| footage.frame(self.count))?;
        let measured = self.whole.measure(self.count);
        self.count += 1;
        let to_marker = |(_, seen): (_, &Observation)| seen.to_marker(&frame.format);
        let markers: Vec<_> = frame.markers().map(to_marker).collect();
        let rig = &self.whole.footage.rig;
        Some(Reading {
            chains: self.reader.read_adjusted(rig, &frame, measured),
            references: markers[markers.len() - frame.corners.len()..].to_vec(),
            markers,
            notices: std::mem::take(&mut self.reader.notices),
        })
    }
}
