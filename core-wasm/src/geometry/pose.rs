//! Rigid motions.

use nalgebra::{Matrix3, Rotation3, Vector3};

pub type Vector = Vector3<f64>;

/// Takes an object's coordinates to OpenCV's camera frame.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub rotation: Matrix3<f64>,
    pub translation: Vector,
}

/// Enough for any 3 by 3 matrix of finite numbers; it ends the search on others.
const MAX_SVD_STEPS: usize = 100;

impl Pose {
    /// The pose with this rotation that takes the object's point `from` to the camera's point `to`.
    pub fn through(rotation: Matrix3<f64>, from: &Vector, to: &Vector) -> Self {
        Self {
            rotation,
            translation: to - rotation * from,
        }
    }

    #[inline]
    pub fn apply(&self, point: &Vector) -> Vector {
        self.rotation * point + self.translation
    }

    /// This motion and then `next`.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        Self {
            rotation: next.rotation * self.rotation,
            translation: next.apply(&self.translation),
        }
    }

    #[must_use]
    pub fn inverse(&self) -> Self {
        let back = self.rotation.transpose();
        Self::through(back, &self.translation, &Vector::zeros())
    }

    /// After a solver's step: a rotation vector about the object's point `pivot`, then a shift,
    /// both in the camera's frame. A pivot among the points keeps the two apart.
    #[must_use]
    pub fn stepped(&self, pivot: &Vector, step: &[f64]) -> Self {
        let [turn, shift] = [0, 3].map(|first| Vector::from_column_slice(&step[first..first + 3]));
        let rotation = Rotation3::new(turn) * self.rotation;
        Self::through(rotation, pivot, &(self.apply(pivot) + shift))
    }

    /// With the object's plane through `center` tilted the other way about the line of sight.
    /// From afar the two look the same; only perspective tells them apart.
    #[must_use]
    pub fn mirrored(&self, center: &Vector, normal: &Vector) -> Self {
        let reflection = |normal: &Vector| Matrix3::identity() - 2.0 * normal * normal.transpose();
        let position = self.apply(center);
        let rotation = reflection(&position.normalize()) * self.rotation * reflection(normal);
        Self::through(rotation, center, &position)
    }

    pub fn rotation_rows(&self) -> [[f64; 3]; 3] {
        self.rotation.transpose().into()
    }
}

/// The angle of the rotation that takes one orientation to the other.
pub fn angle_between_deg(a: &Matrix3<f64>, b: &Matrix3<f64>) -> f64 {
    let half_chord = (a - b).norm() / 8f64.sqrt();
    2.0 * half_chord.min(1.0).asin().to_degrees()
}

/// The rotation nearest to a matrix. Of a sum of rotations, that is their chordal mean.
pub fn nearest_rotation(matrix: &Matrix3<f64>) -> Option<Matrix3<f64>> {
    let (mut u, v_t, weakest) = singular_vectors(matrix)?;
    if (u * v_t).determinant() < 0.0 {
        u.column_mut(weakest).neg_mut();
    }
    Some(u * v_t)
}

/// The normal of the plane that fits best, given the points' offsets from their centroid.
pub fn plane_normal(offsets: impl Iterator<Item = Vector>) -> Option<Vector> {
    let (axes, _, thinnest) = singular_vectors(&offsets.map(|v| v * v.transpose()).sum())?;
    Some(axes.column(thinnest).into())
}

/// U and the transpose of V, with the index of the least singular value.
fn singular_vectors(matrix: &Matrix3<f64>) -> Option<(Matrix3<f64>, Matrix3<f64>, usize)> {
    if !matrix.norm_squared().is_finite() {
        return None;
    }
    let svd = matrix.try_svd_unordered(true, true, f64::EPSILON, MAX_SVD_STEPS)?;
    Some((svd.u?, svd.v_t?, svd.singular_values.imin()))
}
