//! Follows what is on the rig from frame to frame, and gives an `Observation` of each point.
//!
//! Each kind of `target` has a follower. Those of printed patterns use the `Tracker`, which decides
//! when the whole frame must be searched, and `roles`, which tells which pattern is which. Dots and
//! clicked points have a `linkage` for that.

mod backdrop;
pub mod capture;
mod explain;
pub mod finder;
mod linkage;
mod motion;
pub mod observation;
mod patch;
mod ranking;
mod recover;
pub mod roles;
pub mod target;

use crate::detect::candidates::{
    Binarization, Candidate, CandidateSearch, OTHER_BINARIZATIONS, USUAL_BINARIZATION,
};
use crate::detect::confirm::{Detection, Prior, Trial};
use crate::detect::family::Family;
use crate::geometry::camera::Camera;
use crate::image::pyramid::Pyramid;
use crate::refine::fit::{Fit, Fitter};
use crate::refine::occlusion::Mask;
use crate::refine::rejection::Rejection;
use crate::refine::rest::Rest;
use crate::refine::samples::as_seen;
use motion::Track;
use nalgebra::Vector2;
use observation::Marker;
use patch::Patch;
use ranking::Ranking;

/// While every expected marker is followed, the frame is still searched this often, for others.
const SEARCH_INTERVAL: u32 = 16;
/// Small pictures hold small markers and cost little, so they are searched at every threshold.
const SMALL_PIXELS: usize = 900 * 700;
/// An id that has been away for `SEARCH_INTERVAL` frames is probably not there, and gets the costly
/// attempts only this often.
const RETRY_INTERVAL: u32 = 4;
/// No marker moves further than this many of its sides in a frame and can still be read.
const FARTHEST_JUMP: f64 = 3.0;
/// A marker whose corners have moved less than this in a frame is likely to stay.
const RESTING_PX: f64 = 0.06;
/// So many markers are followed as resting; each takes about 100 kB.
const MOST_RESTS: usize = 64;
/// The most markers reported for one frame, largest first.
pub const MOST_MARKERS: usize = 4096;

pub struct Tracker {
    pub frame: Pyramid,
    /// The ids that should be in view, each as often as it should be. If there are none, every
    /// frame is searched.
    pub expected: Vec<usize>,
    family: Family,
    fitter: Fitter,
    search: CandidateSearch,
    seen: Vec<Track>,
    /// The previous frame's markers that this frame has not yet shown.
    lost: Vec<Track>,
    /// Smeared blobs, each with the known marker nearest to it.
    patches: Vec<(Patch, Fit)>,
    /// Linearised fits, for `Track::rest`.
    rests: Vec<Rest>,
    tracks_begun: u32,
    time: f64,
    size: [usize; 2],
    frames_since_search: u32,
    fruitless_frames: u32,
}

impl Tracker {
    /// `inverted` is for white patterns on black, which spots always are.
    pub fn new(family: Family, inverted: bool, lens: Option<Camera>) -> Self {
        Self {
            frame: Pyramid::default(),
            expected: Vec::new(),
            family,
            fitter: Fitter::new(lens, inverted),
            search: CandidateSearch::default(),
            seen: Vec::new(),
            lost: Vec::new(),
            patches: Vec::new(),
            rests: Vec::new(),
            tracks_begun: 0,
            time: 0.0,
            size: [0; 2],
            frames_since_search: 0,
            fruitless_frames: 0,
        }
    }

    pub fn lens(&self) -> Option<&Camera> {
        self.fitter.lens.as_ref()
    }

    /// Makes the next frame be searched, even if every expected marker is followed.
    pub fn search_soon(&mut self) {
        self.frames_since_search = SEARCH_INTERVAL;
    }

    pub fn forget(&mut self) {
        self.seen.clear();
        self.fruitless_frames = 0;
    }

    pub fn detections(&self) -> impl Iterator<Item = &Detection> {
        self.seen.iter().map(|track| &track.detection)
    }

