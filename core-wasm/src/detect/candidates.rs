//! Sweeps a frame, and its halvings, for dark blobs that could be markers.

use super::quad::Quad;
use super::segment::Segmenter;
use super::threshold::{Cut, Thresholds};
use crate::pyramid::{Pyramid, to_frame};

/// Midway between the local extremes suits most markers.
const USUAL: Cut = Cut {
    position: 128,
    least_contrast: 64,
};
/// A lower cut parts markers from dark things across a thin margin; a higher one closes thin borders.
const OTHERS: [Cut; 2] = [
    Cut {
        position: 72,
        least_contrast: 40,
    },
    Cut {
        position: 176,
        least_contrast: 40,
    },
];
/// Small pictures hold small markers and cost little, so they always get every cut.
const SMALL_PIXELS: usize = 900 * 700;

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
    thresholds: Thresholds,
    segmenter: Segmenter,
    /// Largest first.
    pub candidates: Vec<Candidate>,
}

impl Sweep {
    pub fn run(&mut self, pyramid: &mut Pyramid, thorough: bool) {
        self.candidates.clear();
        let [width, height] = pyramid.size();
        let thorough = thorough || width * height <= SMALL_PIXELS;
        // Coarser levels are for large markers whose edges are too soft or noisy for the tiles.
        for level in (0..=pyramid.coarsest().saturating_sub(1)).step_by(2) {
            let picture = pyramid.level(level);
            self.thresholds.measure(picture);
            let others = if thorough && level <= 2 {
                &OTHERS[..]
            } else {
                &[]
            };
            for &cut in [USUAL].iter().chain(others) {
                for blob in self.segmenter.blobs(picture, &self.thresholds, cut) {
                    let outline =
                        blob.spans.iter().map(|span| span[1] - span[0]).sum::<u32>() as f32;
                    if outline < if level == 0 { 45.0 } else { 100.0 } {
                        continue;
                    }
                    let quad = Quad::around(&blob);
                    let (bulge, solidity) = (outline / quad.area(), blob.area as f32 / outline);
                    let quad = Quad(
                        quad.0
                            .map(|corner| corner.map(|t| to_frame(f64::from(t), level) as f32)),
                    );
                    if (0.7..1.9).contains(&bulge) {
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
        self.candidates
            .sort_unstable_by(|a, b| b.quad.area().total_cmp(&a.quad.area()));
    }
}
