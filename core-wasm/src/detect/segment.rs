//! Joins dark pixels into blobs: bit masks become runs, and runs are joined by union-find.
//!
//! A blob is handed on as the left and right end of each of its rows. Its shape is left to `quad`.

use super::threshold::{Cut, Thresholds};
use crate::picture::Picture;
use crate::simd::bytes::TILE;
use crate::simd::dark_bits;

/// The least width and height of a blob worth a look.
const SMALLEST_BLOB: u32 = 6;
/// More runs than one in this many pixels is texture; coarser levels see what lies beneath it.
const PIXELS_PER_RUN: usize = 6;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Run {
    start: u32,
    end: u32,
    label: u32,
}

#[derive(Clone, Copy)]
struct Region {
    parent: u32,
    left: u32,
    right: u32,
    top: u32,
    bottom: u32,
    area: u32,
    /// Where its rows begin in `spans`, if it is handed on.
    first_span: u32,
}

/// Dark pixels that hang together.
pub struct Blob<'a> {
    pub top: u32,
    pub area: u32,
    /// For each row from `top`, its first pixel and the one after its last.
    pub spans: &'a [[u32; 2]],
}

#[derive(Default)]
pub struct Segmenter {
    limits: Vec<u8>,
    words: Vec<u64>,
    edges: Vec<u32>,
    runs: Vec<Run>,
    row_ends: Vec<usize>,
    regions: Vec<Region>,
    spans: Vec<[u32; 2]>,
}

impl Segmenter {
    pub fn blobs(
        &mut self,
        picture: Picture,
        thresholds: &Thresholds,
        cut: Cut,
    ) -> impl Iterator<Item = Blob<'_>> {
        self.label(picture, thresholds, cut);
        self.gather();
        let kept = self.regions.iter().enumerate();
        kept.filter(|(i, region)| region.parent == *i as u32 && region.first_span != NONE)
            .map(|(_, region)| Blob {
                top: region.top,
                area: region.area,
                spans: &self.spans[region.first_span as usize..]
                    [..=(region.bottom - region.top) as usize],
            })
    }

    fn label(&mut self, picture: Picture, thresholds: &Thresholds, cut: Cut) {
        self.runs.clear();
        self.row_ends.clear();
        self.regions.clear();
        // A spare word, always light, closes a run that reaches the right edge.
        self.words.clear();
        self.words.resize(picture.width / 64 + 1, 0);
        self.edges.resize(picture.width + 2, 0);
        let most_runs = (picture.luma.len() / PIXELS_PER_RUN).max(1 << 16);
        let mut above = 0..0;
        for y in 0..picture.height {
            if y % TILE == 0 {
                thresholds.fill_band(y / TILE, cut, &mut self.limits);
            }
            dark_bits(picture.row(y), &self.limits, &mut self.words);
            let count = transitions(&self.words, &mut self.edges);
            let first = self.runs.len();
            self.join_row(y as u32, count, above);
            above = first..self.runs.len();
            self.row_ends.push(above.end);
            if above.end > most_runs {
                break;
            }
        }
    }

    /// Gives each run of a row the label of the runs above that it touches, merging them.
    fn join_row(&mut self, y: u32, edge_count: usize, mut above: std::ops::Range<usize>) {
        for &[start, end] in self.edges[..edge_count].as_chunks::<2>().0 {
            while above.start < above.end && self.runs[above.start].end <= start {
                above.start += 1;
            }
            let mut label = NONE;
            for run in self.runs[above.clone()]
                .iter()
                .take_while(|run| run.start < end)
            {
                let other = root(&mut self.regions, run.label);
                label = if label == NONE {
                    other
                } else {
                    merge(&mut self.regions, label, other)
                };
            }
            if label == NONE {
                label = self.regions.len() as u32;
                let (left, right, top, bottom) = (start, end, y, y);
                self.regions.push(Region {
                    parent: label,
                    left,
                    right,
                    top,
                    bottom,
                    area: 0,
                    first_span: NONE,
                });
            }
            let region = &mut self.regions[label as usize];
            region.left = region.left.min(start);
            region.right = region.right.max(end);
            region.bottom = y;
            region.area += end - start;
            self.runs.push(Run { start, end, label });
        }
    }

    /// Collects the row ends of every region that could be a marker.
    fn gather(&mut self) {
        let mut count = 0;
        for i in 0..self.regions.len() {
            let region = self.regions[i];
            if region.parent != i as u32 {
                // A parent comes before its children, so it is settled already.
                let Region {
                    top, first_span, ..
                } = self.regions[region.parent as usize];
                (self.regions[i].top, self.regions[i].first_span) = (top, first_span);
                continue;
            }
            let (width, height) = (region.right - region.left, region.bottom - region.top + 1);
            if width.min(height) >= SMALLEST_BLOB && width.max(height) < 10 * width.min(height) {
                self.regions[i].first_span = count;
                count += height;
            }
        }
        self.spans.clear();
        self.spans.resize(count as usize, [NONE, 0]);
        let mut first = 0;
        for (y, &end) in self.row_ends.iter().enumerate() {
            for run in &self.runs[first..end] {
                let region = &self.regions[run.label as usize];
                if region.first_span != NONE {
                    let span =
                        &mut self.spans[(region.first_span + y as u32 - region.top) as usize];
                    *span = [span[0].min(run.start), run.end];
                }
            }
            first = end;
        }
    }
}

/// Writes the positions at which the bits change, and returns their number.
fn transitions(words: &[u64], edges: &mut [u32]) -> usize {
    let (mut count, mut carry) = (0, 0);
    for (i, &word) in words.iter().enumerate() {
        let mut changes = word ^ (word << 1 | carry);
        carry = word >> 63;
        while changes != 0 {
            edges[count] = i as u32 * 64 + changes.trailing_zeros();
            count += 1;
            changes &= changes - 1;
        }
    }
    count
}

#[inline]
fn root(regions: &mut [Region], mut label: u32) -> u32 {
    loop {
        let parent = regions[label as usize].parent;
        if parent == label {
            return label;
        }
        regions[label as usize].parent = regions[parent as usize].parent;
        label = parent;
    }
}

/// Merges two roots into the earlier, which is also the higher in the picture.
fn merge(regions: &mut [Region], a: u32, b: u32) -> u32 {
    let (kept, gone) = (a.min(b), a.max(b));
    if kept != gone {
        regions[gone as usize].parent = kept;
        let gone = regions[gone as usize];
        let kept = &mut regions[kept as usize];
        kept.left = kept.left.min(gone.left);
        kept.right = kept.right.max(gone.right);
        kept.area += gone.area;
    }
    kept
}
