//! Projective geometry on points. Nothing here reads pixels.

mod brown_conrady;
pub mod camera;
mod fisheye;
pub mod homography;
pub mod ippe;
pub mod lens_model;
pub mod pnp;
pub mod pose;

/// A position in a picture or on a plane: x, then y.
pub type Point = [f64; 2];
