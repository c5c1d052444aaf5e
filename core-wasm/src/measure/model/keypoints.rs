//! An observation as the rig model measures against it: its points, their weights and their speed.

use std::rc::Rc;

use nalgebra::{Matrix2, Matrix2x4, SMatrix, SVector, Vector2};

use super::jitter::link_jitter;
use crate::measure::frame::{ChainFrame, Frame};
use crate::refine::edges::match_terms;
use crate::refine::pattern::Pattern;
use crate::refine::placement::{SQUARE, movement_by_terms};
use crate::track::observation::{Matrix8, Observation};

pub type Vector8 = SVector<f64, 8>;

/// The points lie this far out towards the corners: at the RMS place of a pattern's edges. A lens or
/// a rolling shutter then moves them as it moves the fit, though it bends the edges.
const REACH: f64 = 0.68;
/// The fit's own prior draws a marker's perspective towards none, so its variance is multiplied.
const PERSPECTIVE_DISTRUST: f64 = 4.0;
/// Frames further apart than this, in seconds, say nothing of a marker's speed.
const LONGEST_INTERVAL_S: f64 = 0.25;

/// Four points of a shape. For a bare point they coincide, and only the first one counts.
#[derive(Clone)]
pub struct Keypoints {
    /// Its place in the layout's markers.
    pub marker: usize,
    pub observation: Observation,
    /// In undistorted pixels, x and y of each.
    pub points: Vector8,
    /// By second and by second squared. Zero, and `has_velocity` false, for want of neighbours.
    pub velocity: Vector8,
    pub acceleration: Vector8,
    pub has_velocity: bool,
    /// The square of what the path's last terms add to each velocity: much, if it rings.
    pub velocity_variance: Vector8,
    /// The points' places in the picture as captured, from -0.5 to 0.5: when a shutter read them.
    pub raster: Vector8,
    /// Takes errors of the points to independent ones of unit variance.
    pub whitening: Matrix8,
    /// What it counts for when the rig is learnt: frames that are much alike repeat each other's errors.
    pub weight: f64,
}

/// One camera's frame at one time of the rig's clock.
#[derive(Clone)]
pub struct View {
    pub camera: usize,
    pub frame: Rc<Frame>,
    pub keypoints: Vec<Keypoints>,
    /// Of each link that was followed through the frames around, in standard deviations.
    pub jitter: Vec<f64>,
    /// Since the frame before.
    pub interval_s: Option<f64>,
    /// Of each chain that is usable.
    pub plain_bends: Vec<Option<f64>>,
}

impl View {
    /// `frames[index]`, with the speeds that its neighbours give, and moved on by `ahead` seconds.
    pub fn new(camera: usize, frames: &[Rc<Frame>], index: usize, ahead: f64) -> Self {
        let (frame, format) = (&frames[index], &frames[index].format);
        let keypoints = |(marker, observation): (usize, &Observation)| {
            let points = points_of(observation);
            let path = path(frames, index, marker, observation.track);
            let (velocity, acceleration) = derivatives(&path, &points);
            let captured = |i: usize| format.as_captured([points[i & !1], points[i | 1]])[i % 2];
            let raster = Vector8::from_fn(|i, _| (captured(i) + 0.5) / format.size[i % 2] - 0.5);
            let shift = (velocity + acceleration * (ahead / 2.0)) * ahead;
            (ahead == 0.0 || !path.is_empty()).then_some(Keypoints {
                marker,
                observation: *observation,
                points: points + shift,
                velocity: velocity + acceleration * ahead,
                acceleration,
                has_velocity: !path.is_empty(),
                velocity_variance: truncation_variance(&path, &points, &velocity),
                raster: raster + Vector8::from_fn(|i, _| shift[i] / format.size[i % 2]),
                whitening: whitening(observation)?,
                weight: 1.0,
            })
        };
        let keypoints: Vec<_> = frame.usable_markers().filter_map(keypoints).collect();
        Self {
            camera,
            frame: Rc::clone(frame),
            jitter: link_jitter(frames, index, &keypoints),
            interval_s: (index.checked_sub(1).filter(|_| !frame.is_unrelated))
                .map(|before| frame.time - frames[before].time)
                .filter(|&interval| interval > 0.0),
            plain_bends: frame.chains.iter().map(ChainFrame::plain_bend).collect(),
            keypoints,
        }
    }
}

impl Keypoints {
    /// Adds an error of the points, of this direction and standard deviation, to their covariance.
    pub fn allow_for(&mut self, error: Vector8) {
        let whitened = self.whitening * error;
        if let Some(along) = whitened.try_normalize(0.0) {
            let loss = 1.0 - whitened.norm().hypot(1.0).recip();
            self.whitening -= along * (along.transpose() * self.whitening) * loss;
        }
    }

