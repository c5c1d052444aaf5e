//! A borrowed grey picture.

use super::pyramid::Area;
use crate::simd::{Lanes, LanesExt};

/// Eight-bit luma, row by row without padding. The centre of the top-left pixel is (0, 0).
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub width: usize,
    pub height: usize,
    pub luma: &'a [u8],
}

impl<'a> Picture<'a> {
    /// `None` unless `luma` holds exactly `width` by `height` pixels, and at least one.
    pub fn new(width: usize, height: usize, luma: &'a [u8]) -> Option<Self> {
        let is_whole = width.checked_mul(height) == Some(luma.len()) && !luma.is_empty();
        is_whole.then(|| Self::of_rows(width, luma))
    }

    /// Of whole rows, which are not empty.
    pub fn of_rows(width: usize, luma: &'a [u8]) -> Self {
        Self {
            width,
            height: luma.len() / width,
            luma,
        }
    }

    pub fn row(&self, y: usize) -> &'a [u8] {
        &self.luma[y * self.width..][..self.width]
    }

    /// So many rows from `y` on; past the bottom, the last one again.
    pub fn rows_from<const COUNT: usize>(&self, y: usize) -> [&'a [u8]; COUNT] {
        std::array::from_fn(|i| self.row((y + i).min(self.height - 1)))
    }

    /// The weighted mean of a pixel's three by three neighbourhood.
    #[inline]
    pub fn smoothed(&self, x: usize, y: usize) -> f32 {
        let (left, right) = (x.saturating_sub(1), (x + 1).min(self.width - 1));
        let across = |y: usize| {
            let at = |x: usize| u16::from(self.luma[y * self.width + x]);
            at(left) + 2 * at(x) + at(right)
        };
        let (above, below) = (y.saturating_sub(1), (y + 1).min(self.height - 1));
        f32::from(across(above) + 2 * across(y) + across(below)) / 16.0
    }

    /// Sixteen times that for each pixel of an area that is not empty. Each row of `sums` ends in two
    /// values that mean nothing.
    pub fn smooth(&self, [columns, rows]: &Area, sums: &mut Vec<u16>) {
        let stride = columns.len() + 2;
        sums.resize(stride * rows.len(), 0);
        for (y, sums) in rows.clone().zip(sums.chunks_exact_mut(stride)) {
            let [above, own, below] =
                [y.saturating_sub(1), y, (y + 1).min(self.height - 1)].map(|y| self.row(y));
            let down = |a: u8, b: u8, c: u8| u16::from(a) + 2 * u16::from(b) + u16::from(c);
            let column = |x: usize| down(above[x], own[x], below[x]);
            sums[0] = column(columns.start.saturating_sub(1));
            sums[stride - 1] = column(columns.end.min(self.width - 1));
            let [above, own, below] = [above, own, below].map(|row| &row[columns.clone()]);
            for (sum, ((&a, &b), &c)) in sums[1..].iter_mut().zip(above.iter().zip(own).zip(below))
            {
                *sum = down(a, b, c);
            }
        }
        for i in 2..sums.len() {
            sums[i - 2] += 2 * sums[i - 1] + sums[i];
        }
    }

    /// `sample` at four positions.
    #[inline]
    pub fn samples(&self, [x, y]: [Lanes; 2]) -> [f32; 4] {
        let inside = |t: Lanes, side: usize| {
            Lanes::splat(0.0).below(t)
                & t.below(Lanes::splat((side - 1).min(u16::MAX.into()) as f32))
        };
        if inside(x, self.width) & inside(y, self.height) != 0b1111 {
            return std::array::from_fn(|i| self.sample(x.to_array()[i], y.to_array()[i]));
        }
        let [left, top] = [x, y].map(|t| (t - Lanes::splat(0.5)).round_ties_even());
        let [columns, rows] = [left, top].map(|t| t.low_bits().map(|bits| bits as u16 as usize));
        let [a, b, c, d] = Lanes::bytes(std::array::from_fn(|i| {
            let at = &self.luma[rows[i] * self.width + columns[i]..][..self.width + 2];
            let pair = |i: usize| u32::from(u16::from_le_bytes([at[i], at[i + 1]]));
            pair(0) | pair(self.width) << 16
        }));
        let (upper, lower) = (a + (b - a) * (x - left), c + (d - c) * (x - left));
        (upper + (lower - upper) * (y - top)).to_array()
    }

    /// The bilinear value at a position; outside the picture, that of the nearest edge.
    pub fn sample(&self, x: f32, y: f32) -> f32 {
        let x = x.clamp(0.0, (self.width - 1) as f32);
        let y = y.clamp(0.0, (self.height - 1) as f32);
        let left = (x as usize).min(self.width - 1);
        let top = (y as usize).min(self.height - 1);
        let right = (left + 1).min(self.width - 1);
        let across = |row: &[u8]| {
            let (a, b) = (f32::from(row[left]), f32::from(row[right]));
            a + (b - a) * (x - left as f32)
        };
        let upper = across(self.row(top));
        let lower = across(self.row((top + 1).min(self.height - 1)));
        upper + (lower - upper) * (y - top as f32)
    }
}
