//! Finds markers from cold: threshold, segment, quad, decode. `refine` then locates them.

pub mod candidates;
pub mod codebook;
mod decode;
mod quad;
mod segment;
mod spot;
pub mod target;
mod threshold;
