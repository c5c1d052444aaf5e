//! Picks the pixels that a fit looks at: those near an edge of the pattern, and a few others.

use nalgebra::Vector2;
use wide::i32x4;

use super::fit::Model;
use super::occlusion::Mask;
use super::pattern::Pattern;
use super::placement::{Placement, SQUARE};
use crate::geometry::Point;
use crate::geometry::camera::Camera;
use crate::image::pyramid::{Area, Pyramid, to_frame, to_level};
use crate::simd::{Lanes, LanesExt};

/// A box with a longer side is no marker's: one so large is fitted on a coarser level.
const LONGEST_BOX_PX: usize = 1024;
/// Fewer samples than this hardly outnumber the unknowns.
const LEAST_GROUPS: usize = 8;

/// Which pixels to take, in cells.
#[derive(Clone, Copy)]
pub struct Reach {
    /// To either side of an edge, along each axis. From 0.5 on, that is every pixel.
    pub band: [f32; 2],
    /// Out into the margin.
    pub margin: f32,
}

/// Pixels in groups of four. Positions are undistorted, in pixels of the frame from `origin`.
#[derive(Default)]
pub struct Samples {
    pub origin: Vector2<f64>,
    pub places: Vec<[Lanes; 2]>,
    pub values: Vec<Lanes>,
    /// Where they were taken: the level, a box on it, and each as `y << 16 | x` in that.
    level: usize,
    area: Area,
    picked: Vec<u32>,
    /// Whether each is read as a weighted mean of its three by three neighbourhood.
    smoothed: bool,
    /// The box as `Picture::smooth` gives it.
    sums: Vec<u16>,
    /// For each four pixels of the row being picked: their zones, and a bit for each within reach.
    row: Vec<([u32; 4], u8)>,
}

/// A placement as the picture shows it, lens and all.
pub fn as_seen(placement: &Placement, lens: Option<&Camera>) -> Option<Placement> {
    let Some(lens) = lens else {
        return Some(*placement);
    };
    Placement::from_corners(placement.corners().map(|corner| lens.distort(corner)))
}

/// A pixel of the picture with the lens taken out. `None` beyond where that holds.
pub fn undistorted(lens: Option<&Camera>, pixel: Point) -> Option<Point> {
    lens.map_or(Some(pixel), |lens| lens.undistort(pixel))
}

impl Samples {
    /// Takes them from the frame at `level`. `None` if the marker lies outside it, or past the lens.
    pub fn select(
        &mut self,
        (pyramid, level): (&mut Pyramid, usize),
        lens: Option<&Camera>,
        model: &Model,
        reach: Reach,
    ) -> Option<()> {
        let level_size = pyramid.size().map(|side| side >> level);
        let seen = as_seen(&model.placement, lens)?;
        let seen = Placement::from_corners(seen.corners().map(|p| p.map(|t| to_level(t, level))))?;
        let extent = f64::from(1.0 + (reach.margin + model.bend_depth()) / model.pattern.half());
        let outline = SQUARE.map(|corner| seen.apply(corner.map(|t| t * extent)));
        let [columns, rows] = [0, 1].map(|axis| {
            let ends = outline.map(|point| point[axis]);
            let first = ends.into_iter().fold(f64::MAX, f64::min).ceil() as usize;
            first
                ..((ends.into_iter().fold(f64::MIN, f64::max) + 1.0) as usize).min(level_size[axis])
        });
        if columns.len() < 4 || rows.len() < 4 || columns.len().max(rows.len()) > LONGEST_BOX_PX {
            return None;
        }
        let corner = Vector2::new(columns.start as f64, rows.start as f64);
        let size = [columns.len(), rows.len()];
        let is_whole = model.mask == Mask::EMPTY && model.smudges == 0;
        let plain = !model.pattern.round && model.bend.is_none() && is_whole;
        let pick = if plain {
            Self::pick::<true>
        } else {
            Self::pick::<false>
        };
        let groups = pick(self, size, seen.inverse_from(corner)?, model, reach) / 4;

        let corner = corner.map(|t| to_frame(t, level));
        let pixel = (1u32 << level) as f32;
        (self.level, self.area) = (level, [columns, rows]);
        self.smoothed = model.appearance.smoothed;
        let place = |&picked: &[u32; 4]| {
            let picked: i32x4 = bytemuck::cast(picked);
            [picked & i32x4::splat(0xffff), picked >> 16].map(|t| Lanes::from_i32x4(t) * pixel)
        };
        self.places.clear();
        self.places
            .extend(self.picked.as_chunks().0[..groups].iter().map(place));
        self.values.resize(groups, Lanes::ZERO);
        self.read(pyramid);
        self.origin = corner;
        if let Some(lens) = lens {
            self.undistort(lens, size.map(|count| (count - 1) as f32 * pixel))?;
        }
        (groups >= LEAST_GROUPS).then_some(())
    }

