//! Connected components: runs of dark pixels that touch are joined by union-find.
//!
//! A blob is handed on as the left and right end of each of its rows. Its shape is left to `quad`.

use super::contour::Pixel;
use super::runs::Runs;

/// The least width and height of a blob worth a look.
pub(super) const SMALLEST_BLOB: u32 = 6;
/// A blob that is this many times as long as it is wide is a line.
const LINE_ASPECT: u32 = 10;
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Region {
    parent: u32,
    top: u32,
    bottom: u32,
    /// Where its rows begin in `spans`, if it is tall enough.
    first_span: u32,
}

/// One row of a blob.
#[derive(Clone, Copy)]
pub struct Span {
    /// Its first pixel, and the one after its last.
    pub ends: [u32; 2],
    pub(super) dark: u32,
}

/// Dark pixels that hang together.
pub struct Blob<'a> {
    pub top: u32,
    pub spans: &'a [Span],
    /// The number of its pixels, and of all those between the ends of its rows.
    pub area: u32,
    pub outline: u32,
}

#[derive(Default)]
pub struct Segmenter {
    labels: Vec<u32>,
    regions: Vec<Region>,
    spans: Vec<Span>,
    /// For each hole in any of the last blobs, the dark pixel under its lowest row.
    pub holes: Vec<Pixel>,
}

impl Segmenter {
    pub fn blobs(&mut self, runs: &Runs) -> impl Iterator<Item = Blob<'_>> {
        self.label(runs);
        self.gather(runs);
        let regions = self.regions.iter().enumerate();
        regions
            .filter(|(i, region)| region.parent == *i as u32 && region.first_span != NONE)
            .filter_map(|(_, region)| {
                let spans = &self.spans[region.first_span as usize..];
                Blob::of(region.top, &spans[..=(region.bottom - region.top) as usize])
            })
    }

    /// Gives each run the label of a run above that it touches, and merges those of the others.
    #[inline(never)]
    fn label(&mut self, runs: &Runs) {
        let (all, regions) = (runs.all(), &mut self.regions);
        regions.clear();
        self.holes.clear();
        self.labels.resize(self.labels.len().max(all.len()), 0);
        let labels = &mut self.labels[..all.len()];
        let mut above = 0;
        for (y, row) in (0u32..).zip(runs.rows()) {
            for i in row.clone() {
                let [start, end] = all[i];
                let mut label = NONE;
                while above < row.start {
                    let [upper_start, upper_end] = all[above];
                    if upper_start >= end {
                        break;
                    }
                    if upper_end > start {
                        label = if label == NONE {
                            labels[above]
                        } else {
                            let (merged, closes_loop) = match labels[above] {
                                other if other == label => (label, true),
                                other => merge(regions, label, other),
                            };
                            if closes_loop {
                                let x = all[above - 1][1].midpoint(upper_start - 1);
                                self.holes.push([x as i32, y as i32]);
                            }
                            merged
                        };
                    }
                    // One that reaches further may touch the next run too.
                    if upper_end > end {
                        break;
                    }
                    above += 1;
                }
                if let Some(region) = regions.get_mut(label as usize) {
                    region.bottom = y;
                } else {
                    label = regions.len() as u32;
                    regions.push(Region {
                        parent: label,
                        top: y,
                        bottom: y,
                        first_span: NONE,
                    });
                }
                labels[i] = label;
            }
            above = row.start;
        }
    }

    /// Collects the row ends of every region that is tall enough for a marker.
    #[inline(never)]
    fn gather(&mut self, runs: &Runs) {
        let regions = &mut self.regions[..];
        // A parent comes before its children.
        for i in (0..regions.len()).rev() {
            let Region { parent, bottom, .. } = regions[i];
            let parent = &mut regions[parent as usize];
            parent.bottom = parent.bottom.max(bottom);
        }
        let mut count = 0;
        for i in 0..regions.len() {
            let (parent, height) = (regions[i].parent, regions[i].bottom - regions[i].top + 1);
            if parent != i as u32 {
                regions[i] = Region {
                    parent,
                    ..regions[parent as usize]
                };
            } else if height >= SMALLEST_BLOB {
                regions[i].first_span = count;
                count += height;
            }
        }
        self.spans.clear();
        let ends = [NONE, 0];
        self.spans.resize(count as usize, Span { ends, dark: 0 });
        let (all, spans) = (runs.all(), &mut self.spans[..]);
        for (y, row) in (0u32..).zip(runs.rows()) {
            for (&[start, end], &label) in all[row.clone()].iter().zip(&self.labels[row]) {
                let region = &regions[label as usize];
                let index = region.first_span.saturating_add(y - region.top);
                if let Some(span) = spans.get_mut(index as usize) {
                    span.ends = [span.ends[0].min(start), end];
                    span.dark += end - start;
                }
            }
        }
    }
}

impl<'a> Blob<'a> {
    /// `None` for a speck or a line.
    pub(super) fn of(top: u32, spans: &'a [Span]) -> Option<Self> {
        let (mut left, mut right, mut area, mut outline) = (NONE, 0, 0, 0);
        for &Span { ends, dark } in spans {
            let [start, end] = ends;
            (left, right) = (left.min(start), right.max(end));
            (area, outline) = (area + dark, outline + end - start);
        }
        let (width, height) = (right - left, spans.len() as u32);
        let is_line = width.max(height) >= LINE_ASPECT * width.min(height);
        (width >= SMALLEST_BLOB && !is_line).then_some(Self {
            top,
            spans,
            area,
            outline,
        })
    }
}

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

/// Merges two regions into the earlier, which is also the higher in the picture. Also tells whether
/// they were one already.
#[inline(never)]
fn merge(regions: &mut [Region], a: u32, b: u32) -> (u32, bool) {
    let (a, b) = (root(regions, a), root(regions, b));
    regions[a.max(b) as usize].parent = a.min(b);
    (a.min(b), a == b)
}
