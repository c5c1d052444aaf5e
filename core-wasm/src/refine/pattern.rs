//! What is printed: a grid of black and white cells in its white margin, or a disc.

/// A spot counts as this many cells wide, so that its ring is one cell.
const SPOT_CELLS: usize = 3;

#[derive(Clone, Copy)]
pub struct Pattern {
    /// Cells a side, with the black border.
    pub cells: usize,
    /// The inner cells row by row, the first in the highest bit; set where white.
    pub code: u64,
    pub round: bool,
}

impl Pattern {
    pub fn coded(bits: usize, code: u64) -> Self {
        Self {
            cells: bits + 2,
            code,
            round: false,
        }
    }

    /// A black spot on white, which is how a white spot looks in the inverted picture.
    pub fn spot(round: bool) -> Self {
        Self {
            cells: SPOT_CELLS,
            code: 0,
            round,
        }
    }

    pub fn half(&self) -> f32 {
        self.cells as f32 / 2.0
    }

    /// The bit of `code` for a cell counted from the border's top left, unless it is the border's.
    pub fn bit(&self, column: usize, row: usize) -> Option<u64> {
        let bits = self.cells - 2;
        let inner = 1..=bits;
        (inner.contains(&column) && inner.contains(&row))
            .then(|| 1 << (bits * bits - 1 - (row - 1) * bits - (column - 1)))
    }

    pub fn is_white(&self, column: usize, row: usize) -> bool {
        self.bit(column, row)
            .is_some_and(|bit| self.code & bit != 0)
    }

    /// Whether a cell that is counted from the margin's top left lies outside the black border.
    pub fn is_margin(&self, column: usize, row: usize) -> bool {
        column.min(row) == 0 || column.max(row) > self.cells
    }

    /// `is_white` for a cell that is counted so, in a margin without end.
    pub fn is_white_from_margin(&self, column: usize, row: usize) -> bool {
        self.is_margin(column, row) || self.is_white(column - 1, row - 1)
    }

    /// How many corners the code's white shapes have.
    pub fn corner_count(&self) -> usize {
        let crossings =
            (1..self.cells).flat_map(|row| (1..self.cells).map(move |column| (column, row)));
        crossings
            .map(|(x, y)| {
                let [a, b, c, d] = [(x - 1, y - 1), (x, y - 1), (x - 1, y), (x, y)]
                    .map(|(x, y)| isize::from(self.is_white(x, y)));
                (a - b - c + d).unsigned_abs()
            })
            .sum()
    }
}

/// The cells that share a side with one.
pub fn neighbours(x: usize, y: usize) -> [(usize, usize); 4] {
    [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
}
