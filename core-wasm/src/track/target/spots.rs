//! White spots on black, round or square, which have no code.

use serde::Deserialize;
use tsify::Tsify;

use super::markers::Dictionary;
use super::{Action, Followed, Follower, Kind};
use crate::detect::family::Family;
use crate::refine::pattern::Pattern;
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::{Finder, Found, chain_among};
use crate::track::observation::Trust;
use crate::track::roles::Roles;

/// A disc shows no perspective and no turn.
static DISC: Trust = Trust {
    shows_direction: false,
    shows_plane: false,
    extra_sigmas: [0.03; 2],
};
/// A square spot's size swells with the exposure.
static SQUARE: Trust = Trust {
    shows_direction: false,
    shows_plane: true,
    extra_sigmas: [0.001, 0.0],
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum SpotShape {
    Round,
    Square,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
pub struct Spots {
    pub shape: SpotShape,
    pub count: usize,
}

impl Kind for Spots {
    fn point_count(&self) -> usize {
        self.count
    }

    fn follower(&self, dictionary: &Dictionary, _: Option<f64>) -> Box<dyn Follower> {
        let round = self.shape == SpotShape::Round;
        let trust = if round { &DISC } else { &SQUARE };
        Box::new(SpotFollower {
            // Spots are white where markers are black.
            finder: Finder::new(Family::Spots { round }, !dictionary.inverted, trust),
            roles: Roles::new(vec![None; self.count], None),
            in_chain: 0,
        })
    }

    fn pattern(&self, _: usize, _: &Dictionary) -> Option<Pattern> {
        Some(Pattern::spot(self.shape == SpotShape::Round))
    }
}

struct SpotFollower {
    finder: Finder,
    roles: Roles,
    /// How many spots the last frame's chain had. While there is none, every frame is searched.
    in_chain: usize,
}

impl Follower for SpotFollower {
    fn follow(&mut self, capture: &Capture, markers: &[Found]) -> Result<Followed, OutOfMemory> {
        let mut spots = self.finder.find(capture, vec![0; self.in_chain])?;
        // A marker's lone white cell is a perfect square spot.
        for shape in markers.iter().filter_map(|marker| marker.observation.shape) {
            spots.retain(|spot| !shape.placement.covers(spot.region.center));
        }
        let points = chain_among(&spots, &mut self.roles, capture);
        self.in_chain = points.as_ref().map_or(0, |points| points.len());
        Ok(Followed {
            points,
            candidates: spots.iter().map(|spot| spot.marker).collect(),
            centerline: None,
        })
    }

    fn act(&mut self, action: Action) {
        if action == Action::NewSearch {
            self.finder.forget();
            self.roles.restart();
        } else if action == Action::NextVertex {
            self.roles.next_vertex();
        }
    }
}
