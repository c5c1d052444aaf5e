//! Finds the part of a marker that something covers, so that a fit can leave it out.
//!
//! A pixel is an outlier if no small shift of the pattern explains it. Where outliers are the
//! majority, that patch is masked, and its neighbours too, since a cover's edge is blurred.

use super::equations::Residuals;
use super::fit::Model;
use super::pattern::neighbours;
use super::shade::STRIDE;
use crate::simd::{Lanes, LanesExt};

/// Patches along a cell: fine enough for a thread to leave most of a cell in use.
const PER_CELL: usize = 4;
/// Patches along the largest marker with its margin.
const SIDE: usize = 11 * PER_CELL;
/// The bits in a row of a mask.
const ROW: usize = 64;
/// An outlier is this many times the median residual, which is four standard deviations of noise,
const OUTLIER_MEDIANS: f32 = 6.0;
/// but never more than this share of the contrast: beyond it lies a cover, not noise.
const LARGEST_TOLERANCE: f32 = 0.3;
/// A pixel tells its cell's colour if it lies within this distance of the centre, in cells.
const CELL_MIDDLE: f32 = 0.36;
/// A cell shows a colour if the share of its pixels with that colour exceeds the other's by this.
const CLEAR_MAJORITY: f32 = 0.3;
/// A cover has a colour at the outline if it shows it on this area, in cells.
const LEAST_COVER_CELLS: f32 = 0.25;

/// One bit for each patch of a marker and its margin, set where it is left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mask([u64; SIDE]);

impl Mask {
    pub const EMPTY: Self = Self([0; SIDE]);

    /// One bit for each of four places that it hides. They are in cells from the marker's centre, and
    /// `half` is half of its side.
    #[inline]
    pub fn hides(&self, place: [Lanes; 2], half: f32) -> u8 {
        let patches = patches(place, half);
        (0..4).fold(0, |bits, lane| {
            let (column, row) = (patches[lane] % ROW, patches[lane] / ROW);
            bits | ((self.0[row.min(SIDE - 1)] >> column & 1) as u8) << lane
        })
    }

    /// The same, and all within half a cell of the outline of a marker of so many `cells`, or outside it.
    #[must_use]
    pub fn with_outline(mut self, cells: usize) -> Self {
        let inner = 3 * PER_CELL / 2..(2 * cells + 1) * PER_CELL / 2;
        for (row, bits) in self.0.iter_mut().enumerate() {
            *bits |= if inner.contains(&row) {
                !((1 << inner.end) - (1 << inner.start))
            } else {
                u64::MAX
            };
        }
        self
    }

    /// What a model leaves out: what is covered, and each smudge with the half cell that its blur reaches.
    pub fn of(model: &Model) -> Self {
        let (mut mask, cells) = (model.mask, model.pattern.cells);
        for (x, y) in (0..cells * cells).map(|i| (i % cells, i / cells)) {
            if model.pattern.bit(x, y).unwrap_or(0) & model.smudges != 0 {
                for bits in &mut mask.0[y * PER_CELL + PER_CELL / 2..][..2 * PER_CELL] {
                    *bits |= ((1 << (2 * PER_CELL)) - 1) << (x * PER_CELL + PER_CELL / 2);
                }
            }
        }
        mask
    }

    fn dilated(&self) -> Self {
        Self(std::array::from_fn(|row| {
            let rows = &self.0[row.saturating_sub(1)..(row + 2).min(SIDE)];
            let any = rows.iter().fold(0, |any, bits| any | bits);
            any | any << 1 | any >> 1
        }))
    }
}

/// The patch of each place, as its row times `ROW` plus its column.
#[inline]
fn patches(place: [Lanes; 2], half: f32) -> [usize; 4] {
    let [column, row] = place.map(|t| {
        (t * Lanes::splat(PER_CELL as f32) + Lanes::splat((half + 1.0) * PER_CELL as f32 - 0.5))
            .round_ties_even()
            .bounded(0.0, (SIDE - 1) as f32)
    });
    (row * Lanes::splat(ROW as f32) + column)
        .low_bits()
        .map(|bits| bits as usize % (ROW * ROW))
}

/// What a pixel's residual may be without making it an outlier.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// As a share of the contrast, whatever the noise.
    pub level: f32,
    /// How far the pattern may be out of place, in cells.
    pub shift: f32,
    /// How far around an outlier the pixels are left out, in cells.
    pub dilation: f32,
}

/// What is covered.
#[derive(Clone, Copy)]
pub struct Occlusion {
    pub mask: Mask,
    /// The share of the pattern's edges, by their squared gradient, that the mask leaves.
    pub visible_share: f32,
}

/// What the cells of a covered marker show, as bits of the code.
#[derive(Clone, Copy, Default)]
pub struct VisibleCells {
    /// The cells that show the pattern's colour.
    pub agreeing: u64,
    /// Those of them that cannot be a cover of that colour.
    pub confirmed: u64,
    /// Those that show the other colour.
    pub contradicted: u64,
    /// Those of them for which no cover of that colour crosses the marker's outline.
    pub unexplained: u64,
}

