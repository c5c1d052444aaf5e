//! Camera calibration from a flat board, in two independent halves.
//!
//! `board` finds a chessboard's corners in a picture, given a few known points on it, with
//! `local_map` to predict each and `saddle` to locate it. `solve` finds the lens from such corners,
//! with `start` for the first guess, `adjust` for least squares, `outliers` for what to leave out
//! and `uncertainty` for error bars.

mod adjust;
pub mod board;
mod local_map;
mod outliers;
mod patch;
mod saddle;
pub mod solve;
mod start;
mod uncertainty;
mod view;

/// The middle value, or the upper of the two middle ones; NaN if there are none.
fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return f64::NAN;
    }
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
