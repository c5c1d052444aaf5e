//! Finds markers from cold: threshold, segment, quad, decode. `refine` then locates them.

pub mod candidates;
pub mod codebook;
pub mod confirm;
mod contour;
mod covered;
mod decode;
mod quad;
pub mod rejection;
mod runs;
mod segment;
mod spot;
pub mod target;
mod threshold;
