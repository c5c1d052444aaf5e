//! Sweeps a frame, and its halvings, for dark blobs that could be markers.

use super::quad::Quad;
use super::runs::Runs;
use super::segment::Segmenter;
pub use super::threshold::Cut;
use super::threshold::Thresholds;
use crate::image::pyramid::{LEVELS, Pyramid, to_frame};

/// Midway between the local extremes suits most markers.
pub const USUAL_CUTS: [Cut; 1] = [Cut {
    position: 128,
    least_contrast: 64,
}];
/// A lower cut parts markers from dark things across a thin margin; a higher one closes thin borders.
pub const OTHER_CUTS: [Cut; 2] = [
    Cut {
        position: 72,
        least_contrast: 40,
    },
    Cut {
        position: 176,
        least_contrast: 40,
    },
];

#[derive(Clone, Copy)]
pub struct Candidate {
    /// In pixels of the frame.
    pub quad: Quad,
    /// Where it was seen.
    pub level: usize,
    /// The area within its outline, as a multiple of the quad's: 1 for a true quadrilateral.
    pub bulge: f32,
    /// The share of that area which is dark.
    pub solidity: f32,
}

#[derive(Default)]
pub struct Sweep {
    /// For every second level of the pyramid.
    thresholds: [Thresholds; LEVELS / 2],
    measured: bool,
    runs: Runs,
    segmenter: Segmenter,
    pub candidates: Vec<Candidate>,
}

impl Sweep {
    pub fn next_frame(&mut self) {
        self.candidates.clear();
        self.measured = false;
    }

    /// Adds to `candidates`, largest first, and returns where.
    pub fn run(&mut self, pyramid: &mut Pyramid, cuts: &[Cut]) -> std::ops::Range<usize> {
        let first = self.candidates.len();
        // Coarser levels are for large markers whose edges are too soft or noisy for the tiles.
        for level in (0..=pyramid.coarsest().saturating_sub(1)).step_by(2) {
            let picture = pyramid.level(level);
            let thresholds = &mut self.thresholds[level / 2];
            if !self.measured {
                thresholds.measure(picture);
            }
            for &cut in cuts {
                self.runs.find(picture, thresholds, cut);
                for blob in self.segmenter.blobs(&self.runs) {
                    let outline = blob.outline as f32;
                    if outline < if level == 0 { 45.0 } else { 100.0 } {
                        continue;
                    }
                    let quad = Quad::around(&blob, outline);
                    let (bulge, solidity) = (outline / quad.area(), blob.area as f32 / outline);
                    let quad = Quad(
                        quad.0
                            .map(|corner| corner.map(|t| to_frame(f64::from(t), level) as f32)),
                    );
                    if (0.5..3.0).contains(&bulge) {
                        self.candidates.push(Candidate {
                            quad,
                            level,
                            bulge,
                            solidity,
                        });
                    }
                }
            }
        }
        self.measured = true;
        self.candidates[first..].sort_unstable_by(|a, b| b.quad.area().total_cmp(&a.quad.area()));
        first..self.candidates.len()
    }
}
