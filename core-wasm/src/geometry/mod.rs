//! Projective geometry on points. Nothing here reads pixels.

mod brown_conrady;
pub mod camera;
mod fisheye;
pub mod homography;
pub mod ippe;
pub mod lens_model;
pub mod pnp;
pub mod pose;
#[cfg(test)]
mod tests;

/// A position in a picture or on a plane: x, then y.
pub type Point = [f64; 2];

/// The vector of length 1 in a direction, clockwise from the picture's x.
pub fn unit(radians: f64) -> nalgebra::Vector2<f64> {
    let (sin, cos) = radians.sin_cos();
    nalgebra::Vector2::new(cos, sin)
}

/// The signed angle from one vector to another, clockwise in the picture.
pub fn turn_between(from: nalgebra::Vector2<f64>, to: nalgebra::Vector2<f64>) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}

/// An angle from -π to π.
pub fn wrapped(radians: f64) -> f64 {
    use std::f64::consts::{PI, TAU};
    (radians + PI).rem_euclid(TAU) - PI
}
