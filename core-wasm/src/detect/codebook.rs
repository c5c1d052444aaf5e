//! A dictionary's codes in all four turns, and the Hamming distance that may be corrected.

use crate::refine::pattern::Pattern;

/// OpenCV's default share of the errors that a code could correct. The rest guards against false ids.
const CORRECTED_SHARE: f32 = 0.6;
/// Correction stops short of letting this share of all random grids pass for some id.
const MOST_FALSE_MATCHES: f32 = 0.01;

pub struct Codebook {
    /// Cells a side, without the border.
    pub bits: usize,
    /// Four for each id. Number `turn` is what is read when starting at corner `turn`.
    turned: Vec<u64>,
    /// The indices of those, in the order of their codes.
    by_code: Vec<usize>,
    /// The greatest Hamming distance at which a reading still counts as a code.
    pub correctable_bits: u32,
    /// How unlikely it is, in bits, that random cells spell some id exactly.
    pub code_evidence: f32,
}

/// An id, and at which of its corners the reading began.
#[derive(Clone, Copy)]
pub struct Entry {
    pub id: usize,
    pub turn: usize,
}

impl Codebook {
    /// `None` unless there are codes, of 3 to 7 cells a side. `min_distance` is the least Hamming
    /// distance between two of them.
    pub fn new(bits: usize, codes: &[u64], min_distance: u32) -> Option<Self> {
        if !(3..=7).contains(&bits) || codes.is_empty() {
            return None;
        }
        let turns = |&code: &u64| {
            std::iter::successors(Some(code), move |&code| Some(turn(bits, code))).take(4)
        };
        let turned: Vec<u64> = codes.iter().flat_map(turns).collect();
        let mut by_code: Vec<usize> = (0..turned.len()).collect();
        by_code.sort_unstable_by_key(|&index| (turned[index], index));
        let cells = (bits * bits) as f32;
        let code_evidence = cells - (turned.len() as f32).log2();
        let within_distance =
            ((min_distance.saturating_sub(1) / 2) as f32 * CORRECTED_SHARE) as u32;
        let (mut correctable_bits, mut grids) = (0, cells);
        while correctable_bits < within_distance
            && grids < MOST_FALSE_MATCHES * code_evidence.exp2()
        {
            correctable_bits += 1;
            grids *= (cells - correctable_bits as f32) / (correctable_bits + 1) as f32;
        }
        Some(Self {
            bits,
            turned,
            by_code,
            correctable_bits,
            code_evidence,
        })
    }

    pub fn pattern(&self, id: usize) -> Option<Pattern> {
        let code = *self.turned.get(id.checked_mul(4)?)?;
        Some(Pattern::coded(self.bits, code))
    }

    /// Every entry but `id` upright, with the cells in which it differs from that.
    pub fn rivals(&self, id: usize) -> impl Iterator<Item = (Entry, u64)> {
        // A code that looks the same upside down is no rival of itself.
        self.near(self.turned[4 * id], u64::BITS)
            .filter(|&(_, difference)| difference != 0)
    }

    /// The entry that reads just so.
    pub fn exactly(&self, read: u64) -> Option<Entry> {
        let at = self
            .by_code
            .partition_point(|&index| self.turned[index] < read);
        let index = *self.by_code.get(at)?;
        (self.turned[index] == read).then(|| Entry::at(index))
    }

    /// Every entry within a Hamming `distance` of `read`, with the cells in which it differs.
    pub fn near(&self, read: u64, distance: u32) -> impl Iterator<Item = (Entry, u64)> {
        let differences = self.turned.iter().map(move |code| code ^ read).enumerate();
        differences
            .filter(move |(_, difference)| difference.count_ones() <= distance)
            .map(|(index, difference)| (Entry::at(index), difference))
    }
}

impl Entry {
    fn at(index: usize) -> Self {
        Self {
            id: index / 4,
            turn: index % 4,
        }
    }
}

/// The code as read from the next corner clockwise.
fn turn(bits: usize, code: u64) -> u64 {
    let pattern = Pattern::coded(bits, code);
    let cells = (1..=bits).flat_map(|row| (1..=bits).map(move |column| (column, row)));
    cells.fold(0, |code, (column, row)| {
        code << 1 | u64::from(pattern.is_white(bits + 1 - row, column))
    })
}
