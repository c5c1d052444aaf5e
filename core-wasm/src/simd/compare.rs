//! Runs each SIMD kernel beside its plain twin, so that a test of the WebAssembly build can see
//! whether they agree.

use super::bytes::{self, TILE};

/// For halving, tile extremes and dark bits in turn: how many results differ on rows of this width.
pub fn differences(width: usize, luma: &[u8]) -> Vec<usize> {
    let rows: [&[u8]; TILE] = std::array::from_fn(|y| &luma[y * width..][..width]);
    let halved = [bytes::halve_rows, super::halve_rows].map(|kernel| {
        let mut out = vec![0; width / 2];
        kernel(rows[0], rows[1], &mut out);
        out
    });
    let extremes = [bytes::tile_extremes, super::tile_extremes].map(|kernel| {
        let mut out = vec![0; 2 * width.div_ceil(TILE)];
        let (darkest, lightest) = out.split_at_mut(width.div_ceil(TILE));
        kernel(std::array::from_fn(|y| rows[y]), darkest, lightest);
        out
    });
    let dark = [bytes::dark_bits, super::dark_bits].map(|kernel| {
        let thresholds = |first: usize| std::array::from_fn(|i| rows[1][(first + i) % width]);
        (0..width)
            .step_by(64)
            .flat_map(|first| kernel(&rows, first, thresholds(first)))
            .collect()
    });
    vec![differing(&halved), differing(&extremes), differing(&dark)]
}

fn differing<T: PartialEq>([plain, fast]: &[Vec<T>; 2]) -> usize {
    plain.iter().zip(fast).filter(|(a, b)| a != b).count()
}
