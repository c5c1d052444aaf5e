//! An outline as the rig model measures against it: four points, their weights and their speed.

use nalgebra::{SMatrix, SVector, Vector2};

use super::jitter::link_jitter;
use crate::measure::outline::{Matrix8, Outline};
use crate::measure::rig::{Method, Rig};
use crate::measure::shot::{Format, Shot};
use crate::refine::edges::match_terms;
use crate::refine::pattern::Pattern;
pub use crate::refine::placement::SQUARE as POINTS;
use crate::refine::placement::movement_by_terms;

pub type Vector8 = SVector<f64, 8>;

/// The points lie this far out towards the corners: at the RMS place of a pattern's edges. A lens or
/// a rolling shutter then moves them as it moves the fit, though it bends the edges.
pub const REACH: f64 = 0.68;
/// The fit's own prior draws a marker's perspective towards none, so its variance is multiplied.
const PERSPECTIVE_DISTRUST: f64 = 4.0;
/// A disc shows no perspective and no turn, and a square spot's size swells with the exposure.
const DISC_SHAPE_SIGMA: f64 = 0.03;
const SPOT_SHAPE_SIGMA: f64 = 0.001;
/// Frames further apart than this, in seconds, say nothing of a marker's speed.
const LONGEST_INTERVAL_S: f64 = 0.25;

#[derive(Clone)]
pub struct Mark {
    /// Its place in the layout's markers.
    pub marker: usize,
    pub outline: Outline,
    /// In undistorted pixels, x and y of each.
    pub points: Vector8,
    /// By second and by second squared. Zero, and `has_velocity` false, for want of neighbours.
    pub velocity: Vector8,
    pub acceleration: Vector8,
    pub has_velocity: bool,
    /// The points' places in the picture as captured, from -0.5 to 0.5: when a shutter read them.
    pub raster: Vector8,
    /// Takes errors of the points to independent ones of unit variance.
    pub whitening: Matrix8,
    /// What it counts for when the rig is learnt: marks that are much alike repeat each other's errors.
    pub weight: f64,
}

/// One camera's part of an instant.
#[derive(Clone)]
pub struct Exposure {
    pub camera: usize,
    pub shot: Shot,
    pub marks: Vec<Mark>,
    /// Of each link that was followed through the shots around, in standard deviations.
    pub jitter: Vec<f64>,
}

/// What the cameras saw at one time.
pub type Instant = Vec<Exposure>;

impl Exposure {
    /// `shots[index]`, with the speeds that its neighbours give. Its points are
    /// moved on by `ahead` seconds, which brings a second camera's to the first one's time.
    pub fn new(camera: usize, (shots, index): (&[Shot], usize), ahead: f64, rig: &Rig) -> Self {
        let (shot, format) = (&shots[index], &shots[index].format);
        let chain_markers: usize = rig.chains.iter().map(|chain| chain.ids.len()).sum();
        let mark = |(marker, outline): (usize, &Outline)| {
            let method = if marker < chain_markers {
                rig.method
            } else {
                Method::Aruco
            };
            let points = points_of(outline);
            let path = path(shots, index, rig, marker, outline.track);
            let (velocity, acceleration) = derivatives(&path, &points);
            let captured = |i: usize| format.as_captured([points[i & !1], points[i | 1]])[i % 2];
            let mut mark = Mark {
                marker,
                outline: *outline,
                points,
                velocity,
                acceleration,
                has_velocity: !path.is_empty(),
                raster: Vector8::from_fn(|i, _| (captured(i) + 0.5) / format.size[i % 2] - 0.5),
                whitening: whitening(outline, method)?,
                weight: 1.0,
            };
            mark.advance(ahead, format);
            (ahead == 0.0 || mark.has_velocity).then_some(mark)
        };
        let marks: Vec<Mark> = shot.markers(rig).filter_map(mark).collect();
        Self {
            camera,
            shot: shot.clone(),
            jitter: link_jitter((shots, index), &marks, rig),
            marks,
        }
    }
}

impl Mark {
    fn advance(&mut self, seconds: f64, format: &Format) {
        let shift = (self.velocity + self.acceleration * (seconds / 2.0)) * seconds;
        self.points += shift;
        self.raster += Vector8::from_fn(|i, _| shift[i] / format.size[i % 2]);
        self.velocity += self.acceleration * seconds;
    }

    /// Of each of its two perspective terms, as `whitening` has it.
    pub fn perspective_variance(&self) -> f64 {
        PERSPECTIVE_DISTRUST * self.outline.perspective_variance()
    }

