//! A window of the picture around a corner, resampled along the board's axes and smoothed.

use super::local_map::LocalMap;
use crate::{geometry::Point, image::picture::Picture};

/// Binomial weights, with a variance of one sample squared.
const KERNEL: [f32; 5] = [0.0625, 0.25, 0.375, 0.25, 0.0625];

pub struct Patch {
    /// Samples from the middle to the edge.
    reach: usize,
    /// NaN outside the picture.
    values: Vec<f32>,
}

impl Patch {
    /// Samples at `middle + step × (i, j)` on the board, for i and j within `reach`.
    pub fn resample(
        picture: &Picture,
        map: &LocalMap,
        middle: Point,
        step: Point,
        reach: usize,
    ) -> Self {
        let wide = reach + KERNEL.len() / 2;
        let side = 2 * wide + 1;
        let at =
            |index: usize, axis: usize| middle[axis] + step[axis] * (index as f64 - wide as f64);
        let (right, bottom) = ((picture.width - 1) as f64, (picture.height - 1) as f64);
        let mut values = Vec::with_capacity(side * side);
        for row in 0..side {
            values.extend((0..side).map(|column| {
                let [x, y] = map.apply([at(column, 0), at(row, 1)]);
                let is_inside = (0.0..=right).contains(&x) && (0.0..=bottom).contains(&y);
                if is_inside {
                    picture.sample(x as f32, y as f32)
                } else {
                    f32::NAN
                }
            }));
        }
        let values = smooth_and_transpose(&smooth_and_transpose(&values, side), side);
        Self { reach, values }
    }

    /// The bilinear value at a position in samples from the middle; NaN outside.
    #[inline]
    pub fn value(&self, x: f32, y: f32) -> f32 {
        let side = 2 * self.reach + 1;
        let (x, y) = (x + self.reach as f32, y + self.reach as f32);
        let inside = 0.0..(side - 1) as f32;
        if !(inside.contains(&x) && inside.contains(&y)) {
            return f32::NAN;
        }
        let (column, row) = (x as usize, y as usize);
        let along = |row: usize| {
            let pair = &self.values[row * side + column..][..2];
            pair[0] + (pair[1] - pair[0]) * (x - column as f32)
        };
        let upper = along(row);
        upper + (along(row + 1) - upper) * (y - row as f32)
    }

    /// The value and its slopes along x and y.
    #[inline]
    pub fn value_and_slopes(&self, x: f32, y: f32) -> [f32; 3] {
        let [left, right] = [-0.5, 0.5].map(|side| self.value(x + side, y));
        let [up, down] = [-0.5, 0.5].map(|side| self.value(x, y + side));
        [self.value(x, y), right - left, down - up]
    }
}

/// Smooths along the rows, which shortens them, and turns rows into columns.
fn smooth_and_transpose(values: &[f32], width: usize) -> Vec<f32> {
    let height = values.len() / width;
    let mut smoothed = vec![0.0; height * (width + 1 - KERNEL.len())];
    for (y, row) in values.chunks_exact(width).enumerate() {
        for (x, window) in row.windows(KERNEL.len()).enumerate() {
            smoothed[x * height + y] = window.iter().zip(KERNEL).map(|(a, b)| a * b).sum();
        }
    }
    smoothed
}
