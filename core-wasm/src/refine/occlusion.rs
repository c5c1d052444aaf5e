//! Finds the part of a marker that something covers, so that a fit can leave it out.
//!
//! A pixel is an outlier if no small shift of the pattern explains it. Where outliers are the
//! majority, that patch is masked, and its neighbours too, since a cover's edge is blurred.

use super::equations::Residuals;
use super::fit::Model;
use super::pattern::STRIDE;

/// Patches along a cell: fine enough for a thread to leave most of a cell in use.
const PER_CELL: usize = 4;
/// Patches along the largest marker with its margin.
const SIDE: usize = 11 * PER_CELL;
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

    /// `place` is in cells from the marker's centre, and `half` is half of its side.
    #[inline]
    pub fn hides(&self, place: [f32; 2], half: f32) -> bool {
        let [column, row] = patch(place, half);
        self.0[row] >> column & 1 == 1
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

    fn dilated(&self) -> Self {
        Self(std::array::from_fn(|row| {
            let rows = &self.0[row.saturating_sub(1)..(row + 2).min(SIDE)];
            let any = rows.iter().fold(0, |any, bits| any | bits);
            any | any << 1 | any >> 1
        }))
    }
}

#[inline]
fn patch(place: [f32; 2], half: f32) -> [usize; 2] {
    place.map(|t| (((t + half + 1.0) * PER_CELL as f32) as usize).min(SIDE - 1))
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

/// What is covered, and what the rest shows. Cells are bits of the code.
#[derive(Clone, Copy)]
pub struct Occlusion {
    pub mask: Mask,
    /// The share of the pattern's edges, by their squared gradient, that the mask leaves.
    pub visible_share: f32,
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
        let pixels = || residuals.iter().flat_map(Residuals::pixels);
        let level = (OUTLIER_MEDIANS * median_size(residuals) / contrast)
            .min(LARGEST_TOLERANCE)
            .max(tolerance.level)
            * contrast;
        let mut votes = [[0i16; SIDE]; SIDE];
        for (place, residual, slope) in pixels() {
            let [column, row] = patch(place, half);
            let outlier = residual.abs() > level + tolerance.shift * slope.sqrt();
            votes[row][column] += if outlier { 1 } else { -1 };
        }
        let bits = |row: &[i16; SIDE]| {
            row.iter()
                .rfold(0, |bits, &votes| bits << 1 | u64::from(votes > 0))
        };
        let mut mask = Mask(votes.each_ref().map(bits));
        for _ in 0..(tolerance.dilation * PER_CELL as f32).ceil() as usize {
            mask = mask.dilated();
        }
        let (mut visible, mut all) = (0.0, 0.0);
        for (place, _, slope) in pixels() {
            visible += if mask.hides(place, half) { 0.0 } else { slope };
            all += slope;
        }
        let [agreeing, confirmed, contradicted, unexplained] = read_cells(model, residuals);
        Self {
            mask,
            visible_share: visible / all,
            agreeing,
            confirmed,
            contradicted,
            unexplained,
        }
    }
}

/// The median of the residuals' sizes, to a quarter of a picture value.
fn median_size(residuals: &[Residuals]) -> f32 {
    let mut counts = [0; 256];
    for residual in residuals.iter().flat_map(|group| group.residual) {
        counts[((4.0 * residual.abs()) as usize).min(255)] += 1;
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

/// The cells that are agreeing, confirmed, contradicted and unexplained.
fn read_cells(model: &Model, residuals: &[Residuals]) -> [u64; 4] {
    let (pattern, step) = (&model.pattern, model.appearance.cell_contrast());
    // Cells are counted from the margin here.
    let marker = 1..=pattern.cells;
    let in_marker = |column: usize, row: usize| marker.contains(&column) && marker.contains(&row);
    let is_white = |column: usize, row: usize| {
        !in_marker(column, row) || pattern.is_white(column - 1, row - 1)
    };
    let mut tallies = [[Tally::default(); STRIDE]; STRIDE];
    for (place, residual, _) in residuals.iter().flat_map(Residuals::pixels) {
        let place = place.map(|t| t + pattern.half() + 1.0);
        if place.iter().all(|t| (t.fract() - 0.5).abs() < CELL_MIDDLE) {
            let [column, row] = place.map(|t| (t as usize).min(STRIDE - 1));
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
    let cells = || {
        (0..pattern.cells + 2)
            .flat_map(|row| (0..pattern.cells + 2).map(move |column| (column, row)))
    };
    let bit = |column: usize, row: usize| {
        in_marker(column, row)
            .then(|| pattern.bit(column - 1, row - 1))
            .flatten()
    };
    // A dark cover shows on the white margin, and a light one on the black border.
    let mut outline_covers = [0.0; 2];
    for (column, row) in cells().filter(|&(column, row)| bit(column, row).is_none()) {
        outline_covers[usize::from(is_white(column, row))] += share(column, row)[1];
    }
    let [
        mut agreeing,
        mut confirmed,
        mut contradicted,
        mut unexplained,
    ] = [0; 4];
    for (column, row) in cells() {
        let Some(bit) = bit(column, row) else {
            continue;
        };
        let (white, [own, other]) = (is_white(column, row), share(column, row));
        // A cover that has turned a neighbour to this cell's colour may lie on this one unseen.
        let turned = |(x, y): (usize, usize)| is_white(x, y) != white && share(x, y)[1] > 0.5;
        let neighbours = [
            (column - 1, row),
            (column + 1, row),
            (column, row - 1),
            (column, row + 1),
        ];
        if own - other > CLEAR_MAJORITY {
            agreeing |= bit;
            if !neighbours.into_iter().any(turned) {
                confirmed |= bit;
            }
        } else if other - own > CLEAR_MAJORITY {
            contradicted |= bit;
            if outline_covers[usize::from(white)] < LEAST_COVER_CELLS {
                unexplained |= bit;
            }
        }
    }
    [agreeing, confirmed, contradicted, unexplained]
}
