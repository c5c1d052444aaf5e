//! Pictures in memory, their files and drawing on them. Nothing here knows of markers.

pub mod codec;
pub mod color_pyramid;
pub mod draw;
pub mod picture;
pub mod pyramid;
#[cfg(test)]
mod tests;
