//! Drawing and warping.

use crate::geometry::{camera::Camera, homography::Homography};
use crate::image::draw::canvas::{Canvas, Color};
use crate::image::draw::warp::{Source, warp};
use wasm_bindgen::prelude::*;

/// A colour picture that stays in the module's memory while shapes are drawn on it.
#[wasm_bindgen]
pub struct Drawing(Canvas);

#[wasm_bindgen]
impl Drawing {
    #[wasm_bindgen(constructor)]
    pub fn new(width: usize, rgb: Vec<u8>) -> Self {
        Self(Canvas::new(width, rgb))
    }

    /// Colours are `0xRRGGBB`, and points are x and y in turn.
    pub fn line(&mut self, points: &[f64], width: f64, color: u32) {
        let path = points.as_chunks().0.to_vec();
        self.0.stroke(&[path], width, channels(color), 1.0);
    }

    pub fn area(&mut self, points: &[f64], color: u32, opacity: f64) {
        self.0.fill(points.as_chunks().0, channels(color), opacity);
    }

    pub fn text(&mut self, text: &str, x: f64, y: f64, size: f64, color: u32) {
        self.0.text(text, [x, y], size, channels(color));
    }

    /// Hands the pixels back, leaving the drawing empty.
    pub fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.0).rgb
    }
}

/// `lens` is empty where there is none.
#[wasm_bindgen]
pub fn warp_pixels(
    pixels: &[u8],
    width: usize,
    channels: usize,
    to_output: &[f64],
    lens: &[f64],
    size: &[usize],
    in_front: &[f64],
) -> Option<Vec<u8>> {
    let source = Source {
        pixels,
        width,
        channels,
    };
    let to_output = Homography(to_output.try_into().ok()?);
    let (size, in_front) = (size.try_into().ok()?, in_front.try_into().ok()?);
    let lens = Camera::from_slice(lens);
    warp(&source, &to_output, lens, size, in_front)
}

fn channels(color: u32) -> Color {
    let [_, red, green, blue] = color.to_be_bytes();
    [red, green, blue]
}
