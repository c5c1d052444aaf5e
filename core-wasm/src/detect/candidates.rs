//! Searches the image pyramid for dark blobs that could be markers.

use std::ops::Range;

use super::quad::Quad;
use super::rejection::Rejection;
use super::runs::Runs;
use super::segment::Segmenter;
pub use super::threshold::Binarization;
use super::threshold::Thresholds;
use crate::image::pyramid::{LEVELS, Pyramid, to_frame};

/// Midway between the local extremes suits most markers.
pub const USUAL_BINARIZATION: [Binarization; 1] = [Binarization {
    position: 128,
    least_contrast: 64,
}];
/// A lower threshold parts markers from dark things across a thin margin; a higher one closes thin
/// borders.
pub const OTHER_BINARIZATIONS: [Binarization; 2] = [
    Binarization {
        position: 72,
        least_contrast: 40,
    },
    Binarization {
        position: 176,
        least_contrast: 40,
    },
];

/// Below this area, in pixels, the smallest marker has hardly a pixel for each cell.
const LEAST_AREA_PX: f32 = 45.0;
/// On a coarser level, what is smaller than this was seen well enough on the one before.
const LEAST_COARSE_AREA_PX: f32 = 100.0;
/// Outside this range a blob is a streak or a hook, and not even the scrap of a smeared marker.
const OUTLINE_RATIOS: Range<f32> = 0.5..3.0;

#[derive(Clone, Copy)]
pub struct Candidate {
    /// In pixels of the frame.
    pub quad: Quad,
    /// Where it was seen.
    pub level: usize,
    /// The area within its outline, as a multiple of the quad's: 1 for a true quadrilateral.
    pub outline_ratio: f32,
    /// The share of that area which is dark.
    pub solidity: f32,
    /// Set once it has been examined, and has failed.
    pub rejection: Option<Rejection>,
}

#[derive(Default)]
pub struct CandidateSearch {
    /// For every second level of the pyramid.
    thresholds: [Thresholds; LEVELS / 2],
    measured: bool,
    runs: Runs,
    segmenter: Segmenter,
    pub candidates: Vec<Candidate>,
}

impl CandidateSearch {
    pub fn next_frame(&mut self) {
        self.candidates.clear();
        self.measured = false;
    }

    /// Adds to `candidates`, largest first, and returns where.
    pub fn run(&mut self, pyramid: &mut Pyramid, binarizations: &[Binarization]) -> Range<usize> {
        let first = self.candidates.len();
        // Coarser levels are for large markers whose edges are too soft or noisy for the tiles.
        for level in (0..=pyramid.coarsest().saturating_sub(1)).step_by(2) {
            let thresholds = &mut self.thresholds[level / 2];
            if !self.measured {
                thresholds.measure(pyramid, level);
            }
            let picture = pyramid.level(level);
            for &binarization in binarizations {
                self.runs.find(picture, thresholds, binarization);
                for blob in self.segmenter.blobs(&self.runs) {
                    let outline = blob.outline as f32;
                    if outline
                        < if level == 0 {
                            LEAST_AREA_PX
                        } else {
                            LEAST_COARSE_AREA_PX
                        }
                    {
                        continue;
                    }
                    let quad = Quad::around(&blob, outline);
                    let (outline_ratio, solidity) =
                        (outline / quad.area(), blob.area as f32 / outline);
                    let quad = Quad(
                        quad.0
                            .map(|corner| corner.map(|t| to_frame(f64::from(t), level) as f32)),
                    );
                    if OUTLINE_RATIOS.contains(&outline_ratio) {
                        self.candidates.push(Candidate {
                            quad,
                            level,
                            outline_ratio,
                            solidity,
                            rejection: None,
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
