//! Overlays and straightened pictures, for people to look at. Nothing is measured on them.

pub mod canvas;
mod font;
pub mod warp;
