//! Locates a marker precisely, by fitting its whole pattern, blur and light to the pixels.
//!
//! It needs a start within about half a cell, which `detect` and `track` provide.

pub mod agreement;
pub mod curvature;
pub mod fit;
pub mod look;
pub mod model;
pub mod observation;
pub mod pattern;
pub mod placement;
pub mod precision;
pub mod samples;
pub mod shade;
mod step;
