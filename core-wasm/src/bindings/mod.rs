//! The thin layer that TypeScript calls: flat arrays in and out, and no logic of its own.

pub mod calibrate;
pub mod codec;
pub mod detector;
pub mod draw;
pub mod frame;
pub mod geometry;
pub mod goniometer;
pub mod pose;
