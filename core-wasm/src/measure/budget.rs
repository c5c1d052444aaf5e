//! The parts of a reading's uncertainty.

use serde::Serialize;
use tsify::Tsify;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    /// The noise of this frame's pixels.
    Picture,
    /// The markers' heights, and their sizes, by which heights and depths are judged.
    Heights,
    Lens,
    /// The plane of bending, and the markers' lean and wrap, which it can be mistaken for.
    Plane,
    /// The readout time, and the time between cameras.
    Shutter,
    Reference,
    /// The noise of the frames from which the rig was learnt.
    Footage,
    /// What the model does not explain.
    Misfit,
}

impl Cause {
    pub const ALL: [Self; 8] = [
        Self::Picture,
        Self::Heights,
        Self::Lens,
        Self::Plane,
        Self::Shutter,
        Self::Reference,
        Self::Footage,
        Self::Misfit,
    ];
}

/// Variances of the bend, in squared radians.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget([f64; Cause::ALL.len()]);

impl Budget {
    pub fn add(&mut self, cause: Cause, variance: f64) {
        self.0[cause as usize] += variance;
    }

    pub fn of(&self, cause: Cause) -> f64 {
        self.0[cause as usize]
    }

    /// The combined standard uncertainty.
    pub fn combined(&self) -> f64 {
        self.0.iter().sum::<f64>().sqrt()
    }
}

/// The mean over some readings.
#[derive(Clone, Default)]
pub struct MeanBudget {
    sum: Budget,
    count: f64,
}

impl MeanBudget {
    pub fn add(&mut self, budget: &Budget) {
        self.sum.0 = std::array::from_fn(|i| self.sum.0[i] + budget.0[i]);
        self.count += 1.0;
    }

    /// Makes the readings so far count for only this share.
    pub fn fade(&mut self, share: f64) {
        self.sum.0 = self.sum.0.map(|variance| variance * share);
        self.count *= share;
    }

    /// Each cause's RMS part of the uncertainty, in degrees; none without readings.
    pub fn parts_deg(&self) -> Vec<(Cause, f64)> {
        let part = |cause| (cause, (self.sum.of(cause) / self.count).sqrt().to_degrees());
        Cause::ALL
            .into_iter()
            .filter(|_| self.count > 0.0)
            .map(part)
            .collect()
    }
}
