//! How white a blurred pattern is at four points, with the derivatives that the fit needs.
//!
//! Light and tone are left to `equations`.

use std::array::from_fn;

use super::appearance::Appearance;
use super::pattern::Pattern;
use crate::simd::{Lanes, LanesExt};

/// The row length of a grid that holds the largest marker, its margin and two cells beyond each side.
pub const STRIDE: usize = 16;
/// The cells before the black border begins.
const PADDING: usize = 3;
/// With room to read a four by four window from any one-byte index.
const GRID_LENGTH: usize = STRIDE * (STRIDE + 4);
/// The widest edge profile, in cells, that four cells a side describe.
pub const WIDEST: f32 = 2.0;
/// Under 0.3% of a blur lies outside a window of this many half-widths.
const WINDOW_WIDTHS: f32 = 1.6;

#[derive(Clone, Copy, Default)]
pub struct Shade {
    pub white: Lanes,
    /// The derivatives of `white`: by position in cells,
    pub by_position: [Lanes; 2],
    /// by the logarithm of each width,
    pub by_width: [Lanes; 2],
    /// and by the like-named fields of `Appearance`.
    pub by_skew: Lanes,
    pub by_outside: Lanes,
    pub by_margin: Lanes,
    pub by_smear: [Lanes; 3],
}

/// The cells that the blur mixes at four places.
#[derive(Clone, Copy, Default)]
pub struct Window {
    /// The index of the first in the grid.
    pub first: Lanes,
    /// Of the place from their middle.
    pub offset: [Lanes; 2],
}

/// A blurred step: its height, slope, and change with the logarithm of its width.
#[derive(Clone, Copy)]
struct Step {
    height: Lanes,
    slope: Lanes,
    by_width: Lanes,
}

/// A polynomial close to the Gaussian's integral, which is flat beyond one width.
#[inline]
fn step(distance: Lanes, per_width: Lanes) -> Step {
    let c = Lanes::splat;
    let z = (distance * per_width).bounded(-1.0, 1.0);
    let square = z * z;
    let rest = c(1.0) - square;
    let bell = rest * rest * (rest * c(35.0 / 32.0));
    let odd = c(35.0 / 32.0)
        + square * (c(-35.0 / 32.0) + square * (c(21.0 / 32.0) - square * c(5.0 / 32.0)));
    Step {
        height: c(0.5) + z * odd,
        slope: bell * per_width,
        by_width: c(0.0) - bell * z,
    }
}

/// How many cells a side the blur mixes at a point.
pub fn window(appearance: &Appearance) -> usize {
    let [u, v] = appearance.width;
    ((WINDOW_WIDTHS * u.max(v)).ceil() as usize + 1).clamp(2, 4)
}

pub struct Shader {
    /// Each cell of the grid, 1 where white, with the one below it, so that one load takes two by two.
    pairs: [[f32; 2]; GRID_LENGTH],
    half: f32,
    round: bool,
    appearance: Appearance,
    per_width: [f32; 2],
}

impl Shader {
    pub fn new(pattern: &Pattern, appearance: &Appearance) -> Self {
        let mut pairs = [[1.0; 2]; GRID_LENGTH];
        for row in 0..pattern.cells {
            for column in 0..pattern.cells {
                let at = (row + PADDING) * STRIDE + column + PADDING;
                let white = f32::from(u8::from(pattern.is_white(column, row)));
                (pairs[at][0], pairs[at - STRIDE][1]) = (white, white);
            }
        }
        Self {
            pairs,
            half: pattern.half(),
            round: pattern.round,
            appearance: *appearance,
            per_width: appearance.width.map(f32::recip),
        }
    }

    /// At the middle of the exposure. `N` is `window()`.
    #[inline]
    pub fn still<const N: usize>(&self, u: Lanes, v: Lanes) -> Shade {
        if self.round {
            self.disc(u, v)
        } else {
            self.surrounded(self.cells::<N>(self.locate::<N>([u, v])), [u, v])
        }
    }

    /// Averaged over the exposure.
    #[inline]
    pub fn moving<const N: usize>(&self, u: Lanes, v: Lanes) -> Shade {
        let zero = Lanes::splat(0.0);
        let [du, dv, turn] = self.appearance.smear.map(Lanes::splat);
        let travel = [du - turn * v, dv + turn * u];
        let share = (self.appearance.instants as f32).recip();
        // `timed` sums the derivatives by position, each weighted by its instant.
        let (mut sum, mut timed) = (Shade::default(), [zero; 2]);
        for instant in 0..self.appearance.instants {
            let time = Lanes::splat((instant as f32 + 0.5) * share - 0.5);
            let shade = self.still::<N>(u - time * travel[0], v - time * travel[1]);
            sum.white += shade.white;
            sum.by_skew += shade.by_skew;
            sum.by_outside += shade.by_outside;
            sum.by_margin += shade.by_margin;
            sum.by_position = from_fn(|axis| sum.by_position[axis] + shade.by_position[axis]);
            sum.by_width = from_fn(|axis| sum.by_width[axis] + shade.by_width[axis]);
            timed = from_fn(|axis| timed[axis] + time * shade.by_position[axis]);
        }
        let mean = |sum: Lanes| sum * share;
        let ([mu, mv], [tu, tv]) = (sum.by_position.map(mean), timed.map(mean));
        Shade {
            white: mean(sum.white),
            by_position: [mu - turn * tv, mv + turn * tu],
            by_width: sum.by_width.map(mean),
            by_skew: mean(sum.by_skew),
            by_outside: mean(sum.by_outside),
            by_margin: mean(sum.by_margin),
            by_smear: [zero - tu, zero - tv, v * tu - u * tv],
        }
    }

