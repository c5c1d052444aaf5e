//! Sums four terms of each sample by its place on a marker's grid.

use crate::simd::{Lanes, LanesExt};

/// Room for the largest marker's cells and margin.
const MOST_BINS: usize = 128;

/// `side` by `side` bins, row by row. `samples` gives four at a time: the column and row, which are
/// rounded and kept within the bins, and the terms.
#[inline]
pub fn binned(
    side: usize,
    samples: impl Iterator<Item = ([Lanes; 2], [Lanes; 4])>,
) -> impl Iterator<Item = [f32; 4]> {
    // Neighbours mostly share a bin. With sums of its own, no lane waits for the one before.
    let mut bins = [[Lanes::splat(0.0); 4]; MOST_BINS];
    for (place, terms) in samples {
        let [column, row] = place.map(|t| t.round_ties_even().bounded(0.0, side as f32 - 1.0));
        let indices = (row * Lanes::splat(side as f32) + column).low_bits();
        for (lane, terms) in Lanes::transpose(terms).into_iter().enumerate() {
            let sums = &mut bins[indices[lane] as usize % MOST_BINS][lane];
            *sums += terms;
        }
    }
    (0..side * side).map(move |i| {
        let [a, b, c, d] = bins[i];
        ((a + b) + (c + d)).to_array()
    })
}
