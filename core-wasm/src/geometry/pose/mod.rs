//! Where a rigid scene of square markers stands before the camera.
//!
//! `planar` solves one square in closed form, `refine` fits any corners on the distorted pixels,
//! `consensus` finds the markers that agree and `trim` drops those that are only slightly off.
//! Whether a fit is good enough to report, and what earlier frames say, is left to the caller.

pub mod consensus;
pub mod planar;
pub mod refine;
#[cfg(test)]
mod tests;
mod trim;

use super::{Point, camera::Camera};
use nalgebra::{Matrix3, Vector3};

pub type Vector = Vector3<f64>;

/// Takes scene coordinates to OpenCV's camera frame.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub rotation: Matrix3<f64>,
    pub translation: Vector,
}

impl Pose {
    /// The pose with this rotation that takes the scene point `from` to the camera point `to`.
    fn through(rotation: Matrix3<f64>, from: &Vector, to: &Vector) -> Self {
        Self {
            rotation,
            translation: to - rotation * from,
        }
    }

    pub fn apply(&self, point: &Vector) -> Vector {
        self.rotation * point + self.translation
    }
}

/// One marker: where the scene has its corners, and where the picture has them, in OpenCV's order.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    pub id: u32,
    pub corners: [Vector; 4],
    pub pixels: [Point; 4],
    /// How far the marker may be from its stated place, in the scene's unit.
    pub tolerance: f64,
    /// The error that the lens model and the detector may cause by themselves.
    pub slack_px: f64,
}

impl Sighting {
    fn center(&self) -> Vector {
        self.corners.iter().sum::<Vector>() / 4.0
    }

    /// The area in the picture; negative for a mirror image.
    fn area_px(&self) -> f64 {
        let [a, b, c, d] = self.pixels;
        ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])) / 2.0
    }

    /// The tolerance as the picture shows it, judged by the longer diagonal.
    fn tolerance_px(&self) -> f64 {
        let diagonal = |i: usize| {
            let (a, b) = (self.pixels[i], self.pixels[i + 2]);
            (a[0] - b[0]).hypot(a[1] - b[1])
        };
        self.tolerance * diagonal(0).max(diagonal(1)) / (self.corners[0] - self.corners[2]).norm()
    }

    /// The RMS distance of the corners from where a pose puts them; infinite behind the camera.
    pub fn error_px(&self, pose: &Pose, lens: &Camera) -> f64 {
        let mut squares = 0.0;
        for (corner, pixel) in self.corners.iter().zip(self.pixels) {
            let Some(ray) = ray_to(&pose.apply(corner)) else {
                return f64::INFINITY;
            };
            let [u, v] = lens.project(ray);
            squares += (u - pixel[0]).powi(2) + (v - pixel[1]).powi(2);
        }
        if squares.is_nan() {
            return f64::INFINITY;
        }
        (squares / 4.0).sqrt()
    }
}

fn ray_to(point: &Vector) -> Option<Point> {
    (point.z > 0.0).then(|| [point.x / point.z, point.y / point.z])
}

/// Enough for any 3 by 3 matrix of finite numbers; it ends the search on others.
const MAX_SVD_STEPS: usize = 100;

/// The rotation nearest to a matrix. Of a sum of rotations, that is their chordal mean.
pub fn nearest_rotation(matrix: &Matrix3<f64>) -> Option<Matrix3<f64>> {
    let (mut u, v_t, weakest) = singular_vectors(matrix)?;
    if (u * v_t).determinant() < 0.0 {
        u.column_mut(weakest).neg_mut();
    }
    Some(u * v_t)
}

/// U and the transpose of V, with the index of the least singular value.
fn singular_vectors(matrix: &Matrix3<f64>) -> Option<(Matrix3<f64>, Matrix3<f64>, usize)> {
    if !matrix.norm_squared().is_finite() {
        return None;
    }
    let svd = matrix.try_svd_unordered(true, true, f64::EPSILON, MAX_SVD_STEPS)?;
    Some((svd.u?, svd.v_t?, svd.singular_values.imin()))
}
