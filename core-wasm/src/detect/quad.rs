//! Turns a blob into four corners: roughly from its outline, then from the edges in the picture.

use std::ops::Range;

use nalgebra::Vector2;

use super::segment::Blob;
use crate::geometry::Point;
use crate::image::picture::Picture;

type Vector = Vector2<f32>;

/// With fewer rows than this, trying them all is as quick as skipping some.
const TALL_ROWS: usize = 24;
/// A quad that fills this share of the outline has found the corners, and needs no second start.
const FILLED_SHARE: f32 = 0.9;
/// An edge is sought in steps of a quarter of a cell, but none finer than a picture resolves.
const LEAST_STEP_PX: f32 = 0.6;
/// Edges that change the area by more than this belong to something else.
const AREA_CHANGES: Range<f32> = 0.6..2.0;
/// An edge rises by more than noise does, in picture values.
const LEAST_RISE: f32 = 5.0;
/// How far a point of an edge may lie from its line, in steps: about a third of a cell.
const MOST_CROOKED_STEPS: f32 = 1.2;

/// Corners, clockwise on the screen.
#[derive(Clone, Copy)]
pub struct Quad(pub [Vector; 4]);

impl Quad {
    /// The largest quadrilateral in the blob's outline, nearly. `outline` is the area within that.
    pub fn around(blob: &Blob, outline: f32) -> Self {
        // A marker is convex, so in a tall blob its corner is near the best of a few rows.
        let step = if blob.spans.len() < TALL_ROWS {
            1
        } else {
            (blob.spans.len() / 2).isqrt()
        };
        let farthest = |direction: Vector| {
            let (side, outward) = if direction.x > 0.0 {
                (1, -0.75)
            } else {
                (0, -0.25)
            };
            let best_of = |rows: Range<usize>, step: usize| {
                let (mut best, mut row) = ((f32::MIN, 0), rows.start);
                while row < rows.end.min(blob.spans.len()) {
                    let x = blob.spans[row].ends[side] as i32 as f32;
                    let reach = x * direction.x + row as i32 as f32 * direction.y;
                    best = if reach > best.0 { (reach, row) } else { best };
                    row += step;
                }
                best.1
            };
            let mut row = best_of(step / 2..usize::MAX, step);
            if step > 1 {
                row = best_of(row.saturating_sub(step - 1)..row + step, 1);
            }
            let y = (blob.top as usize + row) as f32 + 0.25 * direction.y.signum();
            Vector::new(blob.spans[row].ends[side] as f32 + outward, y)
        };
        // Each pair of corners lies farthest from the other pair's diagonal.
        let across = |[a, b]: [Vector; 2]| {
            let normal = Vector::new(b.y - a.y, a.x - b.x);
            [farthest(normal), farthest(-normal)]
        };
        let from = |direction: Vector| {
            let first = across([farthest(direction), farthest(-direction)]);
            let second = across(first);
            let first = across([second[1], second[0]]);
            Self([second[1], first[0], second[0], first[1]])
        };
        let slanted = from(Vector::new(1.0, 0.9));
        if slanted.area() > FILLED_SHARE * outline {
            return slanted;
        }
        let upright = from(Vector::new(0.05, 1.0));
        if slanted.area() >= upright.area() {
            slanted
        } else {
            upright
        }
    }

    pub fn area(&self) -> f32 {
        let [a, b, c, d] = self.0;
        (c - a).perp(&(d - b)) / 2.0
    }

    pub fn center(&self) -> Vector {
        self.0.iter().sum::<Vector>() / 4.0
    }

    pub fn sides(&self) -> [f32; 4] {
        std::array::from_fn(|i| (self.0[(i + 1) % 4] - self.0[i]).norm())
    }

    pub fn points(&self) -> [Point; 4] {
        self.0
            .map(|corner| [f64::from(corner.x), f64::from(corner.y)])
    }

    /// Moves each side onto the nearest edge from dark inside to light outside, for a marker of so
    /// many `cells`. `None` unless every side has a straight one.
    pub fn refined(&self, picture: Picture, cells: usize) -> Option<Self> {
        let (area, sides) = (self.area(), self.sides());
        let mut lines = [(Vector::zeros(), Vector::zeros()); 4];
        for (i, line) in lines.iter_mut().enumerate() {
            let cell = 2.0 * area / (sides[i] + sides[(i + 2) % 4]) / cells as f32;
            *line = refine_side(
                picture,
                self.0[i],
                self.0[(i + 1) % 4],
                (cell / 4.0).max(LEAST_STEP_PX),
            )?;
        }
        let refined = Self(std::array::from_fn(|i| {
            let ((p, d), (q, e)) = (lines[(i + 3) % 4], lines[i]);
            p + d * ((q - p).perp(&e) / d.perp(&e))
        }));
        AREA_CHANGES
            .contains(&(refined.area() / area))
            .then_some(refined)
    }
}

/// A point on the edge near a side, and the edge's direction.
fn refine_side(picture: Picture, from: Vector, to: Vector, step: f32) -> Option<(Vector, Vector)> {
    const PLACES: [f32; 4] = [-0.3, -0.1, 0.1, 0.3];
    let (middle, along) = ((from + to) / 2.0, to - from);
    let outward = Vector::new(along.y, -along.x) * (step / along.norm());
    let mut offsets = [0.0; 4];
    for (offset, place) in offsets.iter_mut().zip(PLACES) {
        // Rounded corners put the rough side inside the true one, so look further out than in.
        let profile: [f32; 8] = std::array::from_fn(|k| {
            let at = middle + along * place + outward * (k as f32 - 3.0);
            picture.sample(at.x, at.y)
        });
        let rises: [f32; 7] = std::array::from_fn(|k| (profile[k + 1] - profile[k]).max(0.0));
        let peak = (1..6).max_by(|&a, &b| rises[a].total_cmp(&rises[b]))?;
        let rise = rises[peak - 1] + rises[peak] + rises[peak + 1];
        if rise < LEAST_RISE {
            return None;
        }
        *offset = peak as f32 - 2.5 + (rises[peak + 1] - rises[peak - 1]) / rise;
    }
    let mean = offsets.iter().sum::<f32>() / 4.0;
    let slope = offsets
        .iter()
        .zip(PLACES)
        .map(|(offset, place)| offset * place)
        .sum::<f32>()
        / PLACES.iter().map(|place| place * place).sum::<f32>();
    let straight = offsets
        .iter()
        .zip(PLACES)
        .all(|(offset, place)| (offset - mean - slope * place).abs() < MOST_CROOKED_STEPS);
    straight.then(|| (middle + outward * mean, along + outward * slope))
}