    /// The width of the pixels that were taken.
    pub fn pixel(&self) -> f64 {
        f64::from(1u32 << self.level)
    }

    /// Takes the same pixels' values from a frame of the same size.
    pub fn read(&mut self, pyramid: &mut Pyramid) {
        // Smoothing reads one pixel further.
        let padded = [0, 1].map(|axis| {
            let (range, more) = (&self.area[axis], usize::from(self.smoothed));
            range.start.saturating_sub(more)
                ..(range.end + more).min(pyramid.size()[axis] >> self.level)
        });
        let (picture, origin) = pyramid.window(self.level, &padded);
        let [left, top] = [0, 1].map(|axis| self.area[axis].start - origin[axis]);
        let groups = self.values.iter_mut().zip(self.picked.as_chunks::<4>().0);
        let offsets = |places: &[u32; 4], stride: usize| {
            places.map(|at| (at >> 16) as usize * stride + (at & 0xffff) as usize)
        };
        if self.smoothed {
            let [columns, rows] = [0, 1].map(|axis| self.area[axis].len());
            picture.smooth(&[left..left + columns, top..top + rows], &mut self.sums);
            for (values, places) in groups {
                let means = offsets(places, columns + 2).map(|i| f32::from(self.sums[i]) / 16.0);
                *values = Lanes::new(means);
            }
        } else {
            let luma = &picture.luma[top * picture.width + left..];
            for (values, places) in groups {
                let words = offsets(places, picture.width).map(|i| luma[i].into());
                *values = Lanes::bytes(words)[0];
            }
        }
    }

    /// Lists the wanted pixels of a box, and returns their number. A `PLAIN` model is square, flat and
    /// unmasked.
    #[inline(never)]
    fn pick<const PLAIN: bool>(
        &mut self,
        [width, height]: [usize; 2],
        to_square: [f32; 9],
        model: &Model,
        reach: Reach,
    ) -> usize {
        let (c, pattern) = (Lanes::splat, &model.pattern);
        let mask = if PLAIN { Mask::EMPTY } else { Mask::of(model) };
        let masked = mask != Mask::EMPTY;
        let wanted = wanted_zones(pattern, reach);
        self.picked
            .resize(self.picked.len().max((width + 4) * height), 0);
        self.row.resize(width.div_ceil(4), ([0; 4], 0));
        let (groups, picked) = (&mut self.row[..], &mut self.picked[..]);
        let (half, limit) = (pattern.half(), c(pattern.half() + reach.margin));
        // Even in the middle of a cell, and odd within the band about a line between cells.
        let ends = reach
            .band
            .map(|band| [-band, band].map(|end| c(half + 1.5 + end.min(0.5))));
        let zone = |t: Lanes, axis: usize| {
            (t + ends[axis][0]).round_ties_even() + (t + ends[axis][1]).round_ties_even()
        };
        let m = to_square.map(c);
        let mut count = 0;
        for row in 0..height {
            let y = c(row as f32);
            let base = [m[1] * y + m[2], m[4] * y + m[5], m[7] * y + m[8]];
            // A sparse lattice over the cells' middles fixes the levels and shows a covered cell.
            let lattice = [1, 0, 4, 0][row % 4];
            let mut x = Lanes::new([-4.0, -3.0, -2.0, -1.0]);
            // Two short loops, as the processor works on several turns of those at once.
            for (indices, inside) in &mut *groups {
                x += c(4.0);
                let scale = c(half) / (m[6] * x + base[2]);
                let (mut u, mut v) = ((m[0] * x + base[0]) * scale, (m[3] * x + base[1]) * scale);
                if !PLAIN && let Some(bend) = &model.bend {
                    let [du, dv] = bend.at([u, v].map(|t| t * c(half.recip())));
                    (u, v) = (u + du, v + dv);
                }
                let distance = if !PLAIN && pattern.round {
                    (u * u + v * v).sqrt()
                } else {
                    u.abs().fast_max(v.abs())
                };
                *inside = distance.below(limit);
                if !PLAIN && masked {
                    *inside &= !mask.hides([u, v], half);
                }
                *indices = (zone(v, 1) * c(ZONES as f32) + zone(u, 0)).low_bits();
            }
            if let Some((_, inside)) = groups.last_mut() {
                *inside &= 0b1111 >> (width.wrapping_neg() % 4);
            }
            for (first, (index, inside)) in (row as u32 * 0x1_0000..).step_by(4).zip(&*groups) {
                if *inside == 0 {
                    continue;
                }
                let near = |lane: usize| wanted[index[lane] as usize % wanted.len()] & 1 << lane;
                let taken = inside & (near(0) | near(1) | near(2) | near(3) | lattice);
                let lanes = SET_LANES[usize::from(taken & 15)];
                for (slot, lane) in picked[count..count + 4].iter_mut().zip(lanes) {
                    *slot = first + lane;
                }
                count += taken.count_ones() as usize;
            }
        }
        count
    }

