//! Turns a blob into four corners: roughly from its outline, then from the edges in the picture.

use std::ops::Range;

use nalgebra::Vector2;

use super::contour::Contour;
use super::segment::Blob;
use crate::geometry::Point;
use crate::image::picture::Picture;
use crate::simd::Lanes;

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
/// In picture values: a codec's texture spans less, and the faintest marker's cells more.
const BLANK_RANGE: u8 = 8;
/// How far a point of an edge may lie from its line, in steps: about a third of a cell.
const MOST_CROOKED_STEPS: f32 = 1.2;
/// A side that may be covered is probed at so many places, of which most must lie on one line,
const PLACES: usize = 8;
const LEAST_INLIERS: usize = 5;
/// and closely, in steps, as there are many lines to choose from.
const INLIER_STEPS: f32 = 0.4;

/// Corners, clockwise on the screen.
#[derive(Clone, Copy, PartialEq)]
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
        Self::inscribed(outline, |direction: Vector| {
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
        })
    }

    /// The same for a traced contour.
    pub fn along(contour: &Contour, outline: f32) -> Self {
        Self::inscribed(outline, |direction: Vector| {
            let points = contour.pixels.iter().map(|&at| Vector2::from(at).cast());
            let farthest = points.max_by(|a, b| a.dot(&direction).total_cmp(&b.dot(&direction)));
            farthest.unwrap_or_default() + direction.map(f32::signum) / 4.0
        })
    }

    /// `farthest` gives the outline's last point in a direction.
    fn inscribed(outline: f32, farthest: impl Fn(Vector) -> Vector) -> Self {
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

    /// With each coordinate changed alike.
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self(self.0.map(|at| at.map(|t| change(t.into()) as f32)))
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
        self.0.map(|corner| corner.cast().into())
    }

    /// Whether the picture is flat inside, where a marker of so many `cells` has its code.
    pub fn is_blank(&self, picture: Picture, cells: usize) -> bool {
        let [a, b, c, d] = self.0;
        let shares = || (1..cells - 1).map(|i| (i as f32 + 0.5) / cells as f32);
        let (mut darkest, mut lightest) = (u8::MAX, 0);
        shares().all(|down| {
            let (left, right) = (a.lerp(&d, down), b.lerp(&c, down));
            for at in shares().map(|across| left.lerp(&right, across).add_scalar(0.5)) {
                let index = at.y as usize * picture.width + at.x as usize;
                let value = picture.luma.get(index).copied().unwrap_or(0);
                (darkest, lightest) = (darkest.min(value), lightest.max(value));
            }
            lightest - darkest < BLANK_RANGE
        })
    }

    /// Moves each side onto the nearest edge from dark inside to light outside, for a marker of so
    /// many `cells`. `None` unless every side has a straight one, along most of its length if a part
    /// `may_be_covered`. With it comes the edges' mean gradient, in picture values a pixel.
    pub fn refined(
        &self,
        picture: Picture,
        cells: usize,
        may_be_covered: bool,
    ) -> Option<(Self, f32)> {
        let (area, sides) = (self.area(), self.sides());
        let mut lines = [(Vector::zeros(), Vector::zeros()); 4];
        let mut gradient = 0.0;
        for (i, line) in lines.iter_mut().enumerate() {
            let cell = 2.0 * area / (sides[i] + sides[(i + 2) % 4]) / cells as f32;
            let step = (cell / 4.0).max(LEAST_STEP_PX);
            let side = Side::new(picture, self.0[i], self.0[(i + 1) % 4], step);
            let edge = side
                .edge()
                .or_else(|| may_be_covered.then(|| side.partial_edge())?)?;
            // A point on it, and its direction.
            *line = (
                side.middle + side.outward * edge.offset,
                side.along + side.outward * edge.slope,
            );
            gradient += edge.rise / step / 4.0;
        }
        let refined = Self(std::array::from_fn(|i| {
            let ((p, d), (q, e)) = (lines[(i + 3) % 4], lines[i]);
            p + d * ((q - p).perp(&e) / d.perp(&e))
        }));
        AREA_CHANGES
            .contains(&(refined.area() / area))
            .then_some((refined, gradient))
    }
}

/// A side of a rough quad. Places along it run from -0.5 to 0.5, and offsets are in steps outward.
struct Side<'a> {
    picture: Picture<'a>,
    middle: Vector,
    along: Vector,
    outward: Vector,
}

