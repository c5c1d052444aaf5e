//! Finds each row's runs of dark pixels, by way of bit masks. Flat parts of a picture are skipped.

use std::ops::Range;

use super::threshold::{Binarization, Thresholds};
use crate::image::picture::Picture;
use crate::simd::bytes::TILE;
use crate::simd::dark_bits;

/// More runs than one in this many pixels is texture; coarser levels see what lies beneath it.
const PIXELS_PER_RUN: usize = 6;

/// The dark pixels of 64 columns in one row of tiles.
struct Block {
    first: u32,
    words: [u64; TILE],
}

#[derive(Default)]
pub struct Runs {
    limits: Vec<u8>,
    blocks: Vec<Block>,
    /// The columns at which the pixels turn dark and light in turn, with room to spare.
    edges: Vec<u32>,
    /// The number of runs up to the end of each row.
    row_ends: Vec<usize>,
}

impl Runs {
    pub fn find(&mut self, picture: Picture, thresholds: &Thresholds, binarization: Binarization) {
        self.row_ends.clear();
        let most_runs = (picture.luma.len() / PIXELS_PER_RUN).max(1 << 16);
        let mut count = 0;
        for y in (0..picture.height).step_by(TILE) {
            thresholds.fill_band(y / TILE, binarization, &mut self.limits);
            self.mask_band(&picture.rows_from(y));
            let room = count + (64 * TILE + 2) * self.blocks.len();
            self.edges.resize(self.edges.len().max(room), 0);
            for row in 0..TILE.min(picture.height - y) {
                count += transitions(&self.blocks, row, &mut self.edges[count..]);
                self.row_ends.push(count / 2);
            }
            if count / 2 > most_runs {
                break;
            }
        }
    }

    /// Each run's first pixel and the one after its last, row by row.
    pub fn all(&self) -> &[[u32; 2]] {
        &self.edges.as_chunks().0[..self.row_ends.last().copied().unwrap_or(0)]
    }

    /// Where each row's runs lie in `all`.
    pub fn rows(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        self.row_ends
            .iter()
            .map(move |&end| std::mem::replace(&mut start, end)..end)
    }

    /// Lists the blocks that have dark pixels, and a light one after them to close their runs.
    #[inline(never)]
    fn mask_band(&mut self, rows: &[&[u8]; TILE]) {
        self.blocks.clear();
        let mut open = false;
        let all_limits = self.limits.as_chunks().0.iter().chain(&[[0; 8]]);
        for (i, &limits) in all_limits.enumerate() {
            if limits == [0; 8] && !open {
                continue;
            }
            let words = if limits == [0; 8] {
                [0; TILE]
            } else {
                dark_bits(rows, 64 * i, limits)
            };
            let any = words.iter().fold(0, |any, word| any | word);
            if any != 0 || open {
                self.blocks.push(Block {
                    first: 64 * i as u32,
                    words,
                });
            }
            open = any >> 63 == 1;
        }
    }
}

/// Writes the positions at which the bits of a row change, and returns their number.
#[inline(never)]
fn transitions(blocks: &[Block], row: usize, edges: &mut [u32]) -> usize {
    let (mut count, mut carry) = (0, 0);
    for block in blocks {
        let word = block.words[row % TILE];
        let mut changes = word ^ (word << 1 | carry);
        carry = word >> 63;
        let mut next = count;
        count += changes.count_ones() as usize;
        // Two at a time, wanted or not, as a wrongly guessed branch costs more than a store.
        loop {
            for edge in &mut edges[next..][..2] {
                *edge = block.first + changes.trailing_zeros();
                changes &= changes.wrapping_sub(1);
            }
            next += 2;
            if changes == 0 {
                break;
            }
        }
    }
    count
}
