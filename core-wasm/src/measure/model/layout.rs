//! Which unknowns a rig has, where they stand in the shared vector, and what is expected of them.
//!
//! The world is in millimetres, with the reference in z = 0 and its middle at the origin. Where no
//! size is known, its scale comes from an assumed one, on which only the tolerances depend.

use std::ops::Range;

use nalgebra::{Matrix2, Vector2, Vector3};

use super::links::{Link, SHORTENING};
use super::mark::{Instant, WrapBasis, wrap_basis};
use super::priors::{self, Priors, stated};
use super::view::Lens;

use crate::measure::budget::Cause;
use crate::measure::outline::{Outline, magnification, turn_of};
use crate::measure::plane::fit::InPlane;
use crate::measure::rig::{Chain, Motion, Rig};
use crate::measure::shot::{Format, Shot};
use crate::refine::pattern::Pattern;

/// The middle of the sizes that are printed for actuators.
pub const ASSUMED_MARKER_MM: f64 = 15.0;
/// Webcams and phones lie within a factor of 1.6 of this focal length, in picture widths.
const USUAL_FOCAL: f64 = 0.9;
const FOCAL_SIGMA: f64 = 0.5;
/// Of heights in mm: on one flat face, by the thickness of tape; and as calipers give them.
const LEVEL_SIGMA_MM: f64 = 0.02;
const CALIPER_SIGMA_MM: f64 = 0.03;
/// Of a stated marker size against a stated reference size: both are read off a ruler or a print.
const STATED_SIZE_SIGMA: f64 = 0.002;
/// A marker's apparent size depends on focus and exposure by this share, whatever a survey found.
const LEAST_SIZE_SIGMA: f64 = 0.0002;
/// So wide as to say nothing.
const FREE_LOG_SIZE: f64 = 0.3;
const FREE_TURN: f64 = 4.0;
const FREE_MM: f64 = 30.0;
/// A reference that curls by an angle rises at its corners by this share of its side times that.
const RISE_PER_CURL: f64 = 0.1;

/// What the model is built from.
#[derive(Clone)]
pub struct Setup {
    pub rig: Rig,
    /// One for each of the chains' markers.
    pub patterns: Vec<Pattern>,
    /// Whether the rig is at rest and the camera walks round it.
    pub is_survey: bool,
}

pub struct CameraUnknowns {
    pub format: Format,
    /// The focal length's logarithm, the principal point's shift (2), k1 and k2.
    pub lens: usize,
    /// The readout time along x and along y.
    pub readout: usize,
    /// How much later than was assumed its frames were taken; `None` for the first camera.
    pub delay: Option<usize>,
}

impl CameraUnknowns {
    pub fn lens(&self, values: &[f64]) -> Lens {
        let (own, Format { size, optics }) = (&values[self.lens..], self.format);
        Lens {
            focal_px: own[0].exp(),
            aspect: optics.map_or(1.0, |optics| optics.fy / optics.fx),
            center: optics.map_or(Vector2::from(size).add_scalar(-1.0) / 2.0, |optics| {
                Vector2::new(optics.cx, optics.cy)
            }),
            shift: Vector2::new(own[1], own[2]),
            radial: [own[3], own[4]],
            radius_px: size[0].max(size[1]),
        }
    }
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

/// A point of the plane, and a turn.
type Place = (Vector2<f64>, f64);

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

    fn reference_unknowns(&mut self, shot: &Shot) -> ReferenceUnknowns {
        let chain = (0..shot.chains.len()).find_map(|chain| in_plane(shot, chain));
        let by_markers = chain.map_or(1.0, |seen| {
            self.marker_mm() / (2.0 * median_half_side(&seen))
        });
        ReferenceUnknowns {
            stretch: self
                .priors
                .add_alone(priors::REFERENCE_STRETCH, &[0.0], 1.0),
            unit_mm: self.setup.rig.unit_mm().unwrap_or(by_markers),
            middle: Vector2::from(self.setup.rig.reference_corners(shot.sense)[2]) / 2.0,
            sense: shot.sense,
        }
    }

    /// The place and turn in the world of each marker of a chain, and their half side, by one shot.
    fn first_sight(&self, shot: &Shot, chain: usize) -> Option<(Vec<Place>, f64)> {
        let seen = in_plane(shot, chain)?;
        let (unit_mm, origin) = match &self.reference {
            Some(reference) if !shot.corners.is_empty() => (reference.unit_mm, reference.middle),
            _ => (
                self.marker_mm() / (2.0 * median_half_side(&seen)),
                Vector2::zeros(),
            ),
        };
        let places = seen
            .iter()
            .map(|seen| ((seen.place - origin) * unit_mm, turn_of(&seen.shape)));
        Some((places.collect(), median_half_side(&seen) * unit_mm))
    }

