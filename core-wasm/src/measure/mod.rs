//! From observations to angles.
//!
//! `finder` gives a frame's observations, and `shot` their roles and a first plane (`plane`). That
//! plane alone gives an `unadjusted` estimate. Otherwise the rig `model` is fitted (`learn`) to the
//! frames so far (`running`) or to all (`whole`, with further `cameras`). Every quantity is a
//! function of the `estimate`, and `reading` is what leaves the core.

pub mod budget;
pub mod cameras;
mod estimate;
pub mod finder;
pub mod goniometer;
mod learn;
mod model;
mod outline;
mod plane;
pub mod reading;
pub mod rig;
mod running;
pub mod shot;
pub mod survey;
#[cfg(test)]
mod tests;
mod unadjusted;
mod whole;

pub use model::layout::Setup;

/// The value that this share of them lies below.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied()
}

/// NaN of no values.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    quantile(values, 0.5).unwrap_or(f64::NAN)
}
