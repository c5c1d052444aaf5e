//! One view of the board, and what all views share.

use nalgebra::Vector2;

use crate::geometry::pnp::Correspondence;
use crate::geometry::pose::{Pose, Vector};
use crate::geometry::{Point, camera::Camera};

#[derive(Clone, Copy)]
pub struct Model {
    pub camera: Camera,
    /// How the printer deformed the board: (a, b) takes (x, y) to (x + ax + by, y + bx - ay).
    pub print: [f64; 2],
}

impl Model {
    /// A corner where it really is on the board.
    #[inline]
    pub fn printed(&self, corner: &Corner) -> Correspondence {
        let ([x, y], [a, b]) = (corner.board, self.print);
        Correspondence {
            point: Vector::new(x + a * x + b * y, y + b * x - a * y, 0.0),
            pixel: corner.pixel,
        }
    }

    /// Projected less seen; infinite behind the camera.
    pub fn residual(&self, corner: &Corner, pose: &Pose) -> Vector2<f64> {
        self.printed(corner).residual(&self.camera, pose)
    }
}

#[derive(Clone, Copy)]
pub struct Corner {
    /// In any unit.
    pub board: Point,
    pub pixel: Point,
    pub is_outlier: bool,
}

/// On the board, as it was drawn.
pub fn centroid(corners: &[Corner]) -> Vector {
    let on_board = |corner: &Corner| Vector::new(corner.board[0], corner.board[1], 0.0);
    corners.iter().map(on_board).sum::<Vector>() / corners.len() as f64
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
}
