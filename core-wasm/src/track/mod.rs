//! Follows markers from frame to frame, and decides when the whole frame must be searched.

mod motion;
mod patch;
mod recover;

use crate::detect::candidates::{Cut, OTHER_CUTS, Sweep, USUAL_CUTS};
use crate::detect::confirm::{EXPECTED, FOLLOWED, Sighting};
use crate::detect::target::Target;
use crate::geometry::camera::Camera;
use crate::image::pyramid::Pyramid;
use crate::refine::fit::Fitter;
use crate::refine::observation::Observation;
use crate::refine::samples::as_seen;
use motion::Track;
use nalgebra::Vector2;
use patch::Patch;
use recover::Known;

/// While every expected marker is followed, the frame is still searched this often, for others.
const SEARCH_INTERVAL: u32 = 16;
/// Small pictures hold small markers and cost little, so they are searched with every cut.
const SMALL_PIXELS: usize = 900 * 700;
/// The most markers reported for one frame, largest first.
pub const MOST_MARKERS: usize = 4096;

pub struct Tracker {
    pub frame: Pyramid,
    /// The ids that should be in view, each as often as it should be. If there are none, every
    /// frame is searched.
    pub expected: Vec<usize>,
    target: Target,
    fitter: Fitter,
    sweep: Sweep,
    seen: Vec<Track>,
    /// The previous frame's markers that this frame has not yet shown.
    lost: Vec<Track>,
    /// Smeared blobs, each with the known marker nearest to it.
    patches: Vec<(Patch, Known)>,
    tracks_begun: u32,
    time: f64,
    size: [usize; 2],
    frames_since_search: u32,
    fruitless_frames: u32,
}

impl Tracker {
    /// `inverted` is for white patterns on black, which spots always are.
    pub fn new(target: Target, inverted: bool, lens: Option<Camera>) -> Self {
        Self {
            frame: Pyramid::default(),
            expected: Vec::new(),
            target,
            fitter: Fitter::new(lens, inverted),
            sweep: Sweep::default(),
            seen: Vec::new(),
            lost: Vec::new(),
            patches: Vec::new(),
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

    pub fn forget(&mut self) {
        self.seen.clear();
        self.fruitless_frames = 0;
    }

    pub fn sightings(&self) -> impl Iterator<Item = &Sighting> {
        self.seen.iter().map(|track| &track.sighting)
    }

    /// The markers that `advance` found.
    pub fn observations(&self) -> impl Iterator<Item = Observation> {
        self.seen
            .iter()
            .map(|track| Observation::new(track.sighting.id, track.number, &track.sighting.fit))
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
        self.follow();
        self.frames_since_search += 1;
        let complete = !self.expected.is_empty() && self.missing().next().is_none();
        if !complete || self.frames_since_search >= SEARCH_INTERVAL {
            self.sweep.next_frame();
            self.search(&USUAL_CUTS);
            let missing = self.missing().next().is_some();
            self.fruitless_frames = if missing && self.lost.is_empty() {
                self.fruitless_frames + 1
            } else {
                0
            };
            // What stays away is probably not there, and gets the costly attempts less often.
            let due =
                self.fruitless_frames < SEARCH_INTERVAL || self.fruitless_frames.is_multiple_of(4);
            let small = self.size[0] * self.size[1] <= SMALL_PIXELS && self.expected.is_empty();
            if small || !self.lost.is_empty() || (missing && due) {
                self.search(&OTHER_CUTS);
                self.recover();
            }
            self.frames_since_search = 0;
        }
    }

    /// The expected ids of which too few are seen.
    fn missing(&self) -> impl Iterator<Item = usize> {
        self.expected.iter().enumerate().filter_map(|(i, &id)| {
            let rank = self.expected[..i]
                .iter()
                .filter(|&&earlier| earlier == id)
                .count();
            (self
                .sightings()
                .filter(|sighting| sighting.id == id)
                .count()
                == rank)
                .then_some(id)
        })
    }

    fn follow(&mut self) {
        std::mem::swap(&mut self.seen, &mut self.lost);
        self.seen.clear();
        let mut lost = std::mem::take(&mut self.lost);
        lost.retain(|track| {
            let confirm = |(guess, resting)| {
                self.target.confirm(
                    (track.sighting.id, guess),
                    FOLLOWED,
                    resting,
                    &mut self.frame,
                    &mut self.fitter,
                )
            };
            let found = track
                .predictions(self.time)
                .find_map(confirm)
                .filter(|found| self.is_new(found.center()));
            self.seen
                .extend(found.map(|found| track.continued(&found, self.time)));
            found.is_none()
        });
        self.lost = lost;
    }

    fn search(&mut self, cuts: &[Cut]) {
        for i in self.sweep.run(&mut self.frame, cuts) {
            let candidate = self.sweep.candidates[i];
            if self.seen.len() < MOST_MARKERS
                && let Some(proposal) = self
                    .is_free(candidate.quad.center().cast())
                    .then(|| {
                        self.target
                            .propose(&candidate, &mut self.frame, &self.fitter)
                    })
                    .flatten()
                && let Some(found) = self.target.confirm(
                    proposal,
                    self.evidence_for(proposal.0),
                    None,
                    &mut self.frame,
                    &mut self.fitter,
                )
                && self.is_new(found.center())
            {
                self.adopt(&found);
            }
        }
    }

    fn evidence_for(&self, id: usize) -> f32 {
        if self.missing().any(|missing| missing == id) {
            EXPECTED
        } else {
            0.0
        }
    }

    /// Whether no marker has been seen at a pixel of the frame.
    fn is_free(&self, pixel: Vector2<f64>) -> bool {
        !self
            .sightings()
            .filter_map(|seen| as_seen(&seen.fit.guess.placement, self.lens()))
            .any(|seen| seen.covers(pixel, 1.0))
    }

    /// The same for an undistorted pixel.
    fn is_new(&self, center: Vector2<f64>) -> bool {
        !self
            .sightings()
            .any(|seen| seen.fit.guess.placement.covers(center, 1.0))
    }

    /// A marker found afresh takes over the motion of a lost one of its id close by.
    fn adopt(&mut self, found: &Sighting) {
        let placement = &found.fit.guess.placement;
        let distance = |track: &Track| {
            (track.sighting.fit.guess.placement.center() - placement.center()).norm()
        };
        let near = self.lost.iter().enumerate().filter(|(_, track)| {
            track.sighting.id == found.id && distance(track) < 3.0 * placement.side_px()
        });
        let nearest = near
            .min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))
            .map(|(i, _)| i);
        self.seen.push(match nearest {
            Some(i) => self.lost.swap_remove(i).continued(found, self.time),
            None => {
                self.tracks_begun = self.tracks_begun.wrapping_add(1);
                Track::new(found, self.tracks_begun, self.time)
            }
        });
    }
}
