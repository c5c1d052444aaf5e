//! The detector. Its detections are read straight from its memory.

use wasm_bindgen::prelude::*;

use super::frame::CoreFrame;
use crate::detect::codebook::Codebook;

use crate::detect::target::Target;
use crate::geometry::camera::Camera;
use crate::track::Tracker;

#[wasm_bindgen]
pub struct CoreDetector {
    tracker: Tracker,
    records: Vec<f64>,
}

#[wasm_bindgen]
impl CoreDetector {
    /// `lens` is empty, or as for `Camera::from_slice`.
    pub fn create(
        bits: usize,
        codes: &[u64],
        min_distance: u32,
        inverted: bool,
        mirrored: bool,
        lens: &[f64],
    ) -> Option<Self> {
        let book = Codebook::new(bits, codes, min_distance)?;
        let target = Target::Markers { book, mirrored };
        Some(Self {
            tracker: Tracker::new(target, inverted, Camera::from_slice(lens)),
            records: Vec::new(),
        })
    }

    pub fn expect(&mut self, ids: &[usize]) {
        self.tracker.expected = ids.to_vec();
    }

    pub fn forget(&mut self) {
        self.tracker.forget();
    }

    /// Looks at a frame, and returns how many numbers `records` then holds; nothing if memory is short.
    pub fn advance(&mut self, frame: CoreFrame, interval: f64) -> Option<usize> {
        frame.enter(&mut self.tracker.frame)?;
        self.tracker.advance(interval);
        self.records.clear();
        let lens = self.tracker.lens();
        for marker in self.tracker.observations() {
            let points = marker
                .placement
                .corners()
                .into_iter()
                .chain([marker.center().into()]);
            self.records.push(marker.id as f64);
            self.records
                .extend(points.flat_map(|point| lens.map_or(point, |lens| lens.distort(point))));
            self.records.push(marker.sigma_px);
        }
        Some(self.records.len())
    }

    /// For each candidate that the last frame's search rejected: the reason's number, and the corners.
    pub fn rejections(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        for (corners, rejection) in self.tracker.rejections() {
            numbers.push(f64::from(rejection as u8));
            numbers.extend(corners.as_flattened());
        }
        numbers
    }

    /// For each marker: its id, its corners and centre in the picture's own pixels, and its sigma.
    pub fn records(&self) -> *const f64 {
        self.records.as_ptr()
    }
}

/// Runs each SIMD kernel and its plain twin on a picture; see `simd::compare`.
#[wasm_bindgen]
pub fn kernel_differences(width: usize, height: usize, luma: &[u8]) -> Vec<f64> {
    crate::image::picture::Picture::new(width, height, luma)
        .map(crate::simd::compare::differences)
        .unwrap_or_default()
}
