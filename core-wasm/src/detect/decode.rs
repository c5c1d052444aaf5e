//! Reads a quad's cells and proposes an id. The proposal is generous, as the fit has the last word.

use super::codebook::{Codebook, Entry};
use crate::image::picture::Picture;
use crate::refine::pattern::neighbours;
use crate::refine::placement::Placement;
use crate::refine::rejection::{Rejection, require};
use crate::simd::Lanes;

/// The largest marker, with its border and margin.
const SIDE: usize = 11;
/// A row is read four cells at a time.
const ROW: usize = SIDE.next_multiple_of(4);
/// How far outside the border the margin is sampled, in cells: margins are often thin.
const MARGIN: f32 = 0.35;
/// The margin must be lighter than the border by more than noise, in picture values: at each cell,
const LEAST_CELL_STEP: f32 = 3.0;
/// and on average.
const LEAST_CONTRAST: f32 = 6.0;
/// Where a shadow makes the planes of black and white meet, this share of the contrast is assumed.
const LEAST_LOCAL_CONTRAST: f32 = 0.4;
/// Small cells take on their neighbours' colour, which a Laplacian takes out again. Its weight is
/// the blur's variance in square pixels over a cell's area, within limits.
const BLUR_VARIANCE_PX: f32 = 1.2;
const SHARPENING: [f32; 2] = [0.05, 0.25];
/// Beyond what may be corrected, so many cells may be misread if they are doubtful,
const DOUBTFUL_BITS: u32 = 3;
/// and their certainties add up to less than this.
const DOUBTFUL_COST: f32 = 0.6;
/// A thread across a cell's centre makes it seem sure, and wrong.
const COVERED_COST: f32 = 1.0;
/// Even one small white cell among black ones is lighter than this.
const LEAST_WHITENESS: f32 = 0.4;

/// Cell values, with the margin as the outermost ring.
pub struct Cells {
    count: usize,
    values: [[f32; ROW]; SIDE],
    /// Each at the centre, then its change from one cell to the next along each axis.
    black: [f32; 3],
    white: [f32; 3],
}

impl Cells {
    /// Rejects unless a dark border lies inside a light margin.
    pub fn read(
        picture: Picture,
        placement: &Placement,
        count: usize,
        may_be_covered: bool,
    ) -> Result<Self, Rejection> {
        let half = count as f32 / 2.0;
        let places: [f32; ROW] = std::array::from_fn(|index| {
            (index as f32 - 0.5 - half).clamp(-half - MARGIN, half + MARGIN) / half
        });
        // Counted from the centre, so that single precision is enough.
        let center = placement.center();
        let m = placement.moved(-center, 0.0).homography().0;
        let m = m.map(|term| Lanes::splat(term as f32));
        let mut values = [[0.0; ROW]; SIDE];
        for (row, q) in values[..count + 2].iter_mut().zip(places.map(Lanes::splat)) {
            let groups = row.as_chunks_mut().0.iter_mut().zip(places.as_chunks().0);
            for (values, p) in groups.take((count + 2).div_ceil(4)) {
                let [x, y, w] = [0, 3, 6].map(|i| m[i] * Lanes::new(*p) + m[i + 1] * q + m[i + 2]);
                let [cx, cy] = [center.x, center.y].map(|t| Lanes::splat(t as f32));
                *values = picture.samples([cx + x / w, cy + y / w]);
            }
        }
        let mut means = [[0.0; 4]; 2];
        let (mut faults, most_faults) = (0, if may_be_covered { count } else { count / 2 });
        for side in 0..4 {
            for along in 1..=count {
                let [outer, inner] = [0, 1].map(|depth| {
                    // Left, right, top, bottom.
                    let across = [depth, count + 1 - depth][side % 2];
                    let (column, row) = [(across, along), (along, across)][side / 2];
                    means[depth][side] += values[row][column] / count as f32;
                    values[row][column]
                });
                faults += usize::from(outer < inner + LEAST_CELL_STEP);
            }
            require(faults <= most_faults, Rejection::Border)?;
        }
        let plane = |[left, right, top, bottom]: [f32; 4], apart: f32| {
            [
                (left + right + top + bottom) / 4.0,
                (right - left) / apart,
                (bottom - top) / apart,
            ]
        };
        let white = plane(means[0], count as f32 + 1.0);
        let black = plane(means[1], count as f32 - 1.0);
        require(white[0] > black[0] + LEAST_CONTRAST, Rejection::Border)?;
        Ok(Self {
            count,
            values,
            black,
            white,
        })
    }