impl Occlusion {
    /// `residuals` are those of every pixel, covered or not.
    pub fn find(model: &Model, residuals: &[Residuals], tolerance: Tolerance) -> Self {
        let (half, contrast) = (model.pattern.half(), model.appearance.contrast[0]);
        let level = (OUTLIER_MEDIANS * median_size(residuals) / contrast)
            .min(LARGEST_TOLERANCE)
            .max(tolerance.level)
            * contrast;
        // For each patch, its outliers less its other pixels, and its squared gradient.
        let (mut votes, mut weights) = ([0i16; ROW * SIDE], [0.0f32; ROW * SIDE]);
        for group in residuals {
            let [by_u, by_v] = group.slope;
            let squares = by_u * by_u + by_v * by_v;
            let outliers = (squares.sqrt() * tolerance.shift + level).below(group.residual.abs());
            let patches = patches(group.place, half);
            for (lane, square) in squares.to_array().into_iter().enumerate() {
                votes[patches[lane]] += 2 * i16::from(outliers >> lane & 1) - 1;
                weights[patches[lane]] += square;
            }
        }
        let used = (model.pattern.cells + 2) * PER_CELL;
        let mut mask = Mask::EMPTY;
        for (bits, row) in mask.0.iter_mut().zip(votes.chunks(ROW)).take(used) {
            *bits = row[..used]
                .iter()
                .rfold(0, |bits, &votes| bits << 1 | u64::from(votes > 0));
        }
        for _ in 0..(tolerance.dilation * PER_CELL as f32).ceil() as usize {
            mask = mask.dilated();
        }
        let (mut visible, mut all) = (0.0, 0.0);
        for (bits, row) in mask.0.iter().zip(weights.chunks(ROW)).take(used) {
            for (column, &square) in row[..used].iter().enumerate() {
                visible += if bits >> column & 1 == 1 { 0.0 } else { square };
                all += square;
            }
        }
        Self {
            mask,
            visible_share: visible / all,
        }
    }
}

/// The median of the residuals' sizes, to a quarter of a picture value.
fn median_size(residuals: &[Residuals]) -> f32 {
    let mut counts = [0; 256];
    for group in residuals {
        let quarters = group.residual.abs() * 4.0 - 0.5;
        for bin in quarters.bounded(0.0, 255.0).low_bits() {
            counts[(bin & 0xff) as usize] += 1;
        }
    }
    let mut seen = 0;
    let below = counts.iter().take_while(|&&count| {
        seen += count;
        seen < 2 * residuals.len()
    });
    below.count() as f32 / 4.0
}

/// The pixels in the middle of a cell: all, those of its own colour, and those of the other.
#[derive(Clone, Copy, Default)]
struct Tally {
    all: f32,
    own: f32,
    other: f32,
}

/// `residuals` are those of every pixel, covered or not.
pub fn read_cells(model: &Model, residuals: &[Residuals]) -> VisibleCells {
    let (pattern, step) = (&model.pattern, model.appearance.cell_contrast());
    // Cells are counted from the margin here.
    let is_white = |column, row| pattern.is_white_from_margin(column, row);
    let mut tallies = [[Tally::default(); STRIDE]; STRIDE];
    for group in residuals {
        let place = group.place.map(|t| t + (pattern.half() + 0.5));
        let cell = place.map(Lanes::round_ties_even);
        let [across, down] = [0, 1].map(|axis| (place[axis] - cell[axis]).abs());
        let in_middle = across.fast_max(down).below(Lanes::splat(CELL_MIDDLE));
        let cell = cell.map(Lanes::low_bits);
        for lane in (0..4).filter(|lane| in_middle >> lane & 1 == 1) {
            let [column, row] = cell.map(|index| index[lane] as usize % STRIDE);
            let residual = group.residual.to_array()[lane];
            let lean = residual / if is_white(column, row) { -step } else { step };
            let tally = &mut tallies[row][column];
            tally.all += 1.0;
            tally.own += f32::from(lean < LARGEST_TOLERANCE);
            tally.other += f32::from(lean > 0.5);
        }
    }
    let share = |column: usize, row: usize| {
        let Tally { all, own, other } = tallies[row][column];
        [own, other].map(|count| count / all.max(1.0))
    };
    let side = pattern.cells + 2;
    let cells = (0..side * side).map(|i| (i % side, i / side));
    let bit = |x: usize, y: usize| pattern.bit(x.checked_sub(1)?, y.checked_sub(1)?);
    // A dark cover shows on the white margin, and a light one on the black border.
    let mut outline_covers = [0.0; 2];
    for (column, row) in cells.clone().filter(|&(x, y)| bit(x, y).is_none()) {
        outline_covers[usize::from(is_white(column, row))] += share(column, row)[1];
    }
    let mut visible = VisibleCells::default();
    for (column, row, bit) in cells.filter_map(|(x, y)| Some((x, y, bit(x, y)?))) {
        let (white, [own, other]) = (is_white(column, row), share(column, row));
        // A cover that has turned a neighbour to this cell's colour may lie on this one unseen.
        let turned = |(x, y): (usize, usize)| is_white(x, y) != white && share(x, y)[1] > 0.5;
        if own - other > CLEAR_MAJORITY {
            visible.agreeing |= bit;
            if !neighbours(column, row).into_iter().any(turned) {
                visible.confirmed |= bit;
            }
        } else if other - own > CLEAR_MAJORITY {
            visible.contradicted |= bit;
            if outline_covers[usize::from(white)] < LEAST_COVER_CELLS {
                visible.unexplained |= bit;
            }
        }
    }
    visible
}
