//! From captured frames to angles, in three stages.
//!
//! 1. `follow`: a capture gives a `Frame` of observations, with a first `plane`.
//! 2. `fit`: some frames give an immutable `Model`.
//! 3. `read`: a model and one frame give an `Estimate`. Without a model, the plane alone does.
//!
//! The `goniometer` joins them. Every quantity is a function of the `estimate`, and a `reading` is
//! what leaves the core.

mod body;
pub mod budget;
mod estimate;
pub mod fit;
mod follow;
mod frame;
pub mod goniometer;
mod model;
mod plane;
pub mod read;
pub mod reading;
pub mod rig;
#[cfg(test)]
mod tests;