    /// The markers that `advance` found.
    pub fn markers(&self) -> impl Iterator<Item = Marker> {
        self.detections()
            .map(|found| Marker::of_fit(self.family.code_id(found.id), &found.fit, self.lens()))
    }

    /// Finds the markers in `frame`, which was taken `interval` after the last, in any unit.
    pub fn advance(&mut self, interval: f64) {
        self.time += if interval > 0.0 && interval.is_finite() {
            interval
        } else {
            1.0
        };
        if std::mem::replace(&mut self.size, self.frame.size()) != self.size {
            self.forget();
        }
        if self.size.contains(&0) {
            return;
        }
        self.frame.conversion.invert = self.fitter.inverted;
        self.search.next_frame();
        self.follow();
        self.frames_since_search += 1;
        let complete = !self.expected.is_empty() && self.missing().next().is_none();
        if !complete || self.frames_since_search >= SEARCH_INTERVAL {
            self.search(&USUAL_BINARIZATION);
            self.search_joined();
            let missing = self.missing().next().is_some();
            self.fruitless_frames = if missing && self.lost.is_empty() {
                self.fruitless_frames + 1
            } else {
                0
            };

            let due = self.fruitless_frames < SEARCH_INTERVAL
                || self.fruitless_frames.is_multiple_of(RETRY_INTERVAL);
            let small = self.size[0] * self.size[1] <= SMALL_PIXELS && self.expected.is_empty();
            if small || !self.lost.is_empty() || (missing && due) {
                self.search(&OTHER_BINARIZATIONS);
                self.recover();
            }
            self.frames_since_search = 0;
        }
    }

    /// The expected ids of which too few are seen.
    fn missing(&self) -> impl Iterator<Item = usize> {
        self.expected.iter().enumerate().filter_map(|(i, &id)| {
            let earlier = self.expected[..i].iter().filter(|&&other| other == id);
            let seen = self.detections().filter(|found| found.id == id);
            (seen.count() == earlier.count()).then_some(id)
        })
    }

    fn follow(&mut self) {
        std::mem::swap(&mut self.seen, &mut self.lost);
        self.seen.clear();
        let mut lost = std::mem::take(&mut self.lost);
        // One bit for each of the first markers seen.
        let mut settling = 0u64;
        lost.retain(|track| {
            let id = track.detection.id;
            let resting = track
                .rest
                .and_then(|rest| self.rests[rest].update(&mut self.frame));
            let found = resting
                .map(|fit| Detection { id, fit })
                .or_else(|| self.find_again(track));
            let Some(found) = found.filter(|found| self.is_new(found.center())) else {
                return true;
            };
            let mut next = track.continued(&found, self.time);
            let (before, now) = (&track.detection.fit.model, &found.fit.model);
            if resting.is_some() {
                next.rest = track.rest;
            } else if now.mask == Mask::EMPTY
                // A spot has one edge, so its blur and light must be fitted in every frame.
                && now.pattern.code != 0
                && now.placement.distance_px(&before.placement) < RESTING_PX
            {
                settling |= 1u64.unbounded_shl(self.seen.len() as u32);
            }
            self.seen.push(next);
            false
        });
        self.lost = lost;
        for i in (0..MOST_RESTS).filter(|i| settling >> i & 1 == 1) {
            self.seen[i].rest = self.settle(i);
        }
    }

    /// Linearises the fit of a marker that has been seen, in a place that no other uses.
    fn settle(&mut self, seen: usize) -> Option<usize> {
        let free =
            (0..MOST_RESTS).find(|&rest| self.seen.iter().all(|track| track.rest != Some(rest)))?;
        if free == self.rests.len() {
            self.rests.push(Rest::default());
        }
        let (fit, rest) = (&self.seen[seen].detection.fit, &mut self.rests[free]);
        self.fitter.linearise(&mut self.frame, fit, rest)?;
        Some(free)
    }

