//! The detector. Frames go straight into its memory, and sightings are read from there.

use wasm_bindgen::prelude::*;

use crate::detect::codebook::Codebook;
use crate::detect::confirm::Sighting;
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

    /// The address at which to write the next frame's luma; null if it is empty or too large.
    pub fn next_frame(&mut self, width: usize, height: usize) -> *mut u8 {
        self.tracker
            .frame
            .next_frame(width, height)
            .map_or(std::ptr::null_mut(), <[u8]>::as_mut_ptr)
    }

    /// Looks at the frame, and returns how many numbers `records` then holds.
    pub fn advance(&mut self, interval: f64, has_video_levels: bool) -> usize {
        self.tracker.frame.conversion.stretch = has_video_levels;
        self.tracker.advance(interval);
        self.records.clear();
        for sighting in self.tracker.sightings() {
            write_record(sighting, self.tracker.lens(), &mut self.records);
        }
        self.records.len()
    }

    pub fn records(&self) -> *const f64 {
        self.records.as_ptr()
    }
}

/// In the order in which `scripts/core/sighting.ts` reads it. Matrices go column by column.
fn write_record(sighting: &Sighting, lens: Option<&Camera>, out: &mut Vec<f64>) {
    let fit = &sighting.fit;
    let (placement, look) = (&fit.guess.placement, &fit.guess.look);
    let precision = fit.precision();
    let seen = |point| lens.map_or(point, |lens| lens.distort(point));
    out.push(sighting.id as f64);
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
    out.extend([look.contrast[0], fit.agreement.misfit].map(f64::from));
}

/// The module's memory, in which frames and records lie.
#[wasm_bindgen]
pub fn core_memory() -> JsValue {
    wasm_bindgen::memory()
}

/// Runs each SIMD kernel and its plain twin on a picture; see `simd::compare`.
#[wasm_bindgen]
pub fn kernel_differences(width: usize, height: usize, luma: &[u8]) -> Vec<f64> {
    crate::image::picture::Picture::new(width, height, luma)
        .map(crate::simd::compare::differences)
        .unwrap_or_default()
}