    /// Adds the size that a chain's markers have in common.
    fn add_common_size(&mut self, seen_half_side_mm: Option<f64>) -> usize {
        let (rig, half_side_mm) = (&self.setup.rig, self.marker_mm() / 2.0);
        let has_both_sizes = rig.marker_size_mm.is_some() && rig.unit_mm().is_some();
        let (mean, sigma) = match self.reference {
            Some(_) if has_both_sizes => (half_side_mm, STATED_SIZE_SIGMA),
            Some(_) => (seen_half_side_mm.unwrap_or(half_side_mm), FREE_LOG_SIZE),
            // The first chain's size is then what sets the world's scale.
            None if self.chains.is_empty() => (half_side_mm, STATED_SIZE_SIGMA),
            None => (half_side_mm, FREE_LOG_SIZE),
        };
        self.priors
            .add_alone(stated(Cause::Heights), &[mean.ln()], sigma)
    }

    fn add_chain(&mut self, chain: &Chain, shot: Option<&Shot>, common: Common) {
        let (index, first) = (self.chains.len(), self.markers.len());
        let (seen, half_side_mm) = shot.and_then(|shot| self.first_sight(shot, index)).unzip();
        let pivot = seen
            .as_ref()
            .map_or(Vector2::zeros(), |seen| seen[seen.len() / 2].0);
        let common_size = self.add_common_size(half_side_mm);
        let (
            Setup {
                rig,
                is_survey,
                patterns,
            },
            priors,
        ) = (&self.setup, &mut self.priors);
        let is_in_space = rig.motion == Motion::Spatial && !is_survey;
        let plane = (!is_in_space && !is_survey).then(|| {
            let tilt = priors.add_alone(priors::TILT, &[0.0; 2], 1.0);
            priors.add_alone(priors::STANDOFF, &[0.0], 1.0);
            tilt
        });
        let is_surveyed = chain
            .markers
            .iter()
            .any(|marker| marker.relative_size.is_some());
        let heights = priors.group(if is_surveyed || self.cameras.len() > 1 {
            priors::SURVEYED_HEIGHTS
        } else {
            priors::UNKNOWN_HEIGHTS
        });
        let sizes = if is_in_space {
            common.printed_size
        } else {
            priors.group(priors::SIZE)
        };
        let (leans, wraps) = (priors.group(priors::LEAN), priors.group(priors::WRAP));
        for role in 0..chain.ids.len() {
            let learnt = chain
                .markers
                .get(role)
                .filter(|_| !is_survey)
                .copied()
                .unwrap_or_default();
            let size = match learnt.relative_size {
                _ if *is_survey => priors.add_alone(stated(Cause::Heights), &[0.0], FREE_LOG_SIZE),
                Some([size, sigma]) => priors.add_alone(
                    stated(Cause::Heights),
                    &[size.ln()],
                    sigma.hypot(LEAST_SIZE_SIGMA),
                ),
                None => priors.add(sizes, &[0.0], 1.0),
            };
            priors.add(common.skew, &[0.0; 2], 1.0);
            let height = if *is_survey {
                Some((0.0, FREE_MM))
            } else {
                told_height(chain, role)
            };
            let mount = (!is_in_space)
                .then(|| add_mount(priors, height, learnt.lean_deg, [heights, leans]));
            let place = seen.as_ref().filter(|_| *is_survey).map(|seen| {
                let at = priors.add_alone(
                    stated(Cause::Plane),
                    (seen[role].0 - pivot).as_slice(),
                    FREE_MM,
                );
                priors.add_alone(stated(Cause::Plane), &[seen[role].1], FREE_TURN);
                at
            });
            let wrap = Some((
                priors.add(wraps, &[0.0; 3], 1.0),
                wrap_basis(&patterns[first + role]),
            ));
            self.markers.push(MarkerUnknowns {
                chain: Some(index),
                common_size,
                size,
                mount,
                place,
                wrap,
            });
        }
        if let Some(seen) = seen.as_ref().filter(|_| self.is_monocular()) {
            self.add_links(seen);
        }
        self.chains.push(ChainUnknowns {
            markers: first..self.markers.len(),
            plane,
            pivot: pivot.push(0.0),
            is_seen: seen.is_some(),
        });
    }

    /// Adds the links between these places, of the chain that is being added.
    fn add_links(&mut self, places: &[Place]) {
        for (role, pair) in places.windows(2).enumerate() {
            let (length, flaw) = ((pair[1].0 - pair[0].0).norm(), stated(Cause::Heights));
            let unknowns = self.priors.add_alone(flaw, &[length.ln()], FREE_LOG_SIZE);
            self.priors.add_alone(flaw, &[SHORTENING.0], SHORTENING.1);
            self.links.push(Link {
                chain: self.chains.len(),
                role,
                unknowns,
            });
        }
    }

