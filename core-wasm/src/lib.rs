//! Goniotag's core: everything that touches pixels or runs for every frame.
//!
//! Only `bindings` knows about WebAssembly. The rest is plain Rust and is tested natively.

pub mod bindings;
pub mod calibrate;
pub mod detect;
pub mod geometry;
pub mod image;
pub mod measure;
pub mod refine;
pub mod scene;
pub mod simd;
pub mod solve;
mod statistics;
#[cfg(test)]
mod testing;
pub mod track;