    /// Ends the margin, and adds what lies beyond it.
    #[inline]
    fn surrounded(&self, shade: Shade, place: [Lanes; 2]) -> Shade {
        let c = Lanes::splat;
        let end = c(self.half + self.appearance.margin);
        let inside: [Step; 2] =
            from_fn(|axis| step(end - place[axis].abs(), c(self.per_width[axis])));
        let fall = c(1.0 - self.appearance.outside);
        let gain: [Lanes; 2] = from_fn(|axis| fall * inside[1 - axis].height);
        let by_outside = c(1.0) - inside[0].height * inside[1].height;
        // The margin ends more than a cell from the centre, where this is the sign.
        let side = place.map(|t| t.bounded(-1.0, 1.0));
        Shade {
            white: shade.white - fall * by_outside,
            by_position: from_fn(|axis| {
                shade.by_position[axis] - gain[axis] * inside[axis].slope * side[axis]
            }),
            by_width: from_fn(|axis| shade.by_width[axis] + gain[axis] * inside[axis].by_width),
            by_outside,
            by_margin: gain[0] * inside[0].slope + gain[1] * inside[1].slope,
            ..shade
        }
    }

    /// The `N` by `N` cells about a place.
    #[inline]
    pub fn locate<const N: usize>(&self, place: [Lanes; 2]) -> Window {
        let place = place.map(|t| t + Lanes::splat(self.half + PADDING as f32 - N as f32 / 2.0));
        let [column, row] = place.map(|t| t.round_ties_even().bounded(0.0, (STRIDE - N) as f32));
        Window {
            first: row * Lanes::splat(STRIDE as f32) + column,
            offset: [place[0] - column, place[1] - row],
        }
    }

    /// A pattern that is not round, in a margin without end.
    #[inline]
    pub fn cells<const N: usize>(&self, window: Window) -> Shade {
        let zero = Lanes::splat(0.0);
        // The step into each cell from the one before it.
        let [across, down]: [[Step; N]; 2] = from_fn(|axis| {
            from_fn(|i| {
                let offset = window.offset[axis];
                let distance = if 2 * i == N {
                    offset
                } else {
                    offset + Lanes::splat(N as f32 / 2.0 - i as f32)
                };
                step(distance, Lanes::splat(self.per_width[axis]))
            })
        });
        let starts = window.first.low_bits();
        // The cells of two columns and two rows, column by column.
        let block = |offset: usize| {
            Lanes::transpose(starts.map(|start| {
                let pairs = &self.pairs[(start & 0xff) as usize + offset..][..2];
                Lanes::new(*pairs.as_flattened().first_chunk().unwrap_or(&[0.0; 4]))
            }))
        };
        // Each row's white, with its derivatives by u and by the width along u.
        let along = |row: usize| {
            let cells: [Lanes; N] =
                from_fn(|i| block(row / 2 * 2 * STRIDE + i / 2 * 2)[i % 2 * 2 + row % 2]);
            let rise = cells[1] - cells[0];
            let mut sums = [
                cells[0] + rise * across[1].height,
                rise * across[1].slope,
                rise * across[1].by_width,
            ];
            for i in 2..N {
                let (rise, step) = (cells[i] - cells[i - 1], across[i]);
                sums[0] += rise * step.height;
                sums[1] += rise * step.slope;
                sums[2] += rise * step.by_width;
            }
            sums
        };
        let mut above = along(0);
        let [mut white, mut mu, mut wu] = above;
        let [mut mv, mut wv, mut by_skew] = [zero; 3];
        for (j, step) in down.iter().enumerate().skip(1) {
            let below = along(j);
            let rise: [Lanes; 3] = from_fn(|i| below[i] - above[i]);
            white += rise[0] * step.height;
            mu += rise[1] * step.height;
            wu += rise[2] * step.height;
            mv += rise[0] * step.slope;
            wv += rise[0] * step.by_width;
            by_skew += rise[1] * step.slope;
            above = below;
        }
        Shade {
            // To first order, which is close since only the cells' corners feel it.
            white: white + Lanes::splat(self.appearance.skew) * by_skew,
            by_position: [mu, mv],
            by_width: [wu, wv],
            by_skew,
            ..Shade::default()
        }
    }

    /// Each point sees a straight edge, blurred as much as the blur extends along the radius.
    #[inline]
    fn disc(&self, u: Lanes, v: Lanes) -> Shade {
        let c = Lanes::splat;
        let radius = (u * u + v * v + c(1e-6)).sqrt();
        let (cos, sin) = (u / radius, v / radius);
        let [wu, wv] = self.appearance.width.map(|width| c(width * width));
        let parts = [wu * cos * cos, wv * sin * sin, c(18.0) * cos * sin];
        let per_square =
            c(1.0) / (parts[0] + parts[1] + parts[2] * c(self.appearance.skew) + c(1e-9));
        let step_at = |rim: f32| step(radius - c(rim), per_square.sqrt());
        let edge = step_at(self.half);
        let beyond = step_at(self.half + self.appearance.margin);
        let fall = c(self.appearance.outside - 1.0);
        let slope = edge.slope + fall * beyond.slope;
        let by_square = (edge.by_width + fall * beyond.by_width) * per_square;
        Shade {
            white: edge.height + fall * beyond.height,
            by_position: [slope * cos, slope * sin],
            by_width: [by_square * parts[0], by_square * parts[1]],
            by_skew: by_square * parts[2] * c(0.5),
            by_outside: beyond.height,
            by_margin: c(0.0) - fall * beyond.slope,
            by_smear: [c(0.0); 3],
        }
    }
}
