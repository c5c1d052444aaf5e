//! One view of the board: its corners, its pose, and the derivatives of its reprojection.

use nalgebra::{Matrix2x3, Rotation3, SMatrix, SVector, Vector2, Vector3};

use crate::geometry::{Point, camera::Camera};

/// fx, fy, cx, cy and the eight coefficients, then the print's two numbers.
pub const MODEL_SIZE: usize = 14;
pub const LENS_SIZE: usize = 12;
pub type ModelVector = SVector<f64, MODEL_SIZE>;
pub type ModelMatrix = SMatrix<f64, MODEL_SIZE, MODEL_SIZE>;
/// A small turn about the camera's axes, then a shift.
pub type PoseStep = SVector<f64, 6>;

/// What all views share.
#[derive(Clone, Copy)]
pub struct Model {
    pub lens: Camera,
    /// How the printer deformed the board: (a, b) takes (x, y) to (x + ax + by, y + bx - ay).
    pub print: [f64; 2],
}

impl Model {
    pub fn with_true_print(lens: Camera) -> Self {
        Self {
            lens,
            print: [0.0; 2],
        }
    }

    pub fn from_vector(numbers: &ModelVector) -> Option<Self> {
        let lens = Camera::from_slice(&numbers.as_slice()[..LENS_SIZE])?;
        Some(Self {
            lens,
            print: [numbers[LENS_SIZE], numbers[LENS_SIZE + 1]],
        })
    }

    pub fn vector(&self) -> ModelVector {
        let Camera {
            fx, fy, cx, cy, d, ..
        } = self.lens;
        ModelVector::from_iterator([fx, fy, cx, cy].into_iter().chain(d).chain(self.print))
    }

    /// Where a point of the board really is.
    pub fn printed(&self, [x, y]: Point) -> Vector3<f64> {
        let [a, b] = self.print;
        Vector3::new(x + a * x + b * y, y + b * x - a * y, 0.0)
    }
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
    pub by_model: SMatrix<f64, 2, MODEL_SIZE>,
    pub by_pose: SMatrix<f64, 2, 6>,
}

impl Corner {
    fn in_camera(&self, model: &Model, pose: &Pose) -> Vector3<f64> {
        pose.rotation * model.printed(self.board) + pose.translation
    }

    /// Seen minus projected. It is infinite behind the camera, and where the radial gain's divisor
    /// nears zero, so that no step puts a pole among the corners.
    pub fn error(&self, model: &Model, pose: &Pose) -> Vector2<f64> {
        let (lens, point) = (&model.lens, self.in_camera(model, pose));
        let ray = [point.x / point.z, point.y / point.z];
        if point.z > 0.0 && !lens.is_near_pole(ray) {
            Vector2::from(self.pixel) - Vector2::from(lens.project(ray))
        } else {
            Vector2::repeat(f64::INFINITY)
        }
    }

    pub fn linearise(&self, model: &Model, pose: &Pose) -> Linearised {
        let (lens, point) = (&model.lens, self.in_camera(model, pose));
        let (x, y) = (point.x / point.z, point.y / point.z);
        let projected = lens.project([x, y]);
        let by_intrinsics = lens.intrinsics_jacobian([x, y]);
        let [[ux, uy], [vx, vy]] = lens.jacobian([x, y]);
        let by_point = Matrix2x3::new(ux, uy, -ux * x - uy * y, vx, vy, -vx * x - vy * y) / point.z;
        let by_turn = by_point * (pose.translation - point).cross_matrix();
        let by_pose = SMatrix::from_fn(|row, column| match column {
            0..3 => by_turn[(row, column)],
            _ => by_point[(row, column - 3)],
        });
        let [across, down] = self.board;
        let by_print = [[across, -down, 0.0], [down, across, 0.0]]
            .map(|shift| by_point * (pose.rotation * Vector3::from(shift)));
        let by_model = SMatrix::from_fn(|row, column| match column {
            0..LENS_SIZE => by_intrinsics[row][column],
            _ => by_print[column - LENS_SIZE][row],
        });
        let error = Vector2::from(self.pixel) - Vector2::from(projected);
        Linearised {
            error,
            by_model,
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
    pub fn errors_px(&self, model: &Model) -> impl Iterator<Item = f64> {
        self.corners
            .iter()
            .map(|corner| corner.error(model, &self.pose).norm())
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
        let model = Model {
            lens: Camera::from_slice(&numbers).unwrap(),
            print: [0.01, -0.02],
        };
        let pose = Pose {
            rotation: Rotation3::from_euler_angles(0.4, -0.3, 1.0),
            translation: Vector3::new(90.0, -60.0, 300.0),
        };
        let corner = Corner {
            board: [70.0, -40.0],
            pixel: [0.0; 2],
            is_outlier: false,
        };
        let at = corner.linearise(&model, &pose);
        for i in 0..MODEL_SIZE {
            let nudged = model.vector() + ModelVector::ith(i, 1e-7);
            let moved = corner.error(&Model::from_vector(&nudged).unwrap(), &pose);
            assert!(
                ((at.error - moved) / 1e-7 - at.by_model.column(i)).norm() < 1e-3,
                "model {i}"
            );
        }
        for i in 0..6 {
            let moved = corner.error(&model, &pose.moved(&PoseStep::ith(i, 1e-7)));
            assert!(
                ((at.error - moved) / 1e-7 - at.by_pose.column(i)).norm() < 1e-3,
                "pose {i}"
            );
        }
    }
}
