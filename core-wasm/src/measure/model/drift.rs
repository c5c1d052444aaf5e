//! A marker on a soft body leans and swells as the body bends, and its tape lets go with time.
//!
//! Taken for a rigid card, it would pass that off as a tilted plane or a lens, which move its centre.
//! With unknowns of its own for the drift, the evidence weighs one explanation against the other.

use super::keypoints::View;
use super::reconstruction::Reconstruction;
use super::values::{Block, Values};

/// What a drift goes with: two harmonics of the bend, which also suit a hinge's whole turns, and time.
pub type Drivers = [f64; 3];
/// How much drift is expected of each, and how much of it in the size's logarithm for a radian of lean.
pub const DRIVER_UNITS: Drivers = [1.0, 1.0, 0.5];
pub const SWELL_PER_LEAN: f64 = 0.1;

/// For each driver, the change of the lean about x and y and of the size's logarithm.
#[derive(Clone, Copy)]
pub struct Drift(pub [Block<3>; 3]);

impl Drift {
    pub fn at(&self, values: &Values, drivers: &Drivers) -> [f64; 3] {
        let terms = || self.0.iter().zip(drivers);
        [0, 1, 2].map(|k| terms().map(|(by, driver)| values[*by][k] * driver).sum())
    }
}

/// The drift is zero at the chain's first bend and the keyframes' first time.
pub fn drivers(at: &Reconstruction, view: &View, chain: usize) -> Drivers {
    let [start, end] = at.parameters.span;
    let bend = view.plain_bends[chain].unwrap_or(0.0);
    let (sin, cos) = (bend - at.layout.chains[chain].first_bend).sin_cos();
    let age = (view.frame.time - start) / (end - start).max(1.0);
    [sin, 1.0 - cos, age.clamp(0.0, 1.0)]
}
