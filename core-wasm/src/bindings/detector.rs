//! The detector. Its detections are read straight from its memory.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::frame::CoreFrame;
use crate::detect::{codebook::Codebook, family::Family};
use crate::geometry::camera::Camera;
use crate::refine::rejection::Rejection;
use crate::track::Tracker;

#[derive(Serialize, Tsify)]
pub struct Rejections(Vec<([[f64; 2]; 4], Rejection)>);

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
        let family = Family::Markers { book, mirrored };
        Some(Self {
            tracker: Tracker::new(family, inverted, Camera::from_slice(lens)),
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
        for marker in self.tracker.markers() {
            self.records.push(marker.id.into());
            self.records
                .extend(marker.corners.iter().flatten().flatten());
            self.records.extend(marker.center);
            self.records.push(marker.sigma_px);
        }
        Some(self.records.len())
    }

    /// The candidates that the last frame's search rejected.
    pub fn rejections(&self) -> Result<Ts<Rejections>, JsError> {
        Ok(Rejections(self.tracker.rejections()).into_ts()?)
    }

    /// For each marker: its id, its corners and centre in the picture's own pixels, and its sigma.
    pub fn records(&self) -> *const f64 {
        self.records.as_ptr()
    }
}

/// Runs each SIMD kernel and its plain twin on a tile's rows; see `simd::compare`.
#[wasm_bindgen]
pub fn kernel_differences(width: usize, luma: &[u8]) -> Vec<usize> {
    crate::simd::compare::differences(width, luma)
}
