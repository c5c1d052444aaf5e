//! A rolling shutter reads each point at its own time, and a camera's clock may be a little off.

use nalgebra::Vector2;

use super::keypoints::{Keypoints, Vector8};
use super::layout::CameraUnknowns;
use super::values::Values;

/// Keypoints at the frame's own time, which is that of the picture's middle.
pub struct Shutter {
    pub points: Vector8,
    /// Of the residuals.
    pub by_readout: [Vector8; 2],
    pub by_delay: Vector8,
}

impl Shutter {
    pub fn new(seen: &Keypoints, camera: &CameraUnknowns, values: &Values) -> Self {
        let mut shutter = Self {
            points: seen.points,
            by_readout: [Vector8::zeros(); 2],
            by_delay: Vector8::zeros(),
        };
        let (readout, delay) = (camera.readout(values), values.or_zero(camera.delay));
        let size = Vector2::from(camera.format.size);
        for row in 0..8 {
            let raster = seen.raster.fixed_rows::<2>(row & !1);
            // A point that moves with the shutter is read later and later.
            let drift = seen.velocity.fixed_rows::<2>(row & !1).component_div(&size);
            let pace = 1.0 + drift.dot(&readout);
            let late = (raster.dot(&readout) + delay) / pace;
            shutter.points[row] -=
                (seen.velocity[row] - seen.acceleration[row] * late / 2.0) * late;
            shutter.by_delay[row] = (seen.velocity[row] - seen.acceleration[row] * late) / pace;
            for axis in 0..2 {
                shutter.by_readout[axis][row] =
                    shutter.by_delay[row] * (raster[axis] - late * drift[axis]);
            }
        }
        shutter
    }
}