    /// Takes the lens out of the positions, by a bicubic through 16 exact points of the box.
    fn undistort(&mut self, lens: &Camera, size: [f32; 2]) -> Option<()> {
        let mut knots = [[0.0f32; 2]; 16];
        for (i, knot) in knots.iter_mut().enumerate() {
            let at = |axis: usize, step: usize| {
                self.origin[axis] + f64::from(size[axis]) * step as f64 / 3.0
            };
            let exact: Point = lens.undistort([at(0, i % 4), at(1, i / 4)])?;
            *knot = [0, 1].map(|axis| (exact[axis] - self.origin[axis]) as f32);
        }
        let c = Lanes::splat;
        let weights = |position: Lanes, size: f32| {
            let t = position * c(3.0 / size);
            let [t1, t2, t3] = [t - c(1.0), t - c(2.0), t - c(3.0)];
            [
                t1 * t2 * t3 * c(-1.0 / 6.0),
                t * t2 * t3 * c(0.5),
                t * t1 * t3 * c(-0.5),
                t * t1 * t2 * c(1.0 / 6.0),
            ]
        };
        for place in &mut self.places {
            let (across, down) = (weights(place[0], size[0]), weights(place[1], size[1]));
            let mut sums = [c(0.0); 2];
            for (i, knot) in knots.iter().enumerate() {
                let weight = across[i % 4] * down[i / 4];
                sums = [sums[0] + weight * c(knot[0]), sums[1] + weight * c(knot[1])];
            }
            *place = sums;
        }
        Some(())
    }
}

/// For each four-bit mask, the lanes that are set, in order.
const SET_LANES: [[u32; 4]; 16] = {
    let mut table = [[0; 4]; 16];
    let mut i = 0;
    while i < 64 {
        let (mask, lane) = (i / 4, i % 4);
        if mask >> lane & 1 == 1 {
            table[mask][(mask & ((1 << lane) - 1)).count_ones() as usize] = lane as u32;
        }
        i += 1;
    }
    table
};

/// Zones a side, enough for the largest marker with two cells beyond each side.
const ZONES: usize = 32;

/// All ones for each zone that touches cells of both colours.
fn wanted_zones(pattern: &Pattern, reach: Reach) -> [u8; ZONES * ZONES] {
    if pattern.round || reach.band[0].max(reach.band[1]) >= 0.5 {
        return [u8::MAX; _];
    }
    let white = |column: usize, row: usize| pattern.is_white_from_margin(column - 1, row - 1);
    let mut wanted = [0; _];
    for row in 1..=pattern.cells + 1 {
        for column in 1..=pattern.cells + 1 {
            let own = white(column, row);
            let [right, below, beyond] = [(1, 0), (0, 1), (1, 1)]
                .map(|(x, y)| u8::MAX * u8::from(white(column + x, row + y) != own));
            let middle = 2 * (row * ZONES + column);
            wanted[middle + 1] = right;
            wanted[middle + ZONES] = below;
            wanted[middle + ZONES + 1] = right | below | beyond;
        }
    }
    wanted
}
