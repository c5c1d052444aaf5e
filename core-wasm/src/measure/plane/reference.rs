//! The reference rectangle: which marker is at which corner, and the plane that they give.
//!
//! Views of all four teach it each marker's shape, so that fewer do later, also with a moving camera.

use nalgebra::{Matrix2, Vector2};

use super::fit::{Evidence, Expected, InPlane, PlaneFit, affine, squaring};
use super::{MOST_SHAPE_ERROR, PlaneKind};
use crate::geometry::homography::Homography;
use crate::measure::rig::Rig;
use crate::track::capture::Format;
use crate::track::observation::Observation;

/// More candidates than this are not one reference.
const MOST_CANDIDATES: usize = 6;
/// The learnt shapes are a mean over about this many full views.
const VIEWS_REMEMBERED: f64 = 30.0;
/// A shape that changes by more than this share belongs to another marker, or another corner.
const OTHER_SHAPE: f64 = 0.1;
/// A marker that has moved by more than this share of a side may be another corner's.
const MOST_STEP: f64 = 0.1;
/// A later way to lay the rectangle must fit better by this much, or noise would choose.
const BETTER_SHAPE: f64 = 1e-3;
/// A click misses a corner by about this share of the picture's width: a pixel on a screen.
const CLICK_SIGMA: f64 = 0.001;

/// For each corner, its marker if that is in view.
pub type Corners = [Option<Observation>; 4];

#[derive(Clone)]
pub struct Located {
    pub fit: PlaneFit,
    pub corners: Corners,
    /// `Held` if the fit is an earlier frame's, as what is in view shows that the camera has not moved.
    pub kind: PlaneKind,
}

pub struct Reference {
    rig: Rig,
    /// How far out of shape the markers may be when they are first seen.
    first_tolerance: f64,
    tolerance: f64,
    last_seen: Option<[Vector2<f64>; 4]>,
    /// 1 if the corners run clockwise in the picture, -1 if not.
    pub sense: f64,
    shapes: [Matrix2<f64>; 4],
    views: f64,
    last_full: Option<Located>,
    /// Whether the last plane's origin is sure. Its angles and lengths hold either way.
    pub is_placed: bool,
}

impl Reference {
    pub fn new(rig: &Rig, first_tolerance: f64) -> Self {
        Self {
            rig: rig.clone(),
            first_tolerance,
            tolerance: first_tolerance,
            last_seen: None,
            sense: 1.0,
            shapes: [Matrix2::identity(); 4],
            views: 0.0,
            last_full: None,
            is_placed: true,
        }
    }

    pub fn forget(&mut self) {
        *self = Self::new(&self.rig, self.first_tolerance);
    }

    pub fn has_been_seen(&self) -> bool {
        self.last_seen.is_some()
    }

    /// The plane of the corners that were clicked, if any were.
    pub fn clicked(&self, format: &Format) -> Option<PlaneFit> {
        let covariance = Matrix2::identity() * (CLICK_SIGMA * format.width()).powi(2);
        let mut corners = [None; 4];
        for (corner, click) in corners.iter_mut().zip(self.rig.reference_points?) {
            let center = format.undistorted(click.into())?;
            *corner = Some(Observation::bare(0, center, covariance));
        }
        self.fit(&corners, &[], format.focal_px())
    }

