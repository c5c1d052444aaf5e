//! One frame as a camera captured it, before anything is found in it.

use nalgebra::Vector2;
use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::geometry::camera::Camera;
use crate::image::color_pyramid::ColorPyramid;
use crate::image::pyramid::Pyramid;
use crate::refine::samples::undistorted;

/// A camera's pictures: their size, and the optics with which they are undistorted.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Format {
    pub size: [f64; 2],
    pub optics: Option<Camera>,
}

impl Format {
    /// From the optics, or else a typical one.
    pub fn focal_px(&self) -> f64 {
        self.optics.map_or(self.width(), |optics| optics.fx)
    }

    pub fn middle(&self) -> Vector2<f64> {
        self.size.map(|side| (side - 1.0) / 2.0).into()
    }

    /// The longer side.
    pub fn width(&self) -> f64 {
        self.size[0].max(self.size[1])
    }

    /// Where an undistorted pixel lies in the picture as captured.
    pub fn as_captured(&self, pixel: Point) -> Point {
        self.optics.map_or(pixel, |optics| optics.distort(pixel))
    }

    /// The reverse. `None` beyond where the optics hold.
    pub fn undistorted(&self, pixel: Vector2<f64>) -> Option<Vector2<f64>> {
        undistorted(self.optics.as_ref(), pixel.into()).map(Vector2::from)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct OutOfMemory;

pub struct Capture<'a> {
    /// Makes its pixels a pyramid's frame.
    pub load: &'a dyn Fn(&mut Pyramid) -> Result<(), OutOfMemory>,
    /// Empty unless a target has no printed pattern.
    pub colors: &'a ColorPyramid,
    pub format: Format,
    pub time: f64,
    /// Whether it does not follow on from the last frame, as with photos.
    pub is_unrelated: bool,
}