    /// Black, and white less black, at the centre.
    pub fn levels(&self) -> (f32, f32) {
        (self.black[0], self.white[0] - self.black[0])
    }

    /// A cell's value, from 0 for the border's black to 1 for the margin's white.
    pub fn whiteness(&self, column: usize, row: usize) -> f32 {
        let middle = (self.count + 1) as f32 / 2.0;
        let at = |plane: [f32; 3]| {
            plane[0] + plane[1] * (column as f32 - middle) + plane[2] * (row as f32 - middle)
        };
        let (black, white) = (at(self.black), at(self.white));
        (self.values[row][column] - black)
            / (white - black).max(LEAST_LOCAL_CONTRAST * self.levels().1)
    }

    /// Soft-decision decoding: the nearest entry, counting cells by how sure their colour is.
    pub fn propose(&self, book: &Codebook, cell_px: f32, may_be_covered: bool) -> Option<Entry> {
        let sharpening =
            (BLUR_VARIANCE_PX / (cell_px * cell_px)).clamp(SHARPENING[0], SHARPENING[1]);
        let mut values = [0.0; 49];
        let values = &mut values[..book.bits * book.bits];
        for (i, value) in values.iter_mut().rev().enumerate() {
            let (column, row) = (i % book.bits + 2, i / book.bits + 2);
            let around = neighbours(column, row).map(|(x, y)| self.whiteness(x, y));
            let around: f32 = around.iter().sum();
            *value = self.whiteness(column, row) * (1.0 + 4.0 * sharpening) - sharpening * around;
        }
        let (dark, light) = two_levels(values)?;
        let (middle, sure) = (f32::midpoint(dark, light), (light - dark) / 2.0);
        let read = (values.iter()).rfold(0, |bits, &value| bits << 1 | u64::from(value > middle));
        if let Some(entry) = book.exactly(read) {
            return Some(entry);
        }
        let certainty = |bit: usize| ((values[bit] - middle).abs() / sure).min(1.0);
        let cost = |difference: u64| -> f32 {
            let differing = (0..values.len()).filter(|bit| difference >> bit & 1 == 1);
            differing.map(certainty).sum()
        };
        let allowed = book.correctable_bits as f32
            + DOUBTFUL_COST
            + if may_be_covered { COVERED_COST } else { 0.0 };
        let costs = book
            .near(read, book.correctable_bits + DOUBTFUL_BITS)
            .map(|(entry, difference)| (entry, cost(difference)));
        let best = costs.reduce(|best, next| if next.1 < best.1 { next } else { best });
        best.filter(|&(_, cost)| cost < allowed)
            .map(|(entry, _)| entry)
    }
}

/// The means of the dark and the light values, by k-means; `None` if all are dark.
fn two_levels(values: &[f32]) -> Option<(f32, f32)> {
    let lightest = values.iter().copied().fold(f32::MIN, f32::max);
    let mut levels = (0.0, lightest);
    for _ in 0..3 {
        let middle = f32::midpoint(levels.0, levels.1);
        // The border is one more dark value, for the code that is all white.
        let mut sums = [[0.0, 1.0], [0.0, 0.0]];
        for &value in values {
            let sum = &mut sums[usize::from(value > middle)];
            *sum = [sum[0] + value, sum[1] + 1.0];
        }
        levels = (sums[0][0] / sums[0][1], sums[1][0] / sums[1][1]);
    }
    (lightest > LEAST_WHITENESS).then_some(levels)
}
