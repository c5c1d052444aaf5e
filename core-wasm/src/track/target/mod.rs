//! What a chain is marked with. Nothing after this folder asks which kind it was.
//!
//! A new kind is a file that implements `Kind` and `Follower`, and a line in `Target`.

#[cfg(test)]
pub mod centers;
pub mod dots;
pub mod markers;
pub mod outline;
pub mod points;
pub mod spots;

use enum_dispatch::enum_dispatch;
use nalgebra::{Matrix2, Vector2};
use serde::Deserialize;
use tsify::Tsify;

use super::capture::{Capture, Format, OutOfMemory};
use super::finder::Found;
use super::linkage::all_of;
use super::observation::{Centerline, Marker, Observation};
use super::roles::RoleGap;
use crate::refine::pattern::Pattern;
use markers::Dictionary;

#[enum_dispatch(Kind)]
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Target {
    Markers(markers::Markers),
    Spots(spots::Spots),
    Dots(dots::Dots),
    Points(points::Points),
    Outline(outline::Outline),
    #[cfg(test)]
    Centers(centers::Centers),
}

#[enum_dispatch]
pub trait Kind {
    /// How many points the chain has.
    fn point_count(&self) -> usize;

    /// For one camera. `base_bearing` is as for `Roles`.
    fn follower(&self, dictionary: &Dictionary, base_bearing: Option<f64>) -> Box<dyn Follower>;

    /// What is printed at a point, whose observations then have a shape.
    fn pattern(&self, _role: usize, _dictionary: &Dictionary) -> Option<Pattern> {
        None
    }

    /// The coded markers that must be looked for on its behalf.
    fn marker_ids(&self) -> &[usize] {
        &[]
    }
}

/// A key that changes how the frames from now on are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    /// Takes the plane anew, and forgets what was learnt of the reference and the rig.
    TakePlane,
    /// Forgets which point is which.
    NewSearch,
    NextVertex,
    /// Makes each hinge's next reading its zero.
    SetZero,
    /// Frames were left out, in which things may have moved.
    Skip,
}

/// One chain in one frame.
pub struct Followed {
    /// Base first.
    pub points: Result<Box<[Observation]>, RoleGap>,
    /// All that the follower saw besides coded markers, for the user to see.
    pub candidates: Vec<Marker>,
    pub centerline: Option<Centerline>,
}

/// A place in the picture as captured and its covariance, unless the point is hidden.
pub type BarePoint = Option<(Vector2<f64>, Matrix2<f64>)>;

impl Followed {
    fn of_points(points: Result<Vec<BarePoint>, RoleGap>, format: &Format) -> Self {
        let observe = |(role, point): (usize, &BarePoint)| {
            let (place, covariance) = (*point)?;
            let center = format.undistorted(place)?;
            Some(Observation::bare(role as u32, center, covariance))
        };
        let found = points.iter().flatten().enumerate().filter_map(observe);
        Self {
            candidates: found.map(|one| one.to_marker(format)).collect(),
            points: points.and_then(|all| Ok(all_of(all.iter().enumerate().map(observe))?.into())),
            centerline: None,
        }
    }
}

/// Follows one chain through one camera's frames.
pub trait Follower {
    /// `markers` are the frame's coded markers, which are found once for all chains.
    fn follow(&mut self, capture: &Capture, markers: &[Found]) -> Result<Followed, OutOfMemory>;

    fn act(&mut self, _action: Action) {}

    /// The user says where the chain is in the capture that comes next. Clicks on nothing change
    /// nothing, and a code needs none.
    fn correct(&mut self, _capture: &Capture, _clicks: &[Vector2<f64>]) {}

    /// The direction of the base in its neighbour's square, once that has been seen.
    fn base_bearing(&self) -> Option<f64> {
        None
    }
}