    fn add_reference_markers(&mut self, shots: &[&Shot], common: Common) {
        let Some(ReferenceUnknowns {
            unit_mm,
            middle,
            sense,
            ..
        }) = self.reference
        else {
            return;
        };
        let seen = |corner: usize| {
            shots.iter().find_map(|shot| {
                let (_, outline) = shot.corners.iter().find(|(other, _)| *other == corner)?;
                Some(InPlane::of(&shot.chains[0].to_plane?, outline))
            })
        };
        let priors = &mut self.priors;
        let half_side = median_half_side(&(0..4).filter_map(seen).collect::<Vec<_>>());
        let common_size = priors.add_alone(
            stated(Cause::Reference),
            &[(half_side * unit_mm).ln()],
            FREE_LOG_SIZE,
        );
        let (places, curl) = (
            priors.group(priors::REFERENCE_PLACES),
            priors.group(priors::REFERENCE_CURL),
        );
        for (corner, place) in self
            .setup
            .rig
            .reference_corners(sense)
            .into_iter()
            .enumerate()
        {
            let size = priors.add(common.printed_size, &[0.0], 1.0);
            priors.add(common.skew, &[0.0; 2], 1.0);
            let mount = Some(priors.add(curl, &[0.0], RISE_PER_CURL * unit_mm));
            priors.add(curl, &[0.0; 2], 1.0);
            let place = Some(priors.add(
                places,
                ((Vector2::from(place) - middle) * unit_mm).as_slice(),
                unit_mm,
            ));
            priors.add_alone(
                stated(Cause::Reference),
                &[seen(corner).map_or(0.0, |seen| turn_of(&seen.shape))],
                FREE_TURN,
            );
            self.markers.push(MarkerUnknowns {
                chain: None,
                common_size,
                size,
                mount,
                place,
                wrap: None,
            });
        }
    }
}

/// A marker's height as the user gave it, with its standard deviation.
fn told_height(chain: &Chain, role: usize) -> Option<(f64, f64)> {
    let told = chain.heights_mm.as_ref()?;
    let is_level = told.iter().all(|&height| height == 0.0);
    Some((
        told[role],
        if is_level {
            LEVEL_SIGMA_MM
        } else {
            CALIPER_SIGMA_MM
        },
    ))
}

/// Adds a marker's height and lean: each as it is known, or else to its group.
fn add_mount(
    priors: &mut Priors,
    height: Option<(f64, f64)>,
    lean_deg: Option<[f64; 3]>,
    [heights, leans]: [usize; 2],
) -> usize {
    let first = match height {
        Some((height, sigma)) => priors.add_alone(stated(Cause::Heights), &[height], sigma),
        None => priors.add(heights, &[0.0], 1.0),
    };
    match lean_deg.map(|lean| lean.map(f64::to_radians)) {
        Some([x, y, sigma]) => priors.add_alone(stated(Cause::Plane), &[x, y], sigma),
        None => priors.add(leans, &[0.0; 2], 1.0),
    };
    first
}

fn camera_unknowns(priors: &mut Priors, format: Format, is_further: bool) -> CameraUnknowns {
    /// Further cameras are first aligned to well within this, in seconds.
    const DELAY_SIGMA: f64 = 0.02;
    let width = format.size[0].max(format.size[1]);
    let (lens, center, distortion) = match format.optics {
        Some(optics) => (
            priors.add_alone(priors::CALIBRATED_FOCAL, &[optics.fx.ln()], 1.0),
            priors::CALIBRATED_CENTER,
            priors::CALIBRATED_DISTORTION,
        ),
        None => (
            priors.add_alone(
                stated(Cause::Lens),
                &[(USUAL_FOCAL * width).ln()],
                FOCAL_SIGMA,
            ),
            priors::CENTER,
            priors::DISTORTION,
        ),
    };
    priors.add_alone(center, &[0.0; 2], width);
    priors.add_alone(distortion, &[0.0; 2], 1.0);
    // A phone stores upright footage on its side, so the shutter may roll along either axis.
    let readout = priors.add_alone(priors::READOUT, &[0.0], 1.0);
    priors.add_alone(priors::READOUT, &[0.0], 1.0);
    let delay = is_further.then(|| priors.add_alone(stated(Cause::Shutter), &[0.0], DELAY_SIGMA));
    CameraUnknowns {
        format,
        lens,
        readout,
        delay,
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