    pub fn center(&self) -> Vector2<f64> {
        (0..4)
            .map(|i| self.points.fixed_rows::<2>(2 * i).into_owned())
            .sum::<Vector2<f64>>()
            / 4.0
    }
}

/// How the four points follow a movement of the pattern by u², uv and v², each along u and then v.
/// That is what a sag does, seen from aside.
pub type WrapBasis = SMatrix<f64, 8, 6>;

pub fn wrap_basis(pattern: &Pattern) -> WrapBasis {
    let fields = |at: Vector2<f64>| {
        SMatrix::<f64, 2, 6>::from_fn(|axis, k| {
            [at.x * at.x, at.x * at.y, at.y * at.y][k / 2] * f64::from(k % 2 == axis)
        })
    };
    let by_terms = Matrix8::from_fn(|row, term| {
        movement_by_terms(Vector2::from(POINTS[row / 2]) * REACH)[(row % 2, term)]
    });
    match_terms(pattern, fields).map_or_else(WrapBasis::zeros, |matched| by_terms * matched.terms)
}

fn points_of(outline: &Outline) -> Vector8 {
    let points = POINTS.map(|[u, v]| outline.placement.apply([u * REACH, v * REACH]));
    Vector8::from_column_slice(points.as_flattened())
}

/// The times and points of a track in the shots around one: two on either side where there are, and
/// otherwise three on one. Fewer would miss a quick stroke's speed by a percent, and more add noise.
fn path(shots: &[Shot], index: usize, rig: &Rig, marker: usize, track: u32) -> Vec<(f64, Vector8)> {
    let follows_on = |later: usize| {
        let interval = shots[later].time - shots[later - 1].time;
        !shots[later].is_unrelated && interval > 0.0 && interval < LONGEST_INTERVAL_S
    };
    let sample = |i: usize, later: usize| {
        let (_, outline) = shots[i]
            .markers(rig)
            .find(|(other, outline)| *other == marker && outline.track == track)?;
        follows_on(later).then(|| (shots[i].time - shots[index].time, points_of(outline)))
    };
    let mut before: Vec<_> = (0..index)
        .rev()
        .take(3)
        .map_while(|i| sample(i, i + 1))
        .collect();
    let mut after: Vec<_> = (index + 1..shots.len())
        .take(3)
        .map_while(|i| sample(i, i))
        .collect();
    if !before.is_empty() && !after.is_empty() {
        before.truncate(2);
        after.truncate(2);
    }
    before.append(&mut after);
    before
}

/// The first two derivatives at time 0 of Lagrange's polynomial through `now` and a path.
fn derivatives(path: &[(f64, Vector8)], now: &Vector8) -> (Vector8, Vector8) {
    let (mut velocity, mut acceleration) = (Vector8::zeros(), Vector8::zeros());
    for (i, (time, points)) in path.iter().enumerate() {
        let others = || {
            path.iter()
                .enumerate()
                .filter(|(k, _)| *k != i)
                .map(|(_, (other, _))| other)
        };
        let slope = others()
            .map(|other| other / (other - time))
            .product::<f64>()
            / time;
        velocity += (points - now) * slope;
        acceleration -=
            (points - now) * (2.0 * slope * others().map(|other| other.recip()).sum::<f64>());
    }
    (velocity, acceleration)
}

fn whitening(outline: &Outline, method: Method) -> Option<Matrix8> {
    let mut covariance = outline.covariance();
    // Along the regression on the perspective, which leaves all else as sure as it was given that.
    let with_perspective = covariance.fixed_columns::<2>(6).into_owned();
    let inverse = covariance.fixed_view::<2, 2>(6, 6).try_inverse()?;
    covariance +=
        with_perspective * inverse * with_perspective.transpose() * (PERSPECTIVE_DISTRUST - 1.0);
    let (terms, sigma) = match method {
        Method::Aruco => (0..0, 0.0),
        Method::VertexSquare => (2..6, SPOT_SHAPE_SIGMA),
        Method::Dots => (2..8, DISC_SHAPE_SIGMA),
    };
    terms.for_each(|term| covariance[(term, term)] += sigma * sigma);
    let jacobian = outline.placement.jacobian(REACH);
    let factor = (jacobian * covariance * jacobian.transpose())
        .cholesky()?
        .unpack();
    factor.solve_lower_triangular(&Matrix8::identity())
}
