//! Finds markers from cold: threshold, segment, quad, decode. `refine` then locates them.

pub mod candidates;
pub mod codebook;
pub mod confirm;
mod contour;
mod covered;
mod decode;
pub mod family;
mod quad;
mod runs;
mod segment;
mod spot;
#[cfg(test)]
mod tests;
mod threshold;
