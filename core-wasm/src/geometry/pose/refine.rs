//! Least squares on the distorted pixels, by Levenberg and Marquardt's method.
//!
//! A step turns the scene about the markers' centroid, so an origin far away does no harm.

use super::planar::{centroid, mirror_pose, planar_poses};
use super::{Pose, Sighting, Vector, ray_to};
use crate::geometry::lens::Lens;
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
}

/// Enough to tell whether markers agree.
pub const ROUGH: Effort = Effort {
    steps: 12,
    least_gain: 1e-3,
};
/// For a pose that is reported. A marker seen face-on lies in a flat valley and takes many steps.
pub const FINE: Effort = Effort {
    steps: 100,
    least_gain: 1e-9,
};

impl Fit {
    /// `None` if the pose puts a corner behind the camera.
    pub fn at(pose: Pose, sightings: &[&Sighting], lens: &Lens) -> Option<Self> {
        let mut fit = Self {
            pose,
            squares: 0.0,
            normal: Matrix6::zeros(),
            gradient: Vector6::zeros(),
            pivot: pose.apply(&centroid(sightings)),
        };
        for sighting in sightings {
            for (corner, pixel) in sighting.corners.iter().zip(sighting.pixels) {
                let point = pose.apply(corner);
                let ray = ray_to(&point)?;
                let (projected, slopes) = (lens.project(ray), lens.jacobian(ray));
                for (axis, [by_x, by_y]) in slopes.into_iter().enumerate() {
                    let shift = Vector::new(by_x, by_y, -by_x * ray[0] - by_y * ray[1]) / point.z;
                    let turn = (point - fit.pivot).cross(&shift);
                    fit.add_row(
                        [turn.x, turn.y, turn.z, shift.x, shift.y, shift.z],
                        pixel[axis] - projected[axis],
                    );
                }
            }
        }
        fit.squares.is_finite().then_some(fit)
    }

    #[inline]
    fn add_row(&mut self, row: [f64; 6], error: f64) {
        self.squares += error * error;
        for (i, column) in self.normal.data.0.iter_mut().enumerate() {
            self.gradient[i] += row[i] * error;
            for (entry, slope) in column.iter_mut().zip(row) {
                *entry += slope * row[i];
            }
        }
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
pub fn refine(start: Pose, sightings: &[&Sighting], lens: &Lens, effort: Effort) -> Option<Fit> {
    let mut fit = Fit::at(start, sightings, lens)?;
    let (mut damping, mut growth) = (1e-4, 4.0);
    for _ in 0..effort.steps {
        let mut damped = fit.normal;
        // Damping each group alike keeps a step small about an axis that the picture barely shows.
        for first in [0, 3] {
            let scale = fit.normal.fixed_view::<3, 3>(first, first).trace() / 3.0;
            (first..first + 3).for_each(|i| damped[(i, i)] += damping * scale);
        }
        let step = damped.cholesky()?.solve(&fit.gradient);
        let promise = step.dot(&(2.0 * fit.gradient - fit.normal * step));
        if promise <= effort.least_gain * fit.squares + 1e-18 {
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

/// The minimum reached from the mirror image of a pose. Where there is none, it is the pose again.
pub(super) fn refine_mirror(
    pose: &Pose,
    sightings: &[&Sighting],
    lens: &Lens,
    effort: Effort,
) -> Option<Fit> {
    refine(mirror_pose(pose, sightings)?, sightings, lens, effort)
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
pub fn marker_fits(sighting: &Sighting, lens: &Lens) -> Option<([Fit; 2], bool)> {
    let alone = [sighting];
    let [a, b] = planar_poses(sighting, lens)?.map(|start| refine(start, &alone, lens, FINE));
    let [best, other] = ranked([a.or(b)?, b.or(a)?]);
    if (best.pose.rotation - other.pose.rotation).norm() > 1e-3 {
        return Some(([best, other], true));
    }
    let mirror = mirror_pose(&best.pose, &alone).and_then(|pose| Fit::at(pose, &alone, lens));
    Some(([best, mirror.unwrap_or(other)], false))
}
