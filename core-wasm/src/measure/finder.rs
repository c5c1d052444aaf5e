//! Finds a rig's markers and spots in one camera's frames.

use super::rig::{Method, Rig};
use crate::detect::target::Target;
use crate::geometry::camera::Camera;
use crate::refine::observation::Observation;
use crate::track::Tracker;

/// A spare must be seen together with the marker that it could pass for, so the whole frame is
/// searched sooner, in seconds, than a hand can put one down and hide the other.
const SEARCH_INTERVAL_S: f64 = 0.15;

pub struct Finder {
    pub markers: Tracker,
    pub spots: Option<Tracker>,
    pub found_markers: Vec<Observation>,
    pub found_spots: Vec<Observation>,
    /// The ids of the rig's markers, and those of its chains alone.
    ids: [Vec<usize>; 2],
    last_time: f64,
    searched_at: f64,
}

impl Finder {
    pub fn new(rig: &Rig, markers: Target, inverted: bool, optics: Option<Camera>) -> Self {
        let of_chains = rig
            .chains
            .iter()
            .flat_map(|chain| &chain.ids)
            .filter(|_| rig.method == Method::Aruco);
        let ids = [
            of_chains
                .clone()
                .chain(&rig.reference_ids)
                .copied()
                .collect(),
            of_chains.copied().collect(),
        ];
        // Spots are white on black unless inverted.
        let spots = (rig.method != Method::Aruco).then(|| {
            Tracker::new(
                Target::Spots {
                    round: rig.method == Method::Dots,
                },
                !inverted,
                optics,
            )
        });
        Self {
            markers: Tracker::new(markers, inverted, optics),
            ids,
            spots,
            found_markers: Vec::new(),
            found_spots: Vec::new(),
            last_time: f64::NAN,
            searched_at: f64::MIN,
        }
    }

    pub fn trackers(&mut self) -> impl Iterator<Item = &mut Tracker> {
        std::iter::once(&mut self.markers).chain(&mut self.spots)
    }

    /// Looks at the frame that each tracker has been given. Unless the last frame was `complete`,
    /// it is searched afresh as well as followed.
    pub fn find(&mut self, time: f64, complete: bool) {
        let interval = time - std::mem::replace(&mut self.last_time, time);
        if (time - self.searched_at).abs() >= SEARCH_INTERVAL_S {
            self.searched_at = time;
            self.trackers().for_each(Tracker::search_soon);
        }
        let [all, of_chains] = &self.ids;
        self.markers.expected.clone_from(all);
        // A spare makes up the count, and would keep the tracker from looking for the hidden marker.
        let seen = |id: &usize| {
            self.found_markers
                .iter()
                .filter(|marker| marker.id == *id)
                .count()
        };
        let wanted = |id: &usize| all.iter().filter(|other| *other == id).count();
        if !complete && of_chains.iter().all(|id| seen(id) >= wanted(id)) {
            self.markers.expected.extend(of_chains);
        }
        self.markers.advance(interval);
        self.found_markers.clear();
        self.found_markers.extend(self.markers.observations());
        self.found_spots.clear();
        let Some(spots) = &mut self.spots else { return };
        spots.expected = vec![0; if complete { 3 } else { 0 }];
        spots.advance(interval);
        // A marker's lone white cell is a perfect square spot.
        let is_free = |spot: &Observation| {
            !self
                .found_markers
                .iter()
                .any(|marker| marker.placement.covers(spot.center(), 1.0))
        };
        self.found_spots
            .extend(spots.observations().filter(is_free));
    }
}
