//! One view of the board: its corners, its pose, and the derivatives of its reprojection.

use nalgebra::{Matrix2x3, Rotation3, SMatrix, SVector, Vector2, Vector3};

use crate::geometry::{Point, lens::Lens};

/// fx, fy, cx, cy and the eight coefficients.
pub const LENS_SIZE: usize = 12;
pub type LensVector = SVector<f64, LENS_SIZE>;
pub type LensMatrix = SMatrix<f64, LENS_SIZE, LENS_SIZE>;
/// A small turn about the camera's axes, then a shift.
pub type PoseStep = SVector<f64, 6>;

pub fn lens_vector(lens: &Lens) -> LensVector {
    LensVector::from_iterator(
        [lens.fx, lens.fy, lens.cx, lens.cy]
            .into_iter()
            .chain(lens.d),
    )
}

/// Takes the board's points to the camera's frame.
#[derive(Clone, Copy)]
pub struct Pose {
    pub rotation: Rotation3<f64>,
    pub translation: Vector3<f64>,
}

impl Pose {
    pub fn moved(&self, step: &PoseStep) -> Self {
        Self {
            rotation: Rotation3::new(step.fixed_rows::<3>(0).into_owned()) * self.rotation,
            translation: self.translation + step.fixed_rows::<3>(3),
        }
    }

    /// The pose tilted the other way about the line of sight, which looks nearly the same.
    pub fn flipped(&self) -> Self {
        let normal = self.rotation * Vector3::z();
        let turn = Rotation3::rotation_between(
            &normal,
            &(self.translation * normal.dot(&self.translation)),
        );
        let rotation = turn.map_or(self.rotation, |turn| turn * turn * self.rotation);
        Self { rotation, ..*self }
    }
}

#[derive(Clone, Copy)]
pub struct Corner {
    /// On the board, from the centroid of its view's corners, which decouples turn from shift.
    pub board: Point,
    pub pixel: Point,
    pub is_outlier: bool,
}

/// A corner's reprojection error, and the derivatives of its projection.
pub struct Linearised {
    pub error: Vector2<f64>,
    pub by_lens: SMatrix<f64, 2, LENS_SIZE>,
    pub by_pose: SMatrix<f64, 2, 6>,
}

impl Corner {
    fn in_camera(&self, pose: &Pose) -> Vector3<f64> {
        pose.rotation * Vector3::new(self.board[0], self.board[1], 0.0) + pose.translation
    }

    /// Seen minus projected. It is infinite behind the camera, and where the radial gain's divisor
    /// nears zero, so that no step puts a pole among the corners.
    pub fn error(&self, lens: &Lens, pose: &Pose) -> Vector2<f64> {
        let point = self.in_camera(pose);
        let ray = [point.x / point.z, point.y / point.z];
        if point.z > 0.0 && lens.radial_divisor(ray[0].powi(2) + ray[1].powi(2)) > 0.2 {
            Vector2::from(self.pixel) - Vector2::from(lens.project(ray))
        } else {
            Vector2::repeat(f64::INFINITY)
        }
    }

    pub fn linearise(&self, lens: &Lens, pose: &Pose) -> Linearised {
        let point = self.in_camera(pose);
        let (x, y) = (point.x / point.z, point.y / point.z);
        let projected = lens.project([x, y]);
        let [bent_x, bent_y] = lens.ray_of(projected);
        let s = x * x + y * y;
        let (gain, _) = lens.radial_gain(s);
        let [a, b, c] = [s, s * s, s * s * s].map(|power| power / lens.radial_divisor(s));
        let by_coefficients = |focal: f64, along: f64, p1: f64, p2: f64| {
            let [k1, k2, k3] = [a, b, c].map(|term| along * term);
            [k1, k2, p1, p2, k3, -gain * k1, -gain * k2, -gain * k3].map(|slope| focal * slope)
        };
        let u_slopes = by_coefficients(lens.fx, x, 2.0 * x * y, s + 2.0 * x * x);
        let v_slopes = by_coefficients(lens.fy, y, s + 2.0 * y * y, 2.0 * x * y);
        let by_matrix = [[bent_x, 0.0, 1.0, 0.0], [0.0, bent_y, 0.0, 1.0]];
        let by_lens = SMatrix::from_fn(|row, column| match column {
            0..4 => by_matrix[row][column],
            _ => [&u_slopes, &v_slopes][row][column - 4],
        });

        let [[ux, uy], [vx, vy]] = lens.jacobian([x, y]);
        let by_point = Matrix2x3::new(ux, uy, -ux * x - uy * y, vx, vy, -vx * x - vy * y) / point.z;
        let by_turn = by_point * (pose.translation - point).cross_matrix();
        let by_pose = SMatrix::from_fn(|row, column| match column {
            0..3 => by_turn[(row, column)],
            _ => by_point[(row, column - 3)],
        });
        let error = Vector2::from(self.pixel) - Vector2::from(projected);
        Linearised {
            error,
            by_lens,
            by_pose,
        }
    }
}

#[derive(Clone)]
pub struct View {
    /// Its place among the views that were given.
    pub index: usize,
    pub corners: Vec<Corner>,
    pub pose: Pose,
}

impl View {
    pub fn inliers(&self) -> impl Iterator<Item = &Corner> {
        self.corners.iter().filter(|corner| !corner.is_outlier)
    }

    /// The length of every corner's error, outliers included.
    pub fn errors_px(&self, lens: &Lens) -> impl Iterator<Item = f64> {
        self.corners
            .iter()
            .map(|corner| corner.error(lens, &self.pose).norm())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_derivatives_are_the_slopes() {
        let numbers = [
            900.0, 910.0, 640.0, 350.0, -0.2, 0.1, 0.01, -0.02, 0.03, 0.1, 0.05, 0.02,
        ];
        let lens = Lens::from_slice(&numbers).unwrap();
        let pose = Pose {
            rotation: Rotation3::from_euler_angles(0.4, -0.3, 1.0),
            translation: Vector3::new(90.0, -60.0, 300.0),
        };
        let corner = Corner {
            board: [70.0, -40.0],
            pixel: [0.0; 2],
            is_outlier: false,
        };
        let at = corner.linearise(&lens, &pose);
        for i in 0..LENS_SIZE {
            let mut nudged = numbers;
            nudged[i] += 1e-7;
            let moved = corner.error(&Lens::from_slice(&nudged).unwrap(), &pose);
            assert!(
                ((at.error - moved) / 1e-7 - at.by_lens.column(i)).norm() < 1e-3,
                "lens {i}"
            );
        }
        for i in 0..6 {
            let moved = corner.error(&lens, &pose.moved(&PoseStep::ith(i, 1e-7)));
            assert!(
                ((at.error - moved) / 1e-7 - at.by_pose.column(i)).norm() < 1e-3,
                "pose {i}"
            );
        }
    }
}
