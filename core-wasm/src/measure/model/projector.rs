//! A camera as the rig model has it: where it stands, and the lens that is learnt.
//!
//! The pose is stated by what the picture shows directly: the scale and the pixel of the world's
//! origin. The focal length then changes only the perspective, so the two can be solved together
//! without following a curved valley.

use nalgebra::{Matrix2, Matrix2x3, Matrix3, Rotation3, Vector2};

use crate::geometry::camera::Camera;
use crate::geometry::homography::Homography;
use crate::geometry::ippe::square_poses;
use crate::geometry::pose::{Pose, Vector};
use crate::refine::placement::SQUARE;

#[derive(Clone, Copy, Debug)]
pub struct CameraPose {
    /// From the world to the camera.
    pub rotation: Matrix3<f64>,
    /// The world's origin, in pixels from the assumed principal point, before distortion.
    pub origin: Vector2<f64>,
    /// Of the pixels to a millimetre at the origin.
    pub log_scale: f64,
    /// Of its focal length over the lens's.
    pub log_zoom: f64,
    /// How far a stabiliser has moved the principal point, in picture widths.
    pub crop: Vector2<f64>,
}

impl CameraPose {
    /// Rotation (3), origin (2), scale, zoom and crop (2).
    pub const UNKNOWNS: usize = 9;

    #[must_use]
    pub fn stepped(&self, step: &[f64]) -> Self {
        Self {
            rotation: Rotation3::new(Vector::from_row_slice(&step[..3])) * self.rotation,
            origin: self.origin + Vector2::new(step[3], step[4]),
            log_scale: self.log_scale + step[5],
            log_zoom: self.log_zoom + step[6],
            crop: self.crop + Vector2::new(step[7], step[8]),
        }
    }

    /// `pose` is from the world to the camera.
    pub fn new(pose: &Pose, lens: &Lens) -> Option<Self> {
        let scale = lens.focal_px / pose.translation.z;
        let origin = pose.translation.xy() * scale + lens.shift;
        (scale > 0.0 && origin.sum().is_finite()).then(|| Self {
            rotation: pose.rotation,
            origin,
            log_scale: scale.ln(),
            log_zoom: 0.0,
            crop: Vector2::zeros(),
        })
    }
}

/// What is learnt of a lens, on top of any optics that have undistorted the pixels.
#[derive(Clone, Copy, Debug)]
pub struct Lens {
    pub focal_px: f64,
    /// The vertical focal length over the horizontal one.
    pub aspect: f64,
    /// The principal point is `center + shift`, of which only the shift is learnt.
    pub center: Vector2<f64>,
    pub shift: Vector2<f64>,
    /// k1 and k2, for radii in units of `radius_px`, so that they do not depend on the focal length.
    pub radial: [f64; 2],
    pub radius_px: f64,
}

impl Lens {
    /// The pose before the camera of the plane z = 0 that a homography takes to the picture, by IPPE
    /// at `at` and without distortion. Of the two, it is the one whose perspective runs the same way.
    pub fn plane_pose(&self, to_picture: &Homography, at: Vector2<f64>) -> Option<Pose> {
        let camera = self.camera(self.focal_px);
        let square = SQUARE.map(|corner| (at + Vector2::from(corner)).push(0.0));
        let rays = square.map(|corner| camera.ray_of(to_picture.apply(corner.xy().into())));
        let error = |pose: &Pose| {
            let misses = square.iter().zip(rays).map(|(corner, ray)| {
                let seen = pose.apply(corner);
                (seen.xy() / seen.z - Vector2::from(ray)).norm_squared()
            });
            misses.sum::<f64>()
        };
        let poses = square_poses(&square, rays)?;
        poses
            .into_iter()
            .min_by(|a, b| error(a).total_cmp(&error(b)))
    }

    /// With rays in units of this many pixels.
    fn camera(&self, unit_px: f64) -> Camera {
        let center = self.center + Vector2::new(self.shift.x, self.shift.y * self.aspect);
        let mut camera = Camera::pinhole(unit_px, center.into());
        camera.fy *= self.aspect;
        camera.d[..2].copy_from_slice(&self.radial);
        camera
    }
}

/// A point's pixel, with the Jacobians that the model needs.
pub struct Projection {
    pub pixel: Vector2<f64>,
    pub by_point: Matrix2x3<f64>,
    pub by_camera: [Vector2<f64>; CameraPose::UNKNOWNS],
    pub by_log_focal: Vector2<f64>,
    pub by_shift: Matrix2<f64>,
    /// In units of `Lens::radius_px`.
    ray: Vector2<f64>,
}

