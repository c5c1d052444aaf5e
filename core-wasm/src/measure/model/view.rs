//! A camera as the rig model has it: where it stands, and the lens that is learnt.
//!
//! The pose is stated by what the picture shows directly: the scale and the pixel of the world's
//! origin. The focal length then changes only the perspective, so the two can be solved together
//! without following a curved valley.

use nalgebra::{Matrix2, Matrix2x3, Matrix3, Rotation3, Vector2, Vector3};

use crate::geometry::homography::Homography;
use crate::geometry::pose::Pose;
use crate::refine::placement::linearised;

type Vector = Vector3<f64>;

#[derive(Clone, Copy, Debug)]
pub struct View {
    /// From the world to the camera.
    pub rotation: Matrix3<f64>,
    /// The world's origin, in pixels from the assumed principal point, before distortion.
    pub origin: Vector2<f64>,
    /// Of the pixels to a millimetre at the origin.
    pub log_scale: f64,
    /// Of this view's focal length over the lens's.
    pub log_zoom: f64,
}

impl View {
    /// Rotation (3), origin (2), scale and zoom.
    pub const UNKNOWNS: usize = 7;

    #[must_use]
    pub fn stepped(&self, step: &[f64]) -> Self {
        Self {
            rotation: Rotation3::new(Vector::from_row_slice(&step[..3])) * self.rotation,
            origin: self.origin + Vector2::new(step[3], step[4]),
            log_scale: self.log_scale + step[5],
            log_zoom: self.log_zoom + step[6],
        }
    }

    /// The view of the plane z = 0 that matches a homography to first order at `at`, by IPPE. Of the
    /// two that do, it is the one whose perspective runs the same way.
    pub fn of_plane(to_picture: &Homography, at: Vector2<f64>, lens: &Lens) -> Option<Self> {
        let focal = lens.focal_px;
        let to_ray = Matrix3::new(
            1.0 / focal,
            0.,
            0.,
            0.,
            1.0 / (focal * lens.aspect),
            0.,
            0.,
            0.,
            1.,
        ) * Matrix3::new_translation(&-(lens.center + lens.shift))
            * to_picture.matrix();
        let sight = linearised(&to_ray, at).0.push(1.0);
        let to_sight = Rotation3::rotation_between(&sight, &Vector::z())?.into_inner();
        let map = to_sight * to_ray;
        let jacobian = linearised(&map, at).1;
        let square = jacobian.tr_mul(&jacobian);
        let greatest = f64::midpoint(square.m11, square.m22)
            + ((square.m11 - square.m22) / 2.0).hypot(square.m12);
        let rest = Matrix2::identity() - square / greatest;
        let mut depths = Vector2::new(
            rest.m11.max(0.0).sqrt(),
            rest.m22.max(0.0).sqrt().copysign(rest.m12),
        );
        let horizon = map.row(2).transpose();
        depths *= (depths.dot(&horizon.xy()) * horizon.dot(&at.push(1.0))).signum();
        let [x, y] = [0, 1].map(|i| (jacobian.column(i) / greatest.sqrt()).push(depths[i]));
        let rotation = to_sight.transpose() * Matrix3::from_columns(&[x, y, x.cross(&y)]);
        let translation = sight.normalize() / greatest.sqrt() - rotation * at.push(0.0);
        Self::of_pose(
            &Pose {
                rotation,
                translation,
            },
            lens,
        )
    }

    pub fn of_pose(pose: &Pose, lens: &Lens) -> Option<Self> {
        let scale = lens.focal_px / pose.translation.z;
        let origin = pose.translation.xy() * scale + lens.shift;
        (scale > 0.0 && origin.sum().is_finite()).then(|| Self {
            rotation: pose.rotation,
            origin,
            log_scale: scale.ln(),
            log_zoom: 0.0,
        })
    }

