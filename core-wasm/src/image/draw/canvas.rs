//! Anti-aliased lines, areas and text on a colour picture. Shapes may lie anywhere, also far
//! outside it; what is not finite is left out.
//! `tiny-skia` was measured: it adds 270 kB, and takes twice as long over a colour frame.

use super::font;
use crate::geometry::Point;
use std::ops::Range;

pub type Color = [u8; 3];

/// An area's edge is sampled at this many heights in each row of pixels.
const SUB_ROWS: usize = 8;

/// Red, green and blue, row by row. The centre of the top-left pixel is (0, 0).
#[derive(Default)]
pub struct Canvas {
    width: usize,
    height: usize,
    pub rgb: Vec<u8>,
}

impl Canvas {
    /// A last row that is not whole is not drawn on.
    pub fn new(width: usize, rgb: Vec<u8>) -> Self {
        let height = (rgb.len() / 3).checked_div(width).unwrap_or(0);
        Self { width, height, rgb }
    }

    /// Draws lines through the points of each path, with round ends. A single point is a dot.
    pub fn stroke(&mut self, paths: &[Vec<Point>], width: f64, color: Color, opacity: f64) {
        let reach = width / 2.0 + 0.5;
        let segments: Vec<(Point, Point)> = paths
            .iter()
            .flat_map(|path| {
                let dot = (path.len() == 1).then(|| (path[0], path[0]));
                path.windows(2).map(|pair| (pair[0], pair[1])).chain(dot)
            })
            .filter(|(a, b)| a.iter().chain(b).all(|value| value.is_finite()))
            .collect();
        // Segments share a row's coverage, so that it is not blended twice where they meet.
        let mut coverage = vec![0.0; self.width];
        let heights = segments.iter().flat_map(|(a, b)| [a[1], b[1]]);
        for y in pixels_near(heights, reach, self.height) {
            let mut touched = Vec::new();
            for &(a, b) in &segments {
                let Some(ends) = part_near_row(a, b, y as f64, reach) else {
                    continue;
                };
                let columns = pixels_near(ends.into_iter(), reach, self.width);
                for x in columns.clone() {
                    let inside = reach - distance_to_segment([x as f64, y as f64], a, b);
                    coverage[x] = inside.min(width).min(1.0).max(coverage[x]);
                }
                touched.push(columns);
            }
            for columns in touched {
                self.blend_row(y, columns, &mut coverage, color, opacity);
            }
        }
    }

    /// Fills a polygon by the even-odd rule.
    pub fn fill(&mut self, points: &[Point], color: Color, opacity: f64) {
        if !points.as_flattened().iter().all(|value| value.is_finite()) {
            return;
        }
        let columns = pixels_near(points.iter().map(|p| p[0]), 0.5, self.width);
        let mut coverage = vec![0.0; self.width];
        let mut crossings = Vec::new();
        for y in pixels_near(points.iter().map(|p| p[1]), 0.5, self.height) {
            for sub_row in 0..SUB_ROWS {
                let level = y as f64 - 0.5 + (sub_row as f64 + 0.5) / SUB_ROWS as f64;
                let edges = points.iter().zip(points.iter().cycle().skip(1));
                crossings.clear();
                crossings.extend(
                    edges
                        .filter(|(a, b)| (a[1] <= level) != (b[1] <= level))
                        .map(|(a, b)| a[0] + (level - a[1]) / (b[1] - a[1]) * (b[0] - a[0])),
                );
                crossings.sort_by(f64::total_cmp);
                for span in crossings.chunks_exact(2) {
                    for x in pixels_near(span.iter().copied(), 0.5, self.width) {
                        let covered = span[1].min(x as f64 + 0.5) - span[0].max(x as f64 - 0.5);
                        coverage[x] += covered / SUB_ROWS as f64;
                    }
                }
            }
            self.blend_row(y, columns.clone(), &mut coverage, color, opacity);
        }
    }

    /// Writes one line centred on `at`, with a dark edge so that it reads on any ground.
    pub fn text(&mut self, text: &str, at: Point, size: f64, color: Color) {
        let paths = font::strokes(text, at, size);
        let pen = (size * 0.1).max(1.1);
        self.stroke(&paths, pen + (size * 0.16).max(2.2), [12, 14, 18], 0.85);
        self.stroke(&paths, pen, color, 1.0);
    }

    /// Lays the colour on by `coverage`, which is left at zero.
    fn blend_row(
        &mut self,
        y: usize,
        columns: Range<usize>,
        coverage: &mut [f64],
        color: Color,
        opacity: f64,
    ) {
        for x in columns {
            let share = std::mem::take(&mut coverage[x]) * opacity;
            if share > 0.0 {
                let pixel = &mut self.rgb[(y * self.width + x) * 3..][..3];
                for (old, new) in pixel.iter_mut().zip(color) {
                    let change = (f64::from(new) - f64::from(*old)) * share.min(1.0);
                    *old = (f64::from(*old) + change + 0.5) as u8;
                }
            }
        }
    }
}

/// The pixels along one axis whose centres lie within `reach` of the span of the values.
fn pixels_near(values: impl Iterator<Item = f64>, reach: f64, count: usize) -> Range<usize> {
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    (low - reach).ceil() as usize..(((high + reach).floor() + 1.0) as usize).min(count)
}

/// The x at both ends of the part of a segment that is within `reach` of the height `y`.
fn part_near_row(a: Point, b: Point, y: f64, reach: f64) -> Option<[f64; 2]> {
    if y < a[1].min(b[1]) - reach || y > a[1].max(b[1]) + reach {
        return None;
    }
    let rise = b[1] - a[1];
    if rise.abs() < 1e-9 {
        return Some([a[0], b[0]]);
    }
    let x_at = |level: f64| a[0] + ((level - a[1]) / rise).clamp(0.0, 1.0) * (b[0] - a[0]);
    Some([x_at(y - reach), x_at(y + reach)])
}

fn distance_to_segment(p: Point, a: Point, b: Point) -> f64 {
    let (dx, dy, px, py) = (b[0] - a[0], b[1] - a[1], p[0] - a[0], p[1] - a[1]);
    let along = ((px * dx + py * dy) / (dx * dx + dy * dy).max(1e-18)).clamp(0.0, 1.0);
    ((px - along * dx).powi(2) + (py - along * dy).powi(2)).sqrt()
}
