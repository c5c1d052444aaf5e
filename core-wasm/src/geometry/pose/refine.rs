//! Least squares on the distorted pixels, by Levenberg and Marquardt's method.
//!
//! A step turns the scene about the markers' centroid, so an origin far away does no harm.

use super::planar::{centroid, mirror_pose, planar_poses};
use super::{Pose, Sighting, Vector, ray_to};
use crate::geometry::camera::Camera;
use nalgebra::{Matrix3x6, Matrix6, Rotation3, Vector6};

/// A pose, and how well it explains the corners that it was fitted to.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub pose: Pose,
    /// The sum of the squared pixel errors.
    pub squares: f64,
    /// The normal matrix for a turn about `pivot` and a shift, both in the camera's frame.
    normal: Matrix6<f64>,
    gradient: Vector6<f64>,
    pivot: Vector,
}

/// How long to go on.
#[derive(Clone, Copy)]
pub struct Effort {
    steps: usize,
    /// Stop once a step promises less than this share of the squares.
    least_gain: f64,
    /// Stop once the minimum promises to stay above this.
    hopeless_squares: f64,
}

impl Effort {
    #[must_use]
    pub fn unless_above(self, hopeless_squares: f64) -> Self {
        Self {
            hopeless_squares,
            ..self
        }
    }
}

/// Enough to tell whether markers agree.
pub const ROUGH: Effort = Effort {
    steps: 12,
    least_gain: 1e-3,
    hopeless_squares: f64::INFINITY,
};
/// For a pose that is reported. A marker seen face-on lies in a flat valley and takes many steps.
pub const FINE: Effort = Effort {
    steps: 100,
    least_gain: 1e-9,
    hopeless_squares: f64::INFINITY,
};

impl Fit {
    /// `None` if the pose puts a corner behind the camera.
    pub fn at(pose: Pose, sightings: &[&Sighting], lens: &Camera) -> Option<Self> {
        let pivot = pose.apply(&centroid(sightings));
        let (mut squares, mut gradient, mut lower) = (0.0, [0.0; 6], [[0.0; 6]; 6]);
        for sighting in sightings {
            for (corner, pixel) in sighting.corners.iter().zip(sighting.pixels) {
                let point = pose.apply(corner);
                let ray = ray_to(&point)?;
                let (projected, nearness) = (lens.project(ray), 1.0 / point.z);
                let (du, dv) = (pixel[0] - projected[0], pixel[1] - projected[1]);
                let row = |[by_x, by_y]: [f64; 2]| {
                    let shift = Vector::new(by_x, by_y, -by_x * ray[0] - by_y * ray[1]) * nearness;
                    let turn = (point - pivot).cross(&shift);
                    [turn.x, turn.y, turn.z, shift.x, shift.y, shift.z]
                };
                let slopes = lens.jacobian(ray);
                let (u, v) = (row(slopes[0]), row(slopes[1]));
                squares += du * du + dv * dv;
                for i in 0..6 {
                    gradient[i] += u[i] * du + v[i] * dv;
                    for j in i..6 {
                        lower[i][j] += u[i] * u[j] + v[i] * v[j];
                    }
                }
            }
        }
        let mut normal = Matrix6::from(lower);
        normal.fill_upper_triangle_with_lower_triangle();
        f64::is_finite(squares).then_some(Self {
            pose,
            squares,
            normal,
            gradient: gradient.into(),
            pivot,
        })
    }

    /// The standard uncertainty of the rotation in radians and of the translation, each the root
    /// of the sum over three axes, if every pixel coordinate has an independent error of 1.
    pub fn unit_sigmas(&self) -> [f64; 2] {
        let Some(covariance) = self.normal.cholesky().map(|factor| factor.inverse()) else {
            return [f64::INFINITY; 2];
        };
        let mut origin = Matrix3x6::zeros();
        let lever = (self.pivot - self.pose.translation).cross_matrix();
        origin.fixed_columns_mut::<3>(0).copy_from(&lever);
        origin.fixed_columns_mut::<3>(3).fill_with_identity();
        [
            covariance.fixed_view::<3, 3>(0, 0).trace().sqrt(),
            (origin * covariance * origin.transpose()).trace().sqrt(),
        ]
    }

    fn stepped(&self, step: &Vector6<f64>) -> Pose {
        let turn = Rotation3::new(step.xyz()).into_inner();
        let shift = step.fixed_rows::<3>(3);
        Pose {
            rotation: turn * self.pose.rotation,
            translation: turn * (self.pose.translation - self.pivot) + self.pivot + shift,
        }
    }
}

/// The nearest minimum of the squared pixel errors.
pub fn refine(start: Pose, sightings: &[&Sighting], lens: &Camera, effort: Effort) -> Option<Fit> {
    let mut fit = Fit::at(start, sightings, lens)?;
    let (mut damping, mut growth) = (1e-4, 4.0);
    for count in 0..effort.steps {
        let mut damped = fit.normal;
        // Damping each group alike keeps a step small about an axis that the picture barely shows.
        for first in [0, 3] {
            let scale = fit.normal.fixed_view::<3, 3>(first, first).trace() / 3.0;
            (first..first + 3).for_each(|i| damped[(i, i)] += damping * scale);
        }
        let step = damped.cholesky()?.solve(&fit.gradient);
        let promise = step.dot(&(2.0 * fit.gradient - fit.normal * step));
        let is_hopeless = count > 0 && fit.squares - promise > effort.hopeless_squares;
        if is_hopeless || promise <= effort.least_gain * fit.squares + 1e-18 {
            break;
        }
        match Fit::at(fit.stepped(&step), sightings, lens) {
            Some(trial) if trial.squares < fit.squares => {
                let kept = (fit.squares - trial.squares) / promise;
                damping *= (1.0 - (2.0 * kept - 1.0).powi(3)).max(0.05);
                (fit, growth) = (trial, 4.0);
            }
            _ => (damping, growth) = (damping * growth, growth * 2.0),
        }
    }
    Some(fit)
}

/// The fit with fewer squares first.
pub(super) fn ranked([a, b]: [Fit; 2]) -> [Fit; 2] {
    if b.squares < a.squares {
        [b, a]
    } else {
        [a, b]
    }
}

/// Both poses of one marker, the better first. Close up, perspective can leave a single minimum;
/// the second pose is then the unrefined mirror image, and the flag is false.
pub fn marker_fits(sighting: &Sighting, lens: &Camera) -> Option<([Fit; 2], bool)> {
    let alone = [sighting];
    let [a, b] = planar_poses(sighting, lens)?.map(|start| refine(start, &alone, lens, FINE));
    let [best, other] = ranked([a.or(b)?, b.or(a)?]);
    if (best.pose.rotation - other.pose.rotation).norm() > 1e-3 {
        return Some(([best, other], true));
    }
    let mirror = mirror_pose(&best.pose, &alone).and_then(|pose| Fit::at(pose, &alone, lens));
    Some(([best, mirror.unwrap_or(other)], false))
}
