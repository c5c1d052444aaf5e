//! Camera calibration from a flat board, in two independent halves.
//!
//! `board` finds a chessboard's corners in a picture, given a few known points on it, with
//! `local_map` to predict each and `saddle` to locate it; `chessboard` finds such points on a board
//! without markers. `intrinsics` finds the lens from the corners, with `start` for the first guess,
//! `bundle` for the least squares and their uncertainty, and `outliers` for what to leave out.

pub mod board;
mod bundle;
pub mod chessboard;
pub mod intrinsics;
mod local_map;
mod outliers;
mod patch;
mod saddle;
mod start;
#[cfg(test)]
mod tests;
pub mod view;
