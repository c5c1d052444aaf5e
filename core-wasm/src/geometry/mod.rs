//! Projective geometry on points. Nothing here reads pixels.

pub mod camera;
pub mod homography;
pub mod pose;

/// A position in a picture or on a plane: x, then y.
pub type Point = [f64; 2];