    /// From the world to the camera.
    pub fn pose(&self, lens: &Lens) -> Pose {
        let translation = (self.origin - lens.shift).push(lens.focal_px * self.log_zoom.exp())
            / self.log_scale.exp();
        Pose {
            rotation: self.rotation,
            translation,
        }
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

/// A point's pixel, with the Jacobians that the model needs.
pub struct Projection {
    pub pixel: Vector2<f64>,
    pub by_point: Matrix2x3<f64>,
    pub by_view: [Vector2<f64>; View::UNKNOWNS],
    /// By the focal length's logarithm, the shift (2) and `radial` (2).
    pub by_lens: [Vector2<f64>; 5],
}

/// A lens at a view.
pub struct Projector {
    lens: Lens,
    view: View,
    scale: f64,
    /// The reciprocal of the origin's depth.
    nearness: f64,
}

impl Projector {
    pub fn new(lens: Lens, view: View) -> Self {
        let (scale, zoom) = (view.log_scale.exp(), view.log_zoom.exp());
        Self {
            // A phone zooms by cropping, which enlarges the distortion with the picture.
            lens: Lens {
                radius_px: lens.radius_px * zoom,
                ..lens
            },
            view,
            scale,
            nearness: scale / (lens.focal_px * zoom),
        }
    }

    /// From the world to the camera.
    pub fn rotation(&self) -> Matrix3<f64> {
        self.view.rotation
    }

    /// The camera's centre, in the world.
    pub fn eye(&self) -> Vector {
        -self.view.rotation.tr_mul(
            &((self.view.origin - self.lens.shift) / self.scale).push(self.nearness.recip()),
        )
    }

    /// The direction in the world from the eye to a pixel.
    pub fn ray(&self, pixel: Vector2<f64>) -> Vector {
        /// Enough for a start.
        const UNDISTORTING_STEPS: usize = 4;
        let Lens {
            aspect,
            center,
            shift,
            ..
        } = self.lens;
        let seen = (pixel - center).component_div(&Vector2::new(1.0, aspect)) - shift;
        let ideal =
            (0..UNDISTORTING_STEPS).fold(seen, |ideal, _| seen / self.gain(ideal).0.max(0.5));
        self.view
            .rotation
            .tr_mul(&ideal.push(self.scale / self.nearness))
    }

    /// Roughly, the pose in the world of a plane that a homography takes to the picture.
    pub fn pose_of_plane(&self, to_picture: &Homography) -> Option<Pose> {
        let lens = Lens {
            focal_px: self.scale / self.nearness,
            ..self.lens
        };
        let seen = View::of_plane(to_picture, Vector2::zeros(), &lens)?.pose(&lens);
        Some(Pose {
            rotation: self.view.rotation.tr_mul(&seen.rotation),
            translation: self.eye() + self.view.rotation.tr_mul(&seen.translation),
        })
    }

    /// The radial gain at an ideal pixel, its derivative by the squared radius, and that radius.
    fn gain(&self, ideal: Vector2<f64>) -> (f64, f64, f64) {
        let ([k1, k2], square) = (
            self.lens.radial,
            ideal.norm_squared() / self.lens.radius_px.powi(2),
        );
        (
            1.0 + square * (k1 + square * k2),
            k1 + 2.0 * square * k2,
            square,
        )
    }

    /// `None` behind the camera.
    pub fn project(&self, point: &Vector) -> Option<Projection> {
        let (lens, view) = (&self.lens, &self.view);
        let turned = view.rotation * point;
        let depth = 1.0 + self.nearness * turned.z;
        if depth <= 0.0 {
            return None;
        }
        let ideal = (turned.xy() * self.scale + view.origin - lens.shift) / depth;
        let (gain, slope, square) = self.gain(ideal);
        let stretch = Matrix2::new(1.0, 0.0, 0.0, lens.aspect);
        let by_ideal = stretch
            * (Matrix2::identity() * gain
                + ideal * ideal.transpose() * (2.0 * slope / lens.radius_px.powi(2)));
        let by_origin = by_ideal / depth;
        let by_turned = by_origin
            * Matrix2x3::new(
                self.scale,
                0.,
                -self.nearness * ideal.x,
                0.,
                self.scale,
                -self.nearness * ideal.y,
            );
        let by_rotation = -by_turned * turned.cross_matrix();
        let by_focal = by_origin * ideal * (self.nearness * turned.z);
        let (by_shift, radial) = (stretch - by_origin, stretch * ideal * square);
        Some(Projection {
            pixel: lens.center + stretch * (lens.shift + ideal * gain),
            by_point: by_turned * view.rotation,
            by_view: [
                by_rotation.column(0).into(),
                by_rotation.column(1).into(),
                by_rotation.column(2).into(),
                by_origin.column(0).into(),
                by_origin.column(1).into(),
                by_turned * turned,
                by_focal - radial * (2.0 * slope),
            ],
            by_lens: [
                by_focal,
                by_shift.column(0).into(),
                by_shift.column(1).into(),
                radial,
                radial * square,
            ],
        })
    }
}