    fn find_again(&mut self, track: &Track) -> Option<Detection> {
        let [likeliest, softened] = track.predictions(self.time);
        let Detection { id, fit } = &track.detection;
        let was_covered = fit.model.mask != Mask::EMPTY;
        let mut trial = self.trial(*id, Prior::Followed(fit));

        if was_covered && let Ok(found) = trial.confirm_covered(&likeliest) {
            return Some(found);
        }
        let untried = if was_covered { &softened } else { &likeliest };
        trial
            .confirm(&likeliest)
            .or_else(|_| trial.confirm(&softened))
            .or_else(|_| trial.confirm_covered(untried))
            .ok()
    }

    fn search(&mut self, binarizations: &[Binarization]) {
        for i in self.search.run(&mut self.frame, binarizations) {
            self.try_candidate(i);
        }
    }

    /// Looks for markers that the last search saw only as parts of larger blobs.
    fn search_joined(&mut self) {
        if matches!(self.family, Family::Spots { .. }) {
            return;
        }
        for i in 0..self.search.holes.len() {
            let hole = self.search.holes[i];
            if self.is_free(hole.place())
                && let Some(i) = self.search.cut_loose(&mut self.frame, hole)
            {
                self.try_candidate(i);
            }
        }
    }

    fn try_candidate(&mut self, i: usize) {
        let candidate = self.search.candidates[i];
        if self.seen.len() < MOST_MARKERS && self.is_free(candidate.quad.center().cast()) {
            match self.examine(&candidate) {
                Ok(found) if self.is_new(found.center()) => self.adopt(&found),
                outcome => self.search.candidates[i].rejection = outcome.err(),
            }
        }
    }

    fn examine(&mut self, candidate: &Candidate) -> Result<Detection, Rejection> {
        let (id, mut model) = self
            .family
            .propose(candidate, &mut self.frame, &self.fitter)?;
        // The camera's tone curve and sharpening are the same for all markers, and take a fit a step
        // or two to find. Halving a picture takes the sharpening away.
        if let Some(largest) = self.seen.first().map(|track| &track.detection.fit.model) {
            let is_as_fine = largest.level(&self.frame) == model.level(&self.frame);
            model.appearance.tone = largest.appearance.tone;
            model.appearance.smoothed = largest.appearance.smoothed && is_as_fine;
        }
        let expected = self.missing().find(|&missing| missing == id);
        let mut trial = self.trial(id, expected.map_or(Prior::None, |_| Prior::Expected));
        trial.confirm(&model).or_else(|rejection| {
            // A mask that hides too much says no more than the first fit did.
            trial
                .confirm_covered(&model)
                .map_err(|second| match second {
                    Rejection::Ambiguous => second,
                    _ => rejection,
                })
        })
    }

    fn trial<'a>(&'a mut self, id: usize, prior: Prior<'a>) -> Trial<'a> {
        Trial {
            family: &self.family,
            pyramid: &mut self.frame,
            fitter: &mut self.fitter,
            id,
            prior,
            expected: &self.expected,
        }
    }

    /// Whether no marker has been seen at a pixel of the frame.
    fn is_free(&self, pixel: Vector2<f64>) -> bool {
        !self
            .detections()
            .filter_map(|seen| as_seen(&seen.fit.model.placement, self.lens()))
            .any(|seen| seen.covers(pixel))
    }

    /// The same for an undistorted pixel.
    fn is_new(&self, center: Vector2<f64>) -> bool {
        !self
            .detections()
            .any(|seen| seen.fit.model.placement.covers(center))
    }

    /// A marker found afresh takes over the motion of a lost one of its id close by.
    fn adopt(&mut self, found: &Detection) {
        let reach_px = FARTHEST_JUMP * found.fit.model.placement.side_px();
        let distance = |&i: &usize| (self.lost[i].detection.center() - found.center()).norm();
        let is_near = |i: &usize| self.lost[*i].detection.id == found.id && distance(i) < reach_px;
        let track = if let Some(i) = (0..self.lost.len()).filter(is_near).least_by(distance) {
            self.lost.swap_remove(i).continued(found, self.time)
        } else {
            self.tracks_begun = self.tracks_begun.wrapping_add(1);
            Track::new(found, self.tracks_begun, self.time)
        };
        self.seen.push(track);
    }
}
