//! Which unknowns a rig has, where they stand in the shared vector, and what is expected of them.
//!
//! The world is in millimetres, with the reference in z = 0 and its middle at the origin. Where no
//! size is known, its scale comes from an assumed one, on which only the tolerances depend.

mod camera;
mod chain;
mod reference;

use std::ops::Range;

use nalgebra::{Matrix2, Vector2, Vector3};

use super::links::Link;
use super::mark::{Instant, WrapBasis};
use super::priors::{self, Priors};
use crate::measure::outline::{Outline, magnification};
use crate::measure::plane::fit::InPlane;
use crate::measure::rig::{Motion, Rig};
use crate::measure::shot::Shot;
use crate::refine::pattern::Pattern;
pub use camera::CameraUnknowns;
use camera::camera_unknowns;

/// The middle of the sizes that are printed for actuators.
pub const ASSUMED_MARKER_MM: f64 = 15.0;
/// So wide as to say nothing.
const FREE_LOG_SIZE: f64 = 0.3;
const FREE_TURN: f64 = 4.0;
const FREE_MM: f64 = 30.0;

/// What the model is built from.
#[derive(Clone)]
pub struct Setup {
    pub rig: Rig,
    /// One for each of the chains' markers.
    pub patterns: Vec<Pattern>,
    /// Whether the rig is at rest and the camera walks round it.
    pub is_survey: bool,
}

pub struct ChainUnknowns {
    pub markers: Range<usize>,
    /// The plane's tilt about x and y, and its distance from the reference; `None` in space.
    pub plane: Option<usize>,
    /// The point of the reference's plane about which it tilts, and from which its poses count.
    pub pivot: Vector3<f64>,
    pub is_seen: bool,
}

pub struct MarkerUnknowns {
    /// `None` for the reference's.
    pub chain: Option<usize>,
    /// The logarithm of the half side that it has in common with its like.
    pub common_size: usize,
    /// The logarithm of its size over that; then its stretch and its shear.
    pub size: usize,
    /// Its height, and its lean about x and y; `None` where it has a full pose.
    pub mount: Option<usize>,
    /// Its x, y and turn, where those are the same in every frame.
    pub place: Option<usize>,
    /// The three coefficients of its sag.
    pub wrap: Option<(usize, WrapBasis)>,
}

impl MarkerUnknowns {
    /// The quadratic form of its sag, in half sides.
    pub fn sag(&self, values: &[f64]) -> Option<Matrix2<f64>> {
        let [uu, uv, vv] = self
            .wrap
            .as_ref()
            .map(|(at, _)| [0, 1, 2].map(|i| values[at + i]))?;
        Some(Matrix2::new(uu, uv / 2.0, uv / 2.0, vv))
    }
}

pub struct ReferenceUnknowns {
    pub stretch: usize,
    /// The length of the planes' unit, and the reference's middle in that unit.
    pub unit_mm: f64,
    pub middle: Vector2<f64>,
    pub sense: f64,
}

pub struct Layout {
    pub setup: Setup,
    pub priors: Priors,
    pub cameras: Vec<CameraUnknowns>,
    pub chains: Vec<ChainUnknowns>,
    /// Every chain's, and then the reference's if that has been seen.
    pub markers: Vec<MarkerUnknowns>,
    /// Of chains whose depths one camera must find.
    pub links: Vec<Link>,
    pub reference: Option<ReferenceUnknowns>,
    /// The stretch and the shear that every marker has.
    pub print_skew: usize,
}

/// The groups that chains have in common with each other and with the reference.
#[derive(Clone, Copy)]
struct Common {
    skew: usize,
    printed_size: usize,
}

impl Layout {
    /// The first camera's shots give each unknown its starting value.
    pub fn new(setup: &Setup, instants: &[&Instant]) -> Self {
        let mut priors = Priors::default();
        let format_of = |camera: usize| {
            instants
                .iter()
                .flat_map(|instant| instant.iter())
                .find(|exposure| exposure.camera == camera)
                .map(|exposure| exposure.shot.format)
        };
        let cameras = (0..)
            .map_while(|camera| Some(camera_unknowns(&mut priors, format_of(camera)?, camera > 0)))
            .collect();
        let print_skew = priors.add_alone(priors::PRINT_SKEW, &[0.0; 2], 1.0);
        let mut layout = Self {
            print_skew,
            setup: setup.clone(),
            priors,
            cameras,
            chains: Vec::new(),
            markers: Vec::new(),
            links: Vec::new(),
            reference: None,
        };
        let shots: Vec<&Shot> = instants
            .iter()
            .flat_map(|instant| instant.iter())
            .filter(|exposure| exposure.camera == 0)
            .map(|exposure| &exposure.shot)
            .collect();
        let placed: Vec<&Shot> = shots
            .iter()
            .copied()
            .filter(|shot| !shot.corners.is_empty())
            .collect();
        let common = Common {
            skew: layout.priors.group(priors::SKEW),
            printed_size: layout
                .priors
                .group(if layout.is_monocular() && placed.is_empty() {
                    priors::ONE_PRINTED_SIZE
                } else {
                    priors::PRINTED_SIZE
                }),
        };
        layout.reference = placed.first().map(|shot| layout.reference_unknowns(shot));
        for (index, chain) in setup.rig.chains.iter().enumerate() {
            let has_chain = |shot: &&&Shot| shot.chains[index].markers.is_ok();
            layout.add_chain(
                chain,
                placed
                    .iter()
                    .find(has_chain)
                    .or(shots.iter().find(has_chain))
                    .copied(),
                common,
            );
        }
        if layout.reference.is_some() {
            layout.add_reference_markers(&placed, common);
        }
        layout
    }

    /// How many of `markers` are the chains'.
    pub fn chain_markers(&self) -> usize {
        self.chains.last().map_or(0, |chain| chain.markers.end)
    }

    /// The unknowns of each moving marker's pose: x, y and turn, or a shift and a rotation.
    pub fn pose_axes(&self) -> &'static [usize] {
        match self.setup.rig.motion {
            _ if self.setup.is_survey => &[],
            Motion::Planar => &[0, 1, 5],
            Motion::Spatial => &[0, 1, 2, 3, 4, 5],
        }
    }

    /// Whether one camera must find depths, from the markers' sizes.
    pub fn is_monocular(&self) -> bool {
        self.pose_axes().contains(&2) && self.cameras.len() == 1
    }

    fn marker_mm(&self) -> f64 {
        self.setup.rig.marker_size_mm.unwrap_or(ASSUMED_MARKER_MM)
    }
}

/// A whole chain's markers in the plane that the shot has for it.
pub fn in_plane(shot: &Shot, chain: usize) -> Option<Vec<InPlane>> {
    let (markers, to_plane) = (
        shot.chains[chain].markers.as_ref().ok()?,
        shot.chains[chain].to_plane?,
    );
    Some(
        markers
            .iter()
            .map(|marker: &Outline| InPlane::of(&to_plane, marker))
            .collect(),
    )
}

pub fn median_half_side(markers: &[InPlane]) -> f64 {
    crate::measure::median(markers.iter().map(|seen| magnification(&seen.shape)))
}