/// A lens at a pose.
pub struct Projector {
    /// With its zoom.
    lens: Lens,
    pub pose: CameraPose,
    /// Distorts rays that are in units of `Lens::radius_px`.
    camera: Camera,
    /// Pixels to a millimetre at the origin.
    pub scale: f64,
    width_px: f64,
    /// The reciprocal of the origin's depth.
    nearness: f64,
}

impl Projector {
    pub fn new(mut lens: Lens, pose: CameraPose) -> Self {
        let (scale, zoom) = (pose.log_scale.exp(), pose.log_zoom.exp());
        let width_px = lens.radius_px;
        lens.shift += pose.crop * width_px;
        // A phone zooms by cropping, which enlarges the distortion with the picture.
        lens.radius_px *= zoom;
        lens.focal_px *= zoom;
        Self {
            lens,
            pose,
            camera: lens.camera(lens.radius_px),
            scale,
            width_px,
            nearness: scale / lens.focal_px,
        }
    }

    pub fn to_world(&self) -> Pose {
        let origin = (self.pose.origin - self.lens.shift).push(self.lens.focal_px) / self.scale;
        Pose::through(self.pose.rotation.transpose(), &origin, &Vector::zeros())
    }

    /// The camera's centre, in the world.
    pub fn eye(&self) -> Vector {
        self.to_world().translation
    }

    /// The direction in the world from the eye to a pixel.
    pub fn ray(&self, pixel: Vector2<f64>) -> Vector {
        // Beyond the fold of a lens that is still being learnt, no distortion is as good a start.
        let ray = (self.camera.unproject(pixel.into())).unwrap_or(self.camera.ray_of(pixel.into()));
        let ideal = Vector2::from(ray) * self.lens.radius_px;
        self.pose.rotation.tr_mul(&ideal.push(self.lens.focal_px))
    }

    /// Roughly, the pose in the world of a plane that a homography takes to the picture.
    pub fn plane_pose(&self, to_picture: &Homography) -> Option<Pose> {
        let seen = self.lens.plane_pose(to_picture, Vector2::zeros())?;
        Some(seen.then(&self.to_world()))
    }

    /// `None` behind the camera.
    pub fn project(&self, point: &Vector) -> Option<Projection> {
        let (lens, pose, camera) = (&self.lens, &self.pose, &self.camera);
        let (scale, nearness) = (self.scale, self.nearness);
        let turned = pose.rotation * point;
        let depth = 1.0 + nearness * turned.z;
        if depth <= 0.0 {
            return None;
        }
        let ideal = (turned.xy() * scale + pose.origin - lens.shift) / depth;
        let ray = ideal / lens.radius_px;
        let (pixel, by_ray) = camera.project_with_jacobian(ray.into());
        let (pixel, by_ray) = (Vector2::from(pixel), Matrix2::from(by_ray).transpose());
        let by_origin = by_ray / (lens.radius_px * depth);
        let by_depth = by_origin * ideal * -nearness;
        let by_turned = Matrix2x3::from_columns(&[
            by_origin.column(0) * scale,
            by_origin.column(1) * scale,
            by_depth,
        ]);
        let by_rotation = -by_turned * turned.cross_matrix();
        let by_log_focal = -by_depth * turned.z;
        let by_log_radius = pixel - Vector2::new(camera.cx, camera.cy) - by_ray * ray;
        let by_shift = Matrix2::new(1.0, 0.0, 0.0, lens.aspect) - by_origin;
        Some(Projection {
            pixel,
            by_point: by_turned * pose.rotation,
            by_camera: [
                by_rotation.column(0).into(),
                by_rotation.column(1).into(),
                by_rotation.column(2).into(),
                by_origin.column(0).into(),
                by_origin.column(1).into(),
                by_turned * turned,
                by_log_focal + by_log_radius,
                by_shift.column(0) * self.width_px,
                by_shift.column(1) * self.width_px,
            ],
            by_log_focal,
            by_shift,
            ray,
        })
    }

    /// A projection's Jacobian by k1 and k2.
    pub fn by_radial(&self, projection: &Projection) -> Matrix2<f64> {
        let [[_, _, _, _, x1, x2, ..], [_, _, _, _, y1, y2, ..]] =
            self.camera.intrinsics_jacobian(projection.ray.into());
        Matrix2::new(x1, x2, y1, y2)
    }
}