    pub fn center(&self) -> Vector2<f64> {
        Matrix2x4::from_column_slice(self.points.as_slice()).column_sum() / 4.0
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
    let by_terms =
        Matrix8::from_fn(|row, term| movement_by_terms(keypoint(row / 2))[(row % 2, term)]);
    match_terms(pattern, fields).map_or_else(WrapBasis::zeros, |matched| by_terms * matched.terms)
}

/// The place of one of the four in the marker's own square.
pub fn keypoint(index: usize) -> Vector2<f64> {
    Vector2::from(SQUARE[index]) * REACH
}

/// The x and y of each of the four.
pub fn stacked(each: impl Fn(usize) -> Vector2<f64>) -> Vector8 {
    let pairs: [[f64; 2]; 4] = std::array::from_fn(|i| each(i).into());
    Vector8::from_column_slice(pairs.as_flattened())
}

fn points_of(observation: &Observation) -> Vector8 {
    stacked(|i| observation.pixel_at(keypoint(i).into()).into())
}

/// The times and points of a track in the frames around one: two on either side where there are, and
/// otherwise three on one. Fewer would miss a quick stroke's speed by a percent, and more add noise.
/// The nearest come first.
fn path(frames: &[Rc<Frame>], index: usize, marker: usize, track: u32) -> Vec<(f64, Vector8)> {
    let follows_on = |later: usize| {
        let interval = frames[later].time - frames[later - 1].time;
        !frames[later].is_unrelated && interval > 0.0 && interval < LONGEST_INTERVAL_S
    };
    let sample = |i: usize, later: usize| {
        let observation = frames[i].followed(marker, track)?;
        follows_on(later).then(|| (frames[i].time - frames[index].time, points_of(observation)))
    };
    let earlier = (0..index).rev().map_while(|i| sample(i, i + 1));
    let later = (index + 1..frames.len()).map_while(|i| sample(i, i));
    let (mut before, mut after): (Vec<_>, Vec<_>) =
        (earlier.take(3).collect(), later.take(3).collect());
    if !before.is_empty() && !after.is_empty() {
        before.truncate(2);
        after.truncate(2);
    }
    before.append(&mut after);
    before.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    before
}

/// The first two derivatives at time 0 of Lagrange's polynomial through `now` and a path.
fn derivatives(path: &[(f64, Vector8)], now: &Vector8) -> (Vector8, Vector8) {
    let (mut velocity, mut acceleration) = (Vector8::zeros(), Vector8::zeros());
    for (i, (time, points)) in path.iter().enumerate() {
        let others = || (0..path.len()).filter(|&k| k != i).map(|k| path[k].0);
        let gain: f64 = others().map(|other| other / (other - time)).product();
        let slope = gain / time;
        velocity += (points - now) * slope;
        acceleration -= (points - now) * (2.0 * slope * others().map(f64::recip).sum::<f64>());
    }
    (velocity, acceleration)
}

/// An embedded estimate of a velocity's error: how it changes without the furthest samples. Odd and
/// even terms are out of phase in a vibration, so both count.
fn truncation_variance(path: &[(f64, Vector8)], now: &Vector8, velocity: &Vector8) -> Vector8 {
    let fewer = (path.len().saturating_sub(2)..path.len())
        .filter(|&count| count >= 2 || count + 1 == path.len());
    let changes = fewer.map(|count| derivatives(&path[..count], now).0 - velocity);
    changes.map(|change| change.component_mul(&change)).sum()
}

fn whitening(observation: &Observation) -> Option<Matrix8> {
    let Some(shape) = &observation.shape else {
        let factor = observation.covariance.cholesky()?.unpack();
        let of_point = factor.solve_lower_triangular(&Matrix2::identity())?;
        return Some(of_point.fixed_resize(0.0));
    };
    let mut covariance = shape.covariance();
    // Along the regression on the perspective, which leaves all else as sure as it was given that.
    let with_perspective = covariance.fixed_columns::<2>(6).into_owned();
    let inverse = covariance.fixed_view::<2, 2>(6, 6).try_inverse()?;
    covariance +=
        with_perspective * inverse * with_perspective.transpose() * (PERSPECTIVE_DISTRUST - 1.0);
    for (terms, sigma) in [2..6, 6..8].into_iter().zip(shape.trust.extra_sigmas) {
        terms.for_each(|term| covariance[(term, term)] += sigma * sigma);
    }
    let jacobian = shape.placement.jacobian(REACH);
    let factor = (jacobian * covariance * jacobian.transpose())
        .cholesky()?
        .unpack();
    factor.solve_lower_triangular(&Matrix8::identity())
}
