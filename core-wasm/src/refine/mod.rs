//! Locates a marker precisely, by fitting its whole pattern, blur and light to the pixels.
//!
//! It needs a start within about half a cell, which `detect` and `track` provide.

pub mod appearance;
pub mod bend;
mod bins;
pub mod cholesky;
pub mod edges;
pub mod equations;
pub mod fit;
pub mod hessian;
pub mod misalignment;
pub mod occlusion;
pub mod pattern;
pub mod placement;

pub mod quality;
pub mod rejection;
pub mod rest;
pub mod samples;
pub mod shade;
mod step;
#[cfg(test)]
mod tests;
