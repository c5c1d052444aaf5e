//! Which unknowns a rig has, their names, and what is expected of them.
//!
//! The world is in millimetres, with the reference in z = 0 and its middle at the origin. Where no
//! size is known, its scale comes from an assumed one, on which only the tolerances depend.

mod camera;
mod chain;
mod reference;

use std::collections::BTreeMap;
use std::ops::Range;

use nalgebra::{Matrix2, Rotation3, Vector2, Vector3};

use super::drift::Drift;
use super::keypoints::{View, WrapBasis};
use super::links::Link;
use super::priors::{self, GroupId, Priors};
use super::values::{Block, Values};
use crate::geometry::pose::Pose;
use crate::measure::frame::Frame;
use crate::measure::plane::fit::{InPlane, median_half_side};
use crate::measure::rig::{Motion, Rig};
pub use camera::CameraUnknowns;

/// The middle of the sizes that are printed for actuators.
const ASSUMED_MARKER_MM: f64 = 15.0;
/// The printed reference's side. It makes a plane of unknown scale about as large as the picture.
pub const USUAL_REFERENCE_MM: f64 = 182.0;
/// So wide as to say nothing.
const FREE_LOG_SIZE: f64 = 0.3;
const FREE_MM: f64 = 30.0;

pub struct ChainUnknowns {
    pub markers: Range<usize>,
    /// `None` in space, and where it is the world's.
    pub plane: Option<PlaneUnknowns>,
    /// The point of the reference's plane about which it tilts, and from which its poses count.
    pub pivot: Vector3<f64>,
    pub is_seen: bool,
    /// The plain bend at which it was first seen.
    pub first_bend: f64,
}

/// A plane of bending, against the reference's.
#[derive(Clone, Copy)]
pub struct PlaneUnknowns {
    /// About x and y.
    pub tilt: Block<2>,
    pub standoff: usize,
}

pub struct MarkerUnknowns {
    /// `None` for the reference's.
    pub chain: Option<usize>,
    /// `None` for a bare point.
    pub print: Option<PrintUnknowns>,
    /// `None` where it has a full pose.
    pub height: Option<usize>,
    /// Where it is the same in every frame.
    pub place: Option<PlaceUnknowns>,
}

/// How a marker is printed and stuck on.
pub struct PrintUnknowns {
    /// The logarithm of the half side that it has in common with its like.
    pub common_size: usize,
    /// The logarithm of its size over that.
    pub size: usize,
    /// Its stretch and its shear.
    pub skew: Block<2>,
    /// About x and y; `None` where it has a full pose.
    pub lean: Option<Block<2>>,
    /// `None` unless it moves with a body in a plane.
    pub drift: Option<Drift>,
    /// The coefficients of u², uv and v² in its sag.
    pub wrap: Option<(Block<3>, WrapBasis)>,
}

impl PrintUnknowns {
    pub fn half_side(&self, values: &Values) -> f64 {
        (values[self.common_size] + values[self.size]).exp()
    }

    /// The quadratic form of its sag, in half sides.
    pub fn sag(&self, values: &Values) -> Matrix2<f64> {
        let [uu, uv, vv] = self.wrap.map_or([0.0; 3], |(wrap, _)| values[wrap]);
        Matrix2::new(uu, uv / 2.0, uv / 2.0, vv)
    }
}

#[derive(Clone, Copy)]
pub struct PlaceUnknowns {
    pub position: Block<2>,
    pub turn: usize,
    /// The reference's, by which a marker of it is moved from its position.
    pub stretch: Option<usize>,
}

pub struct ReferenceUnknowns {
    /// The length of the planes' unit, and the reference's middle in that unit.
    pub unit_mm: f64,
    pub middle: Vector2<f64>,
    pub sense: f64,
}

pub struct Layout {
    pub rig: Rig,
    pub priors: Priors,
    /// Those that were seen, by their number.
    pub cameras: BTreeMap<usize, CameraUnknowns>,
    has_one_camera: bool,
    pub chains: Vec<ChainUnknowns>,
    /// Every chain's, and then the reference's if that has been seen.
    pub markers: Vec<MarkerUnknowns>,
    /// Of chains whose depths one camera must find.
    pub links: Vec<Link>,
    pub reference: Option<ReferenceUnknowns>,
}

/// The groups that chains have in common with each other and with the reference.
#[derive(Clone, Copy)]
struct Common {
    skew: GroupId,
    printed_size: GroupId,
}

