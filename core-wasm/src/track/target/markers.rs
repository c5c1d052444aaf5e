//! Coded markers. One finder looks for all of a camera's, the reference's among them.

use serde::Deserialize;
use tsify::Tsify;

use super::{Action, Followed, Follower, Kind};
use crate::detect::{codebook::Codebook, family::Family};
use crate::refine::pattern::Pattern;
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::{Finder, Found, chain_among};
use crate::track::observation::Trust;
use crate::track::roles::Roles;

/// A reference that has been away for so many frames is looked for only once in as many. In between,
/// the search for a coded chain's spares finds it, if it is in plain view.
const REFERENCE_PATIENCE: u32 = 32;

pub static CODED: Trust = Trust {
    shows_direction: true,
    shows_plane: true,
    extra_sigmas: [0.0; 2],
};

/// The codes of a rig's markers, and how its prints appear.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Dictionary {
    pub bits: usize,
    #[tsify(type = "Iterable<bigint>")]
    pub codes: Vec<u64>,
    pub min_distance: u32,
    pub inverted: bool,
    pub mirrored: bool,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
pub struct Markers {
    /// Base first.
    pub ids: Vec<usize>,
}

impl Kind for Markers {
    fn point_count(&self) -> usize {
        self.ids.len()
    }

    fn follower(&self, _: &Dictionary, base_bearing: Option<f64>) -> Box<dyn Follower> {
        let ids = self.ids.iter().copied().map(Some).collect();
        Box::new(Roles::new(ids, base_bearing))
    }

    fn pattern(&self, role: usize, dictionary: &Dictionary) -> Option<Pattern> {
        let code = *dictionary.codes.get(self.ids[role])?;
        Some(Pattern::coded(dictionary.bits, code))
    }

    fn marker_ids(&self) -> &[usize] {
        &self.ids
    }
}

impl Follower for Roles {
    fn follow(&mut self, capture: &Capture, markers: &[Found]) -> Result<Followed, OutOfMemory> {
        Ok(Followed {
            points: chain_among(markers, self, capture),
            candidates: Vec::new(),
            centerline: None,
        })
    }

    fn act(&mut self, action: Action) {
        if action == Action::NewSearch {
            self.restart();
        }
    }

    fn base_bearing(&self) -> Option<f64> {
        self.base_bearing
    }
}

pub struct MarkerFinder {
    finder: Finder,
    of_chains: Vec<usize>,
    of_reference: [usize; 4],
    /// Whether the last frame had each of the chains' ids as often as the rig has.
    had_enough: bool,
    frames_without_reference: u32,
    /// Whether no chain has a coded marker, and none has been seen either.
    is_idle: bool,
}

impl MarkerFinder {
    /// `None` unless the dictionary is one.
    pub fn new(
        dictionary: &Dictionary,
        of_chains: Vec<usize>,
        of_reference: [usize; 4],
    ) -> Option<Self> {
        let book = Codebook::new(dictionary.bits, &dictionary.codes, dictionary.min_distance)?;
        let mirrored = dictionary.mirrored;
        let family = Family::Markers { book, mirrored };
        Some(Self {
            finder: Finder::new(family, dictionary.inverted, &CODED),
            is_idle: of_chains.is_empty(),
            of_chains,
            of_reference,
            had_enough: false,
            frames_without_reference: 0,
        })
    }

    pub fn forget(&mut self) {
        self.finder.forget();
        self.frames_without_reference = 0;
    }

    /// As for `Finder`; `None` while few frames are looked at.
    pub fn camera_moves(&mut self) -> Option<u32> {
        (!self.is_idle).then(|| self.finder.camera_moves())
    }

    /// `was_complete` is whether every chain was whole in the last frame.
    pub fn find(
        &mut self,
        capture: &Capture,
        was_complete: bool,
    ) -> Result<Vec<Found>, OutOfMemory> {
        let all = [&self.of_chains[..], &self.of_reference].concat();
        let away = self.frames_without_reference;
        self.frames_without_reference = away.wrapping_add(1);
        let is_awaited = away < REFERENCE_PATIENCE && !self.is_idle;
        let mut expected = self.of_chains.clone();
        if is_awaited || away.is_multiple_of(REFERENCE_PATIENCE) || capture.is_unrelated {
            expected.extend(self.of_reference);
        } else if self.is_idle {
            return Ok(Vec::new());
        }
        // A spare makes up the count, and would keep the tracker from looking for the hidden marker.
        if !was_complete && self.had_enough {
            expected.extend(&self.of_chains);
        }
        let found = self.finder.find(capture, expected)?;
        let is_reference = |id: usize| self.of_reference.contains(&id);
        if found.iter().filter_map(|of| of.region.id).any(is_reference) {
            self.frames_without_reference = 0;
        }
        self.is_idle &= found.is_empty();
        self.had_enough = self.of_chains.iter().all(|&id| {
            let seen = found.iter().filter(|found| found.region.id == Some(id));
            seen.count() >= all.iter().filter(|&&other| other == id).count()
        });
        Ok(found)
    }
}
