//! A followed marker's recent motion, and where it should be next.
//!
//! A prediction is only a place to look: the fit there decides.

use nalgebra::{Vector2, Vector3};

use crate::detect::confirm::Sighting;
use crate::refine::fit::{Fit, Guess};
use crate::refine::look::Blur;

/// Slower than this a frame, the smear says nothing about the exposure.
const TELLING_SHIFT_PX: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Track {
    pub sighting: Sighting,
    /// Counts the tracks that a tracker has begun.
    pub number: u32,
    /// When it was last seen.
    pub time: f64,
    /// The time between its last two sightings; 0 after the first.
    interval: f64,
    /// x, y and turn, by unit of time, midway between the last two sightings.
    velocity: Vector3<f64>,
    acceleration: Vector3<f64>,
    /// How long the shutter stays open, going by smear and speed.
    exposure: f64,
}

impl Track {
    pub fn new(sighting: &Sighting, number: u32, time: f64) -> Self {
        Self {
            number,
            sighting: *sighting,
            time,
            interval: 0.0,
            velocity: Vector3::zeros(),
            acceleration: Vector3::zeros(),
            exposure: 0.0,
        }
    }

    #[must_use]
    pub fn continued(&self, sighting: &Sighting, time: f64) -> Self {
        let (before, now) = (&self.sighting.fit.guess, &sighting.fit.guess);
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
            let smear = now.look.blur(&now.cell()).smear_px;
            exposure = (smear.dot(&speed).abs() / speed.norm_squared()).min(interval);
        }
        Self {
            sighting: *sighting,
            number: self.number,
            time,
            interval,
            velocity,
            acceleration,
            exposure,
        }
    }

    /// The places to look at `time`, likeliest first; each with the last fit, if it is unchanged.
    pub fn predictions(&self, time: f64) -> impl Iterator<Item = (Guess, Option<&Fit>)> {
        let ahead = time - self.time;
        let velocity = self.velocity + self.acceleration * self.interval / 2.0;
        let shift = (velocity + self.acceleration * ahead / 2.0) * ahead;
        let guess = &self.sighting.fit.guess;
        // At rest, extrapolating would only triple the noise.
        let moving = shift.xy().norm() > 0.2;
        let likeliest = if moving {
            (
                self.carried(shift, velocity + self.acceleration * ahead),
                None,
            )
        } else {
            (*guess, Some(&self.sighting.fit))
        };
        let mut softened = *guess;
        let blur = guess.look.blur(&guess.cell());
        let sigma_px = blur.sigma_px.max(guess.placement.side_px() / 24.0);
        softened
            .look
            .set_blur(Blur { sigma_px, ..blur }, &guess.cell(), 1.0);
        [likeliest, (softened, None)].into_iter()
    }

    /// The last fit, moved, and smeared as `velocity` would smear it.
    fn carried(&self, shift: Vector3<f64>, velocity: Vector3<f64>) -> Guess {
        let mut guess = self.sighting.fit.guess;
        let blur = guess.look.blur(&guess.cell());
        guess.placement = guess.placement.moved(shift.xy(), shift.z);
        let smear = velocity * self.exposure;
        if smear.xy().norm().max(blur.smear_px.norm()) > 2.0 && self.exposure > 0.0 {
            guess.look.smear[2] = (smear.z * guess.cell().determinant().signum()) as f32;
            let smear_px: Vector2<f64> = smear.xy();
            guess
                .look
                .set_blur(Blur { smear_px, ..blur }, &guess.cell(), 1.0);
        }
        guess
    }
}