    /// The plane in which the first corner is the origin and the second lies along x. `None` where
    /// the markers in view do not fix that, or do not fit. `squares` help where they are few.
    pub fn locate(
        &mut self,
        seen: &[Observation],
        squares: &[Observation],
        focal_px: f64,
    ) -> Option<Located> {
        if seen.is_empty() || seen.len() > MOST_CANDIDATES {
            return None;
        }
        let mut ways = self.assignments(seen);
        ways.sort_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
        if let Some(held) = self.still_held(ways.first()?) {
            return Some(held);
        }
        let [width, height] = self.rig.reference_size_mm.unwrap_or([1.0; 2]);
        let is_square = (width - height).abs() < f64::EPSILON;
        let (mut best, mut limit, kind) = (None, self.tolerance, PlaneKind::Reference);
        for corners in ways {
            let Some(fit) = self.fit(&corners, squares, focal_px) else {
                continue;
            };
            let error = fit.out_of_shape(corners.iter().flatten());
            if error < limit {
                best = Some((Located { fit, corners, kind }, error));
                limit = error - BETTER_SHAPE;
                // Unless it follows on, a nearly square rectangle also passes when laid the wrong way.
                if is_square || (self.has_been_seen() && error < MOST_SHAPE_ERROR) {
                    break;
                }
            }
        }
        let (located, error) = best?;
        self.remember(&located, error);
        Some(located)
    }

    /// Every way to put as many markers as possible on corners of their id.
    fn assignments(&self, seen: &[Observation]) -> Vec<Corners> {
        let ids = self.rig.reference_ids;
        let mut ways = vec![[None; 4]];
        for (corner, id) in ids.into_iter().enumerate() {
            let matching = (0..seen.len()).filter(|&i| seen[i].id == Some(id));
            let places = ids.iter().filter(|&&other| other == id).count();
            for mut way in std::mem::take(&mut ways) {
                let gaps = (0..corner).filter(|&i| way[i].is_none() && ids[i] == id);
                let may_be_hidden = gaps.count() + matching.clone().count() < places;
                let free = matching.clone().map(Some).filter(move |i| !way.contains(i));
                for next in free.chain(may_be_hidden.then_some(None)) {
                    way[corner] = next;
                    ways.push(way);
                }
            }
        }
        let corners_of = |way: [Option<usize>; 4]| way.map(|index| Some(seen[index?]));
        ways.into_iter().map(corners_of).collect()
    }

    /// Corners stay who they were. At first they go clockwise from the top left.
    fn cost(&self, corners: &Corners) -> f64 {
        /// Beyond any picture's size.
        const FAR_PX: f64 = 1e5;
        let centers = corners.each_ref().map(|at| Some(at.as_ref()?.center));
        if let Some(last) = self.last_seen {
            return (0..4)
                .filter_map(|i| Some((centers[i]? - last[i]).norm()))
                .sum();
        }
        let first = centers[0].or_else(|| Some(centers[1]? - centers[2]? + centers[3]?));
        10.0 * FAR_PX * f64::from(sense_of(corners) == Some(-1.0))
            + first.map_or(FAR_PX, |at| at.sum())
    }

    fn still_held(&self, corners: &Corners) -> Option<Located> {
        let full = self.last_full.as_ref()?;
        let pairs = (0..4).filter_map(|i| corners[i].zip(full.corners[i]));
        let is_partial = corners.iter().any(Option::is_none);
        let is_still = || pairs.clone().all(|(now, then)| now.is_unmoved_since(&then));
        (is_partial && is_still()).then(|| Located {
            fit: full.fit.clone(),
            corners: *corners,
            kind: PlaneKind::Held,
        })
    }

    fn has_distinct_ids(&self) -> bool {
        let ids = self.rig.reference_ids;
        (1..4).all(|i| !ids[..i].contains(&ids[i]))
    }

    fn fit(&self, corners: &Corners, squares: &[Observation], focal_px: f64) -> Option<PlaneFit> {
        let count = corners.iter().flatten().count();
        let sense = sense_of(corners).unwrap_or(self.sense);
        let is_learnt = self.views > 0.0 && sense * self.sense > 0.0;
        let needed = if is_learnt {
            1
        } else {
            3 - usize::from(self.has_been_seen() || self.has_distinct_ids())
        };
        if sense == 0.0 || count < needed {
            return None;
        }
        let places = self.rig.reference_corners(sense);
        let known = |i: usize| {
            // Centres are far surer than shapes, which curled paper spoils.
            let shape = match count {
                4 => Expected::Unknown,
                _ if is_learnt => Expected::Known(self.shapes[i]),
                _ => Expected::Square,
            };
            Some(Evidence {
                observation: corners[i].as_ref()?,
                place: Some(places[i].into()),
                shape,
            })
        };
        let mut evidence: Vec<Evidence> = (0..4).filter_map(known).collect();
        let start = if count == 4 {
            let centers = evidence.iter().map(|of| of.observation.center.into());
            Homography::fit(&centers.collect::<Vec<_>>(), &places)?
        } else {
            rough_plane(&evidence)?
        };
        if count < 3 {
            evidence.extend(squares.iter().map(Evidence::square));
        }
        PlaneFit::new(&evidence, start, focal_px)
    }

