//! Fits the homography from the picture to a plane, given markers that lie in it or parallel to it:
//! some at known places, some of known shape, and some known only to be square.

use nalgebra::{Matrix2, Matrix3, Vector1, Vector2};
use serde::{Deserialize, Serialize};

use crate::geometry::homography::Homography;
use crate::refine::placement::{Placement, linearised, movement_by_terms};
use crate::solve::{Equations, Loss, Stop, Unknown, minimise_dense};
use crate::statistics::median;
use crate::track::observation::{Matrix8, Observation};

/// The shape that a marker should have in the plane.
#[derive(Clone, Copy)]
pub enum Expected {
    Unknown,
    Square,
    Known(Matrix2<f64>),
}

/// What is known of one marker.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub observation: &'a Observation,
    /// Where its centre lies in the plane.
    pub place: Option<Vector2<f64>>,
    pub shape: Expected,
}

impl<'a> Evidence<'a> {
    pub fn square(observation: &'a Observation) -> Self {
        Self {
            observation,
            place: None,
            shape: Expected::Square,
        }
    }

    /// The shape's residuals, each with its Jacobian by the terms of `movement_by_terms`.
    fn shape_residuals(&self, seen: &InPlane) -> Vec<(f64, [f64; 8])> {
        let [x, y] = seen.place.into();
        match self.shape {
            Expected::Unknown => Vec::new(),
            Expected::Square => {
                let off = deformation(&seen.shape);
                vec![
                    (off.x, [0., 0., 1., 0., 0., -1., -x, y]),
                    (off.y, [0., 0., 0., 1., 1., 0., -y, -x]),
                ]
            }
            Expected::Known(shape) => {
                let off =
                    seen.shape * shape.try_inverse().unwrap_or_default() - Matrix2::identity();
                vec![
                    (off.m11, [0., 0., 1., 0., 0., 0., -2. * x, -y]),
                    (off.m12, [0., 0., 0., 1., 0., 0., 0., -x]),
                    (off.m21, [0., 0., 0., 0., 1., 0., -y, 0.]),
                    (off.m22, [0., 0., 0., 0., 0., 1., -x, -2. * y]),
                ]
            }
        }
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub struct PlaneFit {
    /// From undistorted pixels to plane units, in which the rig is about 1 wide.
    pub to_plane: Homography,
    /// Of the eight terms of `movement_by_terms`, widened by as much as the shapes disagree.
    pub covariance: Matrix8,
    /// The RMS by which the markers' shapes are off, relatively.
    pub shape_error: f64,
}

/// A marker as the plane sees it.
pub struct InPlane {
    pub place: Vector2<f64>,
    /// From pixels to the plane, close to the marker.
    pub jacobian: Matrix2<f64>,
    pub shape: Matrix2<f64>,
}

impl InPlane {
    pub fn of(to_plane: &Homography, observation: &Observation) -> Self {
        let (place, jacobian) = linearised(&to_plane.matrix(), observation.center);
        Self {
            place,
            jacobian,
            shape: jacobian * observation.axes(),
        }
    }
}

pub fn affine(linear: &Matrix2<f64>, shift: Vector2<f64>) -> Homography {
    Placement::from_affine(shift, *linear).homography()
}

/// The affine map that makes one marker square, about its centre, without turning or mirroring.
pub fn squaring(observation: &Observation, unit_px: f64) -> Homography {
    let shape = observation.axes();
    let (square, area) = (shape * shape.transpose(), shape.determinant().abs());
    let adjugate = Matrix2::new(square.m22, -square.m12, -square.m12, square.m11);
    let inverse_root = adjugate + Matrix2::identity() * area;
    let linear = inverse_root / (magnification(&inverse_root) * unit_px);
    affine(&linear, -linear * observation.center)
}

impl PlaneFit {
    /// The minimum nearest to `start`. `focal_px` only says how much perspective is usual.
    pub fn new(evidence: &[Evidence], start: Homography, focal_px: f64) -> Option<Self> {
        const STOP: Stop = Stop::within(0.01, 1e-6, 20);
        let residuals = |to_plane: &Homography, equations: &mut Equations| {
            for marker in evidence {
                add_marker(to_plane, marker, equations);
            }
            add_priors(&to_plane.inverse()?.matrix(), focal_px, equations);
            Some(())
        };
        let step = |to_plane: &Homography, s: &[f64]| {
            let change = [1. + s[2], s[3], s[0], s[4], 1. + s[5], s[1], s[6], s[7], 1.];
            Some(to_plane.then(&Homography(change)))
        };
        let solution = minimise_dense(start, 8, residuals, step, STOP).ok()?;
        // The Jacobian is that of squares, so markers that are out of shape stall the solver. Their
        // misfit widens the covariance.
        if !solution.termination.is_final() {
            return None;
        }
        let to_plane = solution.frames[0];
        let (mut count, mut squares, mut chi_square) = (0.0f64, 0.0, 0.0);
        for marker in evidence {
            for (error, _) in marker.shape_residuals(&InPlane::of(&to_plane, marker.observation)) {
                count += 1.0;
                squares += error * error;
                chi_square += (error / marker.observation.shape_sigma()).powi(2);
            }
        }
        let covariance =
            Matrix8::from_column_slice(solution.normal.frames[0].covariance()?.as_slice());
        Some(Self {
            to_plane,
            covariance: covariance * (chi_square / count.max(1.0)).max(1.0),
            shape_error: (squares / count.max(1.0)).sqrt(),
        })
    }

    /// By how much square markers are out of shape in this plane, on average and beyond their noise.
    /// A lens or a curl bends markers in different ways; a wrong plane bends them all alike.
    pub fn out_of_shape<'a>(&self, markers: impl IntoIterator<Item = &'a Observation>) -> f64 {
        let (mut count, mut sum, mut sigmas) = (0.0, Vector2::zeros(), 0.0);
        for marker in markers {
            count += 1.0;
            sum += deformation(&InPlane::of(&self.to_plane, marker).shape);
            sigmas += marker.shape_sigma();
        }
        (sum.norm() / count).max(self.shape_error) - 3.0 * sigmas / count
    }
}

fn add_marker(to_plane: &Homography, marker: &Evidence, equations: &mut Equations) {
    let seen = InPlane::of(to_plane, marker.observation);
    if let Some(place) = marker.place {
        let sigma = marker.observation.sigma_px() * magnification(&seen.jacobian);
        let terms = movement_by_terms(seen.place) / sigma;
        let columns = terms.data.0.map(Vector2::from);
        let residual = (seen.place - place) / sigma;
        equations.add_dense(&residual, &[], &columns, Loss::Squared);
    }
    let sigma = marker.observation.shape_sigma();
    for (error, terms) in marker.shape_residuals(&seen) {
        let columns = terms.map(|term| Vector1::new(term / sigma));
        equations.add_dense(&Vector1::new(error / sigma), &[], &columns, Loss::Squared);
    }
}

/// Holds still what the markers leave free, and expects no wilder a perspective than is usual.
fn add_priors(to_picture: &Matrix3<f64>, focal_px: f64, equations: &mut Equations) {
    let unit_px = magnification(&linearised(to_picture, Vector2::zeros()).1);
    for term in 0..6 {
        equations.add_prior(Unknown::Frame(term), 0.0, 1.0);
    }
    for axis in 0..2 {
        let perspective = -to_picture[(2, axis)] / to_picture.m33;
        equations.add_prior(Unknown::Frame(6 + axis), perspective, unit_px / focal_px);
    }
}

/// How far a map takes a square from square: its relative stretch along x, and its shear.
fn deformation(shape: &Matrix2<f64>) -> Vector2<f64> {
    let square = shape * shape.transpose();
    Vector2::new(square.m11 - square.m22, 2.0 * square.m12) / square.trace()
}

/// How much longer a map makes lengths, on average over directions.
pub fn magnification(shape: &Matrix2<f64>) -> f64 {
    shape.determinant().abs().sqrt()
}

/// The turn of a marker of this shape, in radians; in a mirror image, of its x axis.
pub fn turn_of(shape: &Matrix2<f64>) -> f64 {
    let sense = shape.determinant().signum();
    (shape.m21 - sense * shape.m12).atan2(shape.m11 + sense * shape.m22)
}

pub fn median_half_side(markers: &[InPlane]) -> f64 {
    median(markers.iter().map(|seen| magnification(&seen.shape)))
}
