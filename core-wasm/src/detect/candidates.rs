//! Searches the image pyramid for dark blobs that could be markers.

use std::ops::Range;

use nalgebra::Vector2;

use super::contour::{Contour, Pixel};
use super::quad::Quad;
use super::runs::Runs;
use super::segment::Segmenter;
pub use super::threshold::Binarization;
use super::threshold::Thresholds;
use crate::image::pyramid::{LEVELS, Pyramid, to_frame};
use crate::refine::rejection::Rejection;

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
/// A hole of fewer rows is noise, or a cell too small to be told from a cover.
const LEAST_HOLE_PX: i32 = 3;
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
    /// The share of that area which is dark; 0 where that was not counted.
    pub solidity: f32,
    /// Set once it has been examined, and has failed.
    pub rejection: Option<Rejection>,
}

impl Candidate {
    /// `outline` is the area within its outline, and `quad` is asked only if that is large enough.
    fn new(level: usize, outline: f32, solidity: f32, quad: impl FnOnce() -> Quad) -> Option<Self> {
        let least = if level == 0 {
            LEAST_AREA_PX
        } else {
            LEAST_COARSE_AREA_PX
        };
        let quad = (outline >= least).then(quad)?;
        let outline_ratio = outline / quad.area();
        OUTLINE_RATIOS.contains(&outline_ratio).then(|| Self {
            quad: quad.map(|t| to_frame(t, level)),
            level,
            outline_ratio,
            solidity,
            rejection: None,
        })
    }
}

/// Light pixels that a blob encloses, as a marker does its code.
#[derive(Clone, Copy)]
pub struct Hole {
    /// The dark one just below them.
    pixel: Pixel,
    level: usize,
    binarization: Binarization,
}

impl Hole {
    /// In pixels of the frame.
    pub fn place(&self) -> Vector2<f64> {
        self.pixel
            .map(|t| to_frame(f64::from(t), self.level))
            .into()
    }
}

#[derive(Default)]
pub struct CandidateSearch {
    /// For every second level of the pyramid.
    thresholds: [Thresholds; LEVELS / 2],
    measured: bool,
    runs: Runs,
    segmenter: Segmenter,
    contour: Contour,
    pub candidates: Vec<Candidate>,
    pub holes: Vec<Hole>,
}

impl CandidateSearch {
    pub fn next_frame(&mut self) {
        self.candidates.clear();
        self.measured = false;
    }

    /// Adds to `candidates`, largest first, and returns where. Replaces `holes`.
    pub fn run(&mut self, pyramid: &mut Pyramid, binarizations: &[Binarization]) -> Range<usize> {
        let first = self.candidates.len();
        self.holes.clear();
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
                    let (quad, solidity) =
                        (|| Quad::around(&blob, outline), blob.area as f32 / outline);
                    self.candidates
                        .extend(Candidate::new(level, outline, solidity, quad));
                }
                // A flat tile counts as light whatever its value, so the middle of a large blob is no hole.
                let is_light = |x: usize, y: usize| {
                    (1..=picture.row(y)[x]).contains(&thresholds.at(x, y, binarization))
                };
                let holes = self.segmenter.holes.iter().filter(|&&[x, y]| {
                    (y - LEAST_HOLE_PX..y).all(|y| y >= 0 && is_light(x as usize, y as usize))
                });
                self.holes.extend(holes.map(|&pixel| Hole {
                    pixel,
                    level,
                    binarization,
                }));
            }
        }
        self.measured = true;
        self.candidates[first..].sort_unstable_by(|a, b| b.quad.area().total_cmp(&a.quad.area()));
        first..self.candidates.len()
    }

    /// Adds the candidate whose code a hole could be, if it is only a part of its blob, and returns where.
    pub fn cut_loose(&mut self, pyramid: &mut Pyramid, hole: Hole) -> Option<usize> {
        let (picture, thresholds) = (pyramid.level(hole.level), &self.thresholds[hole.level / 2]);
        self.contour.trace(hole.pixel, |pixel| {
            let [x, y] = pixel.map(|t| t as usize);
            (x < picture.width && y < picture.height).then(|| {
                picture.luma[y * picture.width + x] < thresholds.at(x, y, hole.binarization)
            })
        })?;
        let outline = self.contour.area();
        let candidate = Candidate::new(hole.level, outline, 0.0, || {
            Quad::along(&self.contour, outline)
        })?;
        // The holes of one code come one after another.
        if self.candidates.last().map(|last| last.quad) == Some(candidate.quad) {
            return None;
        }
        self.candidates.push(candidate);
        Some(self.candidates.len() - 1)
    }
}