    /// One or two markers of a shared id are known only by having stayed about where they were.
    fn tells_corners_apart(&self, corners: &Corners) -> bool {
        let is_plain = corners.iter().flatten().count() >= 3 || self.has_distinct_ids();
        let Some(last) = self.last_seen.filter(|_| !is_plain) else {
            return true;
        };
        let step_px = MOST_STEP * (last[0] - last[1]).norm().min((last[1] - last[2]).norm());
        self.is_placed
            && (0..4).all(|i| corners[i].is_none_or(|now| (now.center - last[i]).norm() < step_px))
    }

    fn remember(&mut self, located: &Located, error: f64) {
        let Located { fit, corners, .. } = located;
        let sense = sense_of(corners).unwrap_or(self.sense);
        if sense * self.sense < 0.0 {
            self.views = 0.0;
        }
        self.sense = sense;
        self.is_placed = self.tells_corners_apart(corners);
        let places = self.rig.reference_corners(sense);
        let to_picture = fit.to_plane.inverse();
        self.last_seen = to_picture.map(|map| places.map(|place| map.apply(place).into()));
        self.last_full = None;
        let [Some(a), Some(b), Some(c), Some(d)] = corners else {
            return;
        };
        self.last_full = Some(located.clone());
        // What a lens does to the shapes is now known, so a spare cannot hide behind it.
        self.tolerance = (error.max(0.0) + MOST_SHAPE_ERROR).min(self.first_tolerance);
        let shapes = [a, b, c, d].map(|corner| InPlane::of(&fit.to_plane, corner).shape);
        let is_other =
            |i: usize| (shapes[i] - self.shapes[i]).amax() > OTHER_SHAPE * self.shapes[i].amax();
        self.views = if (0..4).any(is_other) {
            1.0
        } else {
            (self.views + 1.0).min(VIEWS_REMEMBERED)
        };
        for (mean, shape) in self.shapes.iter_mut().zip(shapes) {
            *mean += (shape - *mean) / self.views;
        }
    }
}

/// 1 for clockwise, -1 for anticlockwise, 0 if the corners cross, and `None` if they are too few.
fn sense_of(corners: &Corners) -> Option<f64> {
    let seen: Vec<_> = corners.iter().flatten().map(|at| at.center).collect();
    let side = |i: usize| seen[(i + 1) % seen.len()] - seen[i % seen.len()];
    let clockwise = (0..seen.len())
        .filter(|&i| side(i).perp(&side(i + 1)) > 0.0)
        .count();
    (seen.len() >= 3).then(|| f64::from(clockwise == seen.len()) - f64::from(clockwise == 0))
}

/// An affine start from fewer than four markers: by a learnt shape, or else by two places.
fn rough_plane(evidence: &[Evidence]) -> Option<Homography> {
    let first = evidence.first()?;
    let squared = squaring(first.observation, 1.0);
    let linear = if let Expected::Known(shape) = first.shape {
        let seen = InPlane::of(&squared, first.observation);
        shape * seen.shape.try_inverse()?
    } else {
        let second = evidence.get(1)?;
        let from = InPlane::of(&squared, second.observation).place;
        let to = second.place? - first.place?;
        let (cos, sin) = (from.dot(&to), from.perp(&to));
        Matrix2::new(cos, -sin, sin, cos) / from.norm_squared()
    };
    Some(squared.then(&affine(&linear, first.place?)))
}