impl Layout {
    /// With unknowns for all that the views show. The first camera's give the starting values.
    pub fn new(rig: &Rig, views: &[&View]) -> Self {
        let mut layout = Self {
            rig: rig.clone(),
            priors: Priors::default(),
            cameras: BTreeMap::new(),
            has_one_camera: views.iter().all(|view| view.camera == views[0].camera),
            chains: Vec::new(),
            markers: Vec::new(),
            links: Vec::new(),
            reference: None,
        };
        let of_first_camera = views.iter().filter(|view| view.camera == 0);
        let frames = of_first_camera.map(|view| &*view.frame);
        let placed: Vec<&Frame> = frames.clone().filter(|seen| seen.has_reference()).collect();
        let sizes = if layout.is_monocular() && placed.is_empty() {
            priors::ONE_PRINTED_SIZE
        } else {
            priors::PRINTED_SIZE
        };
        let common = Common {
            skew: layout.priors.group(priors::SKEW),
            printed_size: layout.priors.group(sizes),
        };
        layout.reference = placed.first().map(|frame| layout.reference_unknowns(frame));
        for chain in 0..rig.chains.len() {
            let mut best_first = placed.iter().copied().chain(frames.clone());
            let frame = best_first.find(|frame| frame.chains[chain].is_usable());
            layout.add_chain(frame, common);
        }
        layout.add_reference_markers(&placed, common);
        // Last, since they bear on all the others: the solver can then take each chain on its own.
        for view in views {
            let unknowns = || CameraUnknowns::new(&mut layout.priors, view);
            layout.cameras.entry(view.camera).or_insert_with(unknowns);
        }
        layout
    }

    /// Whether it has unknowns for all that a view shows.
    pub fn covers(&self, view: &View) -> bool {
        let frame = &view.frame;
        let is_same_way = |reference: &ReferenceUnknowns| reference.sense * frame.sense > 0.0;
        let mut chains = frame.chains.iter().zip(&self.chains);
        self.cameras
            .get(&view.camera)
            .is_some_and(|camera| camera.format == frame.format)
            && (!frame.has_reference() || self.reference.as_ref().is_some_and(is_same_way))
            && chains.all(|(seen, chain)| !seen.is_usable() || chain.is_seen)
    }

    /// How many of `markers` are the chains'.
    pub fn chain_markers(&self) -> usize {
        self.chains.last().map_or(0, |chain| chain.markers.end)
    }

    pub fn markers_of(&self, chain: usize) -> &[MarkerUnknowns] {
        &self.markers[self.chains[chain].markers.clone()]
    }

    pub fn prints(&self) -> impl Iterator<Item = &PrintUnknowns> {
        self.markers.iter().flat_map(|marker| &marker.print)
    }

    pub fn prints_of(&self, chain: usize) -> impl Iterator<Item = &PrintUnknowns> + Clone {
        self.markers_of(chain).iter().flat_map(|own| &own.print)
    }

    /// The one that a chain's markers have in common. Bare points have none.
    pub fn half_side(&self, values: &Values, chain: usize) -> f64 {
        self.prints_of(chain)
            .next()
            .map_or(0.0, |print| values[print.common_size].exp())
    }

    /// A chain's plane of bending in the world, or else the reference's.
    pub fn plane(&self, values: &Values, chain: Option<usize>) -> Pose {
        let chain = chain.map(|chain| &self.chains[chain]);
        let plane = chain.and_then(|chain| chain.plane);
        let ([x, y], standoff) = plane.map_or(([0.0; 2], 0.0), |plane| {
            (values[plane.tilt], values[plane.standoff])
        });
        Pose {
            rotation: Rotation3::new(Vector3::new(x, y, 0.0)).into_inner(),
            translation: chain.map_or(Vector3::zeros(), |chain| chain.pivot)
                - Vector3::z() * standoff,
        }
    }

    /// The unknowns of each moving marker's pose: x, y and turn, or a shift and a rotation.
    pub fn pose_axes(&self) -> &'static [usize] {
        match self.rig.motion {
            Motion::AtRest => &[],
            Motion::Planar => &[0, 1, 5],
            Motion::Spatial => &[0, 1, 2, 3, 4, 5],
        }
    }

    /// Whether one camera must find depths, from the markers' sizes.
    pub fn is_monocular(&self) -> bool {
        self.rig.motion == Motion::Spatial && self.has_one_camera
    }

    fn assumed_half_side(&self) -> f64 {
        self.rig.marker_size_mm.unwrap_or(ASSUMED_MARKER_MM) / 2.0
    }
}

/// The length of a plane's unit, if the markers in it have this half side. Bare points give no scale.
pub fn unit_mm_by_size(markers: &[InPlane], half_side_mm: f64) -> f64 {
    let seen = median_half_side(markers);
    if seen > 0.0 {
        half_side_mm / seen
    } else {
        USUAL_REFERENCE_MM
    }
}
