//! The kernels that sweep whole pictures, in plain form. The SIMD forms leave row ends to these.

/// The side of the tiles over which thresholds are set.
pub const TILE: usize = 8;

/// Each output is the mean of a two by two block, rounded up down the columns and again across them.
pub fn halve_rows(upper: &[u8], lower: &[u8], out: &mut [u8]) {
    let blocks = upper.chunks_exact(2).zip(lower.chunks_exact(2));
    for (out, (a, b)) in out.iter_mut().zip(blocks) {
        let column = |i: usize| (u16::from(a[i]) + u16::from(b[i])).div_ceil(2);
        *out = (column(0) + column(1)).div_ceil(2) as u8;
    }
}

/// The darkest and lightest value of each tile along `rows`.
pub fn tile_extremes(rows: [&[u8]; TILE / 2], darkest: &mut [u8], lightest: &mut [u8]) {
    for (tile, (darkest, lightest)) in darkest.iter_mut().zip(lightest).enumerate() {
        let values = rows
            .iter()
            .flat_map(|row| row[tile * TILE..].iter().take(TILE));
        (*darkest, *lightest) = values.fold((255, 0), |(low, high), &v| (v.min(low), v.max(high)));
    }
}

/// For each row, one bit for each of up to 64 pixels from `first` that is below its tile's
/// threshold, the first pixel in the lowest bit.
pub fn dark_bits(rows: &[&[u8]; TILE], first: usize, thresholds: [u8; 8]) -> [u64; TILE] {
    rows.map(|row| {
        let pixels = row[first..].iter().take(64).enumerate();
        pixels
            .map(|(i, &value)| u64::from(value < thresholds[i / TILE]) << i)
            .sum()
    })
}
