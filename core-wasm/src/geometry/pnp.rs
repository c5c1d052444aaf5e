//! Perspective-n-point (PnP): the pose that minimises the reprojection error on the distorted
//! pixels, from a start near it. The residual and its Jacobian also serve calibration.

use nalgebra::{Matrix2x3, Matrix3x6, Vector2};

use super::pose::{Pose, Vector};
use super::{Point, camera::Camera};
use crate::solve::{Equations, FrameBlock, Loss, Stop, minimise_dense};

/// A point of the object, and the pixel at which it was seen.
#[derive(Clone, Copy, Debug)]
pub struct Correspondence {
    pub point: Vector,
    pub pixel: Point,
}

/// A residual, projected less seen, with the derivatives of the projection.
pub struct Reprojection {
    pub residual: Vector2<f64>,
    pub ray: Point,
    /// By the point's place in the camera's frame.
    pub by_point: Matrix2x3<f64>,
    /// By the step of `Pose::stepped`.
    pub by_pose: [Vector2<f64>; 6],
}

/// The ray to a point in the camera's frame; `None` behind the camera.
#[inline]
pub fn ray_to(point: &Vector) -> Option<Point> {
    let nearness = point.z.recip();
    (point.z > 0.0).then(|| [point.x * nearness, point.y * nearness])
}

pub fn centroid(correspondences: &[Correspondence]) -> Vector {
    correspondences.iter().map(|c| c.point).sum::<Vector>() / correspondences.len() as f64
}

impl Correspondence {
    /// Projected less seen; infinite behind the camera.
    pub fn residual(&self, camera: &Camera, pose: &Pose) -> Vector2<f64> {
        ray_to(&pose.apply(&self.point))
            .map(|ray| Vector2::from(camera.project(ray)) - Vector2::from(self.pixel))
            .filter(|residual| !residual.sum().is_nan())
            .unwrap_or(Vector2::repeat(f64::INFINITY))
    }

    /// `pivot` is the point of the camera's frame about which a step turns.
    #[inline]
    pub fn linearise(&self, camera: &Camera, pose: &Pose, pivot: &Vector) -> Option<Reprojection> {
        let point = pose.apply(&self.point);
        let ray @ [x, y] = ray_to(&point)?;
        let (pixel, [[ux, uy], [vx, vy]]) = camera.project_with_jacobian(ray);
        let by_point =
            Matrix2x3::new(ux, uy, -ux * x - uy * y, vx, vy, -vx * x - vy * y) * point.z.recip();
        let (arm, [a, b, c]) = (point - pivot, by_point.data.0.map(Vector2::from));
        let turn = [
            c * arm.y - b * arm.z,
            a * arm.z - c * arm.x,
            b * arm.x - a * arm.y,
        ];
        Some(Reprojection {
            residual: Vector2::from(pixel) - Vector2::from(self.pixel),
            ray,
            by_point,
            by_pose: [turn[0], turn[1], turn[2], a, b, c],
        })
    }
}

/// A pose, and how well it explains the points that it was fitted to.
#[derive(Clone)]
pub struct PoseFit {
    pub pose: Pose,
    /// Under a squared loss, the sum of the squared residuals in px².
    pub cost: f64,
    normal: FrameBlock,
    pivot: Vector,
}

impl PoseFit {
    /// The standard uncertainty of the rotation in degrees and of the translation, each the root
    /// of the sum over three axes, if every pixel coordinate has an independent error of 1.
    pub fn unit_sigmas(&self) -> [f64; 2] {
        let Some(covariance) = self.normal.covariance() else {
            return [f64::INFINITY; 2];
        };
        let covariance = covariance.fixed_view::<6, 6>(0, 0);
        let mut origin = Matrix3x6::zeros();
        let lever = (self.pose.rotation * self.pivot).cross_matrix();
        origin.fixed_columns_mut::<3>(0).copy_from(&lever);
        origin.fixed_columns_mut::<3>(3).fill_with_identity();
        let rotation = covariance.fixed_view::<3, 3>(0, 0).trace();
        let translation = (origin * covariance * origin.transpose()).trace();
        [rotation.sqrt().to_degrees(), translation.sqrt()]
    }
}

/// The minimum nearest to `start`; `None` if that puts a point behind the camera.
pub fn refine_pose(
    start: Pose,
    correspondences: &[Correspondence],
    camera: &Camera,
    loss: Loss,
    stop: Stop,
) -> Option<PoseFit> {
    let pivot = centroid(correspondences);
    let residuals = |pose: &Pose, equations: &mut Equations| {
        let pivot = pose.apply(&pivot);
        for correspondence in correspondences {
            let at = correspondence.linearise(camera, pose, &pivot)?;
            equations.add_dense(&at.residual, &[], &at.by_pose, loss);
        }
        Some(())
    };
    let step = |pose: &Pose, step: &[f64]| Some(pose.stepped(&pivot, step));
    let mut found = minimise_dense(start, 6, residuals, step, stop).ok()?;
    Some(PoseFit {
        pose: found.frames[0],
        cost: found.normal.cost,
        normal: found.normal.frames.pop()?,
        pivot,
    })
}
