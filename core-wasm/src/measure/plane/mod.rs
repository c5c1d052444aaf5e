//! Chooses, for each frame, the homography that corrects its perspective. Without adjustment that
//! is the whole correction; with it, it is where the rig model starts.

pub mod fit;
mod reference;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::reading::Notice;
use super::rig::{Perspective, Rig};
use crate::track::capture::Format;
use crate::track::observation::Observation;
use fit::{Evidence, PlaneFit, squaring};
pub use reference::Corners;
use reference::Reference;

/// Markers this far out of shape, beyond their noise, do not lie in the plane that was assumed.
const MOST_SHAPE_ERROR: f64 = 0.025;
/// The same before a wide lens, which the rig model will learn, has been seen to do its part.
const MOST_SHAPE_ERROR_BY_LENS: f64 = 0.08;
/// Where the scale is unknown, plane coordinates are this many to the unit, so like pixels.
pub const UNSCALED_UNIT: f64 = 540.0;
/// A few poor frames among good ones are no reason to doubt the rig.
const FRAMES_TO_DOUBT: u32 = 15;
/// A camera that has moved the reference by this much can have changed an angle by 0.1°.
const MOVED_PX: f64 = 1.0;

/// What corrected the perspective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum PlaneKind {
    Reference,
    Held,
    Markers,
    None,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Plane {
    pub kind: PlaneKind,
    pub fit: Option<PlaneFit>,
    /// Whether its unit is the reference's.
    pub is_scaled: bool,
    /// Whether its origin is the reference's first corner too.
    pub is_placed: bool,
    /// Whether it was taken on request, from where the camera no longer is.
    pub is_outdated: bool,
}

impl Plane {
    pub const UNCORRECTED: Self = Self {
        kind: PlaneKind::None,
        fit: None,
        is_scaled: false,
        is_placed: false,
        is_outdated: false,
    };

    fn of_reference(kind: PlaneKind, fit: PlaneFit, is_placed: bool) -> Self {
        Self {
            kind,
            fit: Some(fit),
            is_scaled: true,
            is_placed,
            is_outdated: false,
        }
    }
}

/// The markers of one frame that bear on the planes.
#[derive(Clone)]
pub struct Markers {
    pub references: Vec<Observation>,
    /// Each chain's markers, where it is whole and they are square.
    pub squares: Vec<Vec<Observation>>,
    pub format: Format,
}

/// One frame's planes.
#[derive(Clone)]
pub struct Planes {
    /// One for each chain.
    pub of_chains: Vec<Plane>,
    /// The reference's markers, if they were recognised, and the sense in which they run.
    pub corners: Option<(Corners, f64)>,
}

impl Planes {
    /// The same for every chain.
    fn alike(plane: Plane, markers: &Markers) -> Self {
        Self {
            of_chains: vec![plane; markers.squares.len()],
            corners: None,
        }
    }
}

pub struct PlaneKeeper {
    perspective: Perspective,
    is_adjusted: bool,
    reference: Reference,
    taken: Option<(Planes, Markers)>,
    is_asked: bool,
    previous: Option<Markers>,
    misfits: u32,
    /// How many more frames may show an actuator askew before that is said.
    askew_allowed: u32,
}

impl PlaneKeeper {
    pub fn new(rig: &Rig, is_adjusted: bool) -> Self {
        let tolerance = if is_adjusted {
            MOST_SHAPE_ERROR_BY_LENS
        } else {
            MOST_SHAPE_ERROR
        };
        Self {
            perspective: rig.perspective,
            is_adjusted,
            reference: Reference::new(rig, tolerance),
            taken: None,
            is_asked: false,
            previous: None,
            misfits: 0,
            askew_allowed: 0,
        }
    }

    /// Forgets what was learnt of the reference; a manual plane is taken anew with the next frame.
    pub fn take(&mut self) {
        self.reference.forget();
        self.is_asked = true;
    }

    pub fn planes(&mut self, markers: &Markers, notices: &mut Vec<Notice>) -> Planes {
        match self.perspective {
            Perspective::Auto => self.measure(markers, notices),
            Perspective::Manual => self.manual(markers, notices),
            Perspective::Off => Planes::alike(Plane::UNCORRECTED, markers),
        }
    }

