//! The SIMD128 building blocks. Each kernel on bytes has a plain twin that computes the same.
//!
//! Native builds, and so `cargo test`, use the twins. `compare` runs both in the WebAssembly build.

pub mod bytes;
pub mod compare;
mod lanes;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use lanes::{Lanes, LanesExt};

/// The byte kernels as quick as this build has them.
#[cfg(not(target_arch = "wasm32"))]
pub use bytes::{dark_bits, halve_rows, tile_extremes};
#[cfg(target_arch = "wasm32")]
pub use wasm::{dark_bits, halve_rows, tile_extremes};
