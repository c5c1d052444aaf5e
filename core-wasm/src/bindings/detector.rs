//! The detector. Its detections are read straight from its memory.

use wasm_bindgen::prelude::*;

use super::frame::CoreFrame;
use crate::detect::codebook::Codebook;
use crate::detect::confirm::Detection;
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
    pub fn for_markers(
        bits: usize,
        codes: &[u64],
        min_distance: u32,
        inverted: bool,
        mirrored: bool,
        lens: &[f64],
    ) -> Option<Self> {
        let book = Codebook::new(bits, codes, min_distance)?;
        Some(Self::new(
            Target::Markers { book, mirrored },
            inverted,
            lens,
        ))
    }

    /// Spots are white on black unless `inverted`.
    pub fn for_spots(round: bool, inverted: bool, lens: &[f64]) -> Self {
        Self::new(Target::Spots { round }, !inverted, lens)
    }

    fn new(target: Target, inverted: bool, lens: &[f64]) -> Self {
        Self {
            tracker: Tracker::new(target, inverted, Camera::from_slice(lens)),
            records: Vec::new(),
        }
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
        for detection in self.tracker.detections() {
            write_record(detection, self.tracker.lens(), &mut self.records);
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

    pub fn records(&self) -> *const f64 {
        self.records.as_ptr()
    }
}

/// In the order in which `scripts/core/detection.ts` reads it. Matrices go column by column.
fn write_record(detection: &Detection, lens: Option<&Camera>, out: &mut Vec<f64>) {
    let fit = &detection.fit;
    let (placement, appearance) = (&fit.model.placement, &fit.model.appearance);
    let precision = fit.precision();
    let seen = |point| lens.map_or(point, |lens| lens.distort(point));
    out.push(detection.id as f64);
    out.extend(
        placement
            .corners()
            .into_iter()
            .chain([placement.center().into()])
            .flat_map(seen),
    );
    out.push(precision.sigma_px);
    out.extend(&placement.center());
    out.extend(&placement.shape());
    out.extend(&placement.perspective());
    out.extend(&precision.center_by_perspective);
    out.extend(&precision.center_covariance);
    out.extend([precision.perspective_sigma, precision.shape_sigma]);
    out.extend([appearance.contrast[0], fit.quality.rms].map(f64::from));
}

/// Runs each SIMD kernel and its plain twin on a picture; see `simd::compare`.
#[wasm_bindgen]
pub fn kernel_differences(width: usize, height: usize, luma: &[u8]) -> Vec<f64> {
    crate::image::picture::Picture::new(width, height, luma)
        .map(crate::simd::compare::differences)
        .unwrap_or_default()
}
