//! The kernels that sweep whole pictures, in plain form. The SIMD forms leave row ends to these.

/// The side of the tiles over which thresholds are set.
pub const TILE: usize = 8;

/// Each output is the rounded mean of a two by two block.
pub fn halve_rows(upper: &[u8], lower: &[u8], out: &mut [u8]) {
    for ((out, a), b) in out
        .iter_mut()
        .zip(upper.chunks_exact(2))
        .zip(lower.chunks_exact(2))
    {
        let sum = u16::from(a[0]) + u16::from(a[1]) + u16::from(b[0]) + u16::from(b[1]);
        *out = ((sum + 2) / 4) as u8;
    }
}

/// The darkest and lightest value of each tile along `rows`.
pub fn tile_extremes(rows: [&[u8]; TILE], darkest: &mut [u8], lightest: &mut [u8]) {
    for (tile, (darkest, lightest)) in darkest.iter_mut().zip(lightest).enumerate() {
        let values = rows
            .iter()
            .flat_map(|row| row[tile * TILE..].iter().take(TILE));
        (*darkest, *lightest) = values.fold((255, 0), |(low, high), &v| (v.min(low), v.max(high)));
    }
}

/// One bit for each pixel that is below its threshold, the first pixel in the lowest bit.
pub fn dark_bits(row: &[u8], thresholds: &[u8], words: &mut [u64]) {
    for ((word, row), thresholds) in words
        .iter_mut()
        .zip(row.chunks(64))
        .zip(thresholds.chunks(64))
    {
        let pixels = row.iter().zip(thresholds).enumerate();
        *word = pixels
            .map(|(i, (value, limit))| u64::from(value < limit) << i)
            .sum();
    }
}