/// Where a probe across a side meets the edge, and the greatest rise in one step there.
#[derive(Clone, Copy, Default)]
struct EdgePoint {
    place: f32,
    offset: f32,
    rise: f32,
}

/// The least-squares line through some of them. Its offset is that at the middle.
#[derive(Clone, Copy)]
struct Edge {
    offset: f32,
    slope: f32,
    rise: f32,
}

impl<'a> Side<'a> {
    fn new(picture: Picture<'a>, from: Vector, to: Vector, step: f32) -> Self {
        let along = to - from;
        let outward = Vector::new(along.y, -along.x) * (step / along.norm());
        Self {
            picture,
            middle: (from + to) / 2.0,
            along,
            outward,
        }
    }

    /// The edge near the side, if it is straight throughout.
    fn edge(&self) -> Option<Edge> {
        let mut points = [EdgePoint::default(); 4];
        for (point, place) in points.iter_mut().zip([-0.3, -0.1, 0.1, 0.3]) {
            // Rounded corners put the rough side inside the true one, so look further out than in.
            *point = self.steepest::<8>(place, -3.0)?;
        }
        let edge = Edge::through(points.iter());
        let is_close = |point| edge.distance(point) < MOST_CROOKED_STEPS;
        points.iter().all(is_close).then_some(edge)
    }

    /// The line that most points of the edge agree on. A blot can pull a corner a cell either way.
    fn partial_edge(&self) -> Option<Edge> {
        let (mut points, mut count) = ([EdgePoint::default(); PLACES], 0);
        for i in 0..PLACES {
            let place = (i as f32 + 1.0) / (PLACES + 1) as f32 - 0.5;
            if let Some(point) = self.steepest::<14>(place, -7.0) {
                points[count] = point;
                count += 1;
            } else if i - count >= PLACES - LEAST_INLIERS {
                return None;
            }
        }
        let points = &points[..count];
        let is_on = |edge: Edge, point: &EdgePoint| edge.distance(point) < INLIER_STEPS;
        let inliers = |edge: Edge| points.iter().filter(move |point| is_on(edge, point));
        let pairs = (0..count).flat_map(|i| (i + 2..count).map(move |j| [&points[i], &points[j]]));
        let best = pairs
            .map(|pair| Edge::through(pair.into_iter()))
            .max_by_key(|&edge| inliers(edge).count())?;
        (inliers(best).count() >= LEAST_INLIERS).then(|| Edge::through(inliers(best)))
    }

    /// The steepest rise among `COUNT` samples from the offset `first`.
    fn steepest<const COUNT: usize>(&self, place: f32, first: f32) -> Option<EdgePoint> {
        let mut profile = [0.0; 16];
        let start = self.middle + self.along * place;
        let groups = &mut profile.as_chunks_mut().0[..COUNT.div_ceil(4)];
        for (k, values) in groups.iter_mut().enumerate() {
            let offsets = Lanes::new([0.0, 1.0, 2.0, 3.0]) + (first + (4 * k) as f32);
            let at = [0, 1].map(|axis| offsets * self.outward[axis] + start[axis]);
            *values = self.picture.samples(at);
        }
        let rise_at = |k: usize| (profile[k + 1] - profile[k]).max(0.0);
        let peak = (1..COUNT - 2).max_by(|&a, &b| rise_at(a).total_cmp(&rise_at(b)))?;
        let [before, at, after] = [peak - 1, peak, peak + 1].map(rise_at);
        let rise = before + at + after;
        (rise >= LEAST_RISE).then(|| EdgePoint {
            place,
            offset: first + peak as f32 + 0.5 + (after - before) / rise,
            rise: at,
        })
    }
}

impl Edge {
    fn through<'a>(points: impl Iterator<Item = &'a EdgePoint>) -> Self {
        let [count, x, y, xx, xy, rise] = points.fold([0.0; 6], |sums, point| {
            let (x, y) = (point.place, point.offset);
            let terms = [1.0, x, y, x * x, x * y, point.rise];
            std::array::from_fn(|i| sums[i] + terms[i])
        });
        let slope = (count * xy - x * y) / (count * xx - x * x);
        Self {
            offset: (y - slope * x) / count,
            slope,
            rise: rise / count,
        }
    }

    fn distance(&self, point: &EdgePoint) -> f32 {
        (point.offset - self.offset - self.slope * point.place).abs()
    }
}