    fn manual(&mut self, markers: &Markers, notices: &mut Vec<Notice>) -> Planes {
        let previous = self.previous.replace(markers.clone());
        if std::mem::take(&mut self.is_asked) {
            // The frame on which the key was pressed serves if this one shows less.
            let better =
                previous.filter(|previous| previous.references.len() > markers.references.len());
            let source = better.as_ref().unwrap_or(markers);
            let planes = self.measure(source, notices);
            if planes.of_chains.iter().any(|plane| plane.fit.is_some()) {
                self.taken = Some((planes.clone(), source.clone()));
                if better.is_none() {
                    return planes;
                }
            } else {
                notices.push(Notice::NoPlaneTaken);
            }
        }
        let Some((taken, then)) = &self.taken else {
            return Planes::alike(Plane::UNCORRECTED, markers);
        };
        let lies_at = |old: &Observation| {
            let is_there = |now: &Observation| {
                (now.center - old.center).norm() < MOVED_PX + 3.0 * now.sigma_px()
            };
            markers.references.iter().copied().find(is_there)
        };
        let staying = then.references.iter().filter_map(lies_at).count();
        let comparable = then.references.len().min(markers.references.len());
        let mut planes = taken.clone();
        for (chain, plane) in planes.of_chains.iter_mut().enumerate() {
            // With no reference in view, only the actuator's own markers can show another perspective.
            let error = |squares: &[Observation]| {
                let fit = plane.fit.as_ref().filter(|_| !squares.is_empty())?;
                Some(fit.out_of_shape(squares))
            };
            let is_deformed = error(&markers.squares[chain]).is_some_and(|now| {
                now > error(&then.squares[chain]).unwrap_or(0.0).max(0.0) + MOST_SHAPE_ERROR / 2.0
            });
            plane.is_outdated = staying < comparable || (comparable == 0 && is_deformed);
            if plane.fit.is_some() {
                plane.kind = PlaneKind::Held;
            }
        }
        let corners = taken.corners.filter(|_| staying == comparable);
        planes.corners = corners.map(|(all, sense)| (all.map(|old| lies_at(&old?)), sense));
        if planes.of_chains.iter().any(|plane| plane.is_outdated) {
            notices.push(Notice::CameraMoved);
        }
        planes
    }

    fn measure(&mut self, markers: &Markers, notices: &mut Vec<Notice>) -> Planes {
        let (seen, format) = (&markers.references, &markers.format);
        if let Some(fit) = self.reference.clicked(format) {
            let plane = Plane::of_reference(PlaneKind::Reference, fit, true);
            return Planes::alike(plane, markers);
        }
        let helpers = markers.squares.iter().find(|squares| !squares.is_empty());
        let helpers = helpers.map_or(&[][..], Vec::as_slice);
        if let Some(located) = self.reference.locate(seen, helpers, format.focal_px()) {
            self.misfits = 0;
            self.check_parallel(&located.fit, helpers, notices);
            let plane = Plane::of_reference(located.kind, located.fit, self.reference.is_placed);
            let mut planes = Planes::alike(plane, markers);
            planes.corners = Some((located.corners, self.reference.sense));
            return planes;
        }
        if seen.len() >= 4 {
            self.misfits += 1;
            let is_known = self.reference.has_been_seen();
            if self.misfits == if is_known { FRAMES_TO_DOUBT } else { 1 } {
                notices.push(Notice::ReferenceMisshapen);
            }
        }
        let of_chain = |squares: &Vec<_>| from_shapes(squares, markers);
        Planes {
            of_chains: markers.squares.iter().map(of_chain).collect(),
            corners: None,
        }
    }

    /// Only a notice, since markers may also lean on an actuator that bends in the right plane.
    fn check_parallel(
        &mut self,
        fit: &PlaneFit,
        squares: &[Observation],
        notices: &mut Vec<Notice>,
    ) {
        if squares.is_empty() || self.is_adjusted {
            return;
        }
        if fit.out_of_shape(squares) < MOST_SHAPE_ERROR {
            self.askew_allowed = FRAMES_TO_DOUBT;
        } else if self.askew_allowed == 0 {
            notices.push(Notice::NotParallel);
        } else {
            self.askew_allowed -= 1;
        }
    }
}

/// The plane in which the markers are square: the chain's, or else stray reference markers.
fn from_shapes(squares: &[Observation], markers: &Markers) -> Plane {
    let (kind, squares) = if squares.is_empty() {
        (PlaneKind::Reference, &markers.references[..])
    } else {
        (PlaneKind::Markers, squares)
    };
    let evidence: Vec<Evidence> = squares.iter().map(Evidence::square).collect();
    let fit = squares.get(squares.len() / 2).and_then(|middle| {
        let start = squaring(middle, UNSCALED_UNIT);
        PlaneFit::new(&evidence, start, markers.format.focal_px())
    });
    Plane {
        kind: if fit.is_some() { kind } else { PlaneKind::None },
        fit,
        ..Plane::UNCORRECTED
    }
}
