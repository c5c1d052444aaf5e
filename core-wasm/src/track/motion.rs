//! A followed marker's recent motion, and where it should be next.
//!
//! A prediction is only a place to look: the fit there decides.

use nalgebra::Vector3;

use crate::detect::confirm::Detection;
use crate::refine::fit::Model;

/// Slower than this a frame, the smear says nothing about the exposure.
const TELLING_SHIFT_PX: f64 = 3.0;
/// A marker that should move less than this is at rest: extrapolating would only triple the noise.
const RESTING_SHIFT_PX: f64 = 0.2;
/// The second try is blurred by this much, to reach a marker that is half a cell away.
const SOFTENED_SIGMA_CELLS: f64 = 0.25;
/// A shorter smear hides in the lens's blur, and is not predicted.
const LEAST_SMEAR_PX: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Track {
    pub detection: Detection,
    /// Counts the tracks that a tracker has begun.
    pub number: u32,
    /// When it was last seen.
    pub time: f64,
    /// The time between its last two detections; 0 after the first.
    interval: f64,
    /// x, y and turn, by unit of time, midway between the last two detections.
    velocity: Vector3<f64>,
    acceleration: Vector3<f64>,
    /// How long the shutter stays open, going by smear and speed.
    exposure: f64,
    /// Which of the tracker's linearised fits is its own, while it is at rest.
    pub rest: Option<usize>,
}

impl Track {
    pub fn new(detection: &Detection, number: u32, time: f64) -> Self {
        Self {
            number,
            detection: *detection,
            time,
            interval: 0.0,
            velocity: Vector3::zeros(),
            acceleration: Vector3::zeros(),
            exposure: 0.0,
            rest: None,
        }
    }

    #[must_use]
    pub fn continued(&self, detection: &Detection, time: f64) -> Self {
        let (before, now) = (&self.detection.fit.model, &detection.fit.model);
        let interval = time - self.time;
        let shift = now.placement.center() - before.placement.center();
        let turn = if now.pattern.round {
            0.0
        } else {
            now.placement.turn_since(&before.placement)
        };
        let velocity = shift.push(turn) / interval;
        let acceleration = if self.interval > 0.0 {
            (velocity - self.velocity) * 2.0 / (interval + self.interval)
        } else {
            Vector3::zeros()
        };
        let mut exposure = self.exposure;
        let speed = (velocity + acceleration * interval / 2.0).xy();
        if speed.norm() * interval > TELLING_SHIFT_PX {
            let smear = now.blur().smear_px;
            exposure = (smear.dot(&speed).abs() / speed.norm_squared()).min(interval);
        }
        Self {
            detection: *detection,
            number: self.number,
            time,
            interval,
            velocity,
            acceleration,
            exposure,
            rest: None,
        }
    }

    /// The places to look at `time`, likeliest first.
    pub fn predictions(&self, time: f64) -> [Model; 2] {
        let ahead = time - self.time;
        let velocity = self.velocity + self.acceleration * self.interval / 2.0;
        let shift = (velocity + self.acceleration * ahead / 2.0) * ahead;
        let model = &self.detection.fit.model;
        let moving = shift.xy().norm() > RESTING_SHIFT_PX;
        let likeliest = if moving {
            self.carried(shift, velocity + self.acceleration * ahead)
        } else {
            *model
        };
        // Old smudges may have gone, and would use up what the code can correct.
        let mut softened = model.softened(SOFTENED_SIGMA_CELLS);
        softened.smudges = 0;
        [likeliest, softened]
    }

    /// The last fit, moved, and smeared as `velocity` would smear it.
    fn carried(&self, shift: Vector3<f64>, velocity: Vector3<f64>) -> Model {
        let mut model = self.detection.fit.model;
        let blur = model.blur();
        model.placement = model.placement.moved(shift.xy(), shift.z);
        let smear = velocity * self.exposure;
        if smear.xy().norm().max(blur.smear_px.norm()) > LEAST_SMEAR_PX && self.exposure > 0.0 {
            model.appearance.smear[2] = (smear.z * model.cell().determinant().signum()) as f32;
            model.set_blur(blur.sigma_px, smear.xy());
        }
        model
    }
}
