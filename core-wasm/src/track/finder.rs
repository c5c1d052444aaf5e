//! Runs a `Tracker` on one camera's captures, and gives what it finds as observations.

use super::Tracker;
use super::backdrop::Backdrop;
use super::capture::{Capture, OutOfMemory};
use super::observation::{Marker, Observation, Trust};
use super::roles::{Region, RoleGap, Roles};
use crate::detect::family::Family;

/// A spare must be seen together with the marker that it could pass for, so the whole frame is
/// searched sooner, in seconds, than a hand can put one down and hide the other.
const SEARCH_INTERVAL_S: f64 = 0.15;

/// A printed pattern in one frame: for geometry, for `Roles`, and for the user.
#[derive(Clone, Copy)]
pub struct Found {
    pub observation: Observation,
    pub region: Region,
    pub marker: Marker,
}

pub struct Finder {
    tracker: Tracker,
    trust: &'static Trust,
    last_time: f64,
    searched_at: f64,
    backdrop: Backdrop,
}

impl Finder {
    pub fn new(family: Family, inverted: bool, trust: &'static Trust) -> Self {
        Self {
            tracker: Tracker::new(family, inverted, None),
            trust,
            last_time: f64::NAN,
            searched_at: f64::MIN,
            backdrop: Backdrop::default(),
        }
    }

    pub fn forget(&mut self) {
        self.tracker.forget();
    }

    /// How often the camera has been seen to move. Only the frames that are due for a search are
    /// looked at, so that no more pixels are fetched.
    pub fn camera_moves(&mut self) -> u32 {
        if self.searched_at.total_cmp(&self.last_time).is_eq() {
            self.backdrop.watch(&mut self.tracker.frame);
        }
        self.backdrop.camera_moves
    }

    /// `expected` is as for `Tracker`.
    pub fn find(
        &mut self,
        capture: &Capture,
        expected: Vec<usize>,
    ) -> Result<Vec<Found>, OutOfMemory> {
        let (tracker, optics) = (&mut self.tracker, capture.format.optics);
        if std::mem::replace(&mut tracker.fitter.lens, optics) != optics || capture.is_unrelated {
            tracker.forget();
        }
        (capture.load)(&mut tracker.frame)?;
        if (capture.time - self.searched_at).abs() >= SEARCH_INTERVAL_S {
            self.searched_at = capture.time;
            tracker.search_soon();
        }
        tracker.expected = expected;
        tracker.advance(capture.time - std::mem::replace(&mut self.last_time, capture.time));
        let found = tracker.seen.iter().map(|track| {
            let id = tracker.family.code_id(track.detection.id);
            let fit = &track.detection.fit;
            Found {
                observation: Observation::of_fit(id, track.number, fit, self.trust),
                region: Region {
                    id,
                    track: track.number,
                    center: fit.model.placement.center(),
                    shape: fit.model.placement.shape(),
                    contrast: fit.model.appearance.contrast[0].into(),
                },
                marker: Marker::of_fit(id, fit, optics.as_ref()),
            }
        });
        Ok(found.collect())
    }
}

/// The chain among what was found, base first.
pub fn chain_among(
    found: &[Found],
    roles: &mut Roles,
    capture: &Capture,
) -> Result<Box<[Observation]>, RoleGap> {
    let regions: Vec<Region> = found.iter().map(|found| found.region).collect();
    let indices = roles.assign(&regions, capture.time, capture.is_unrelated)?;
    Ok(indices.into_iter().map(|i| found[i].observation).collect())
}
