//! The SIMD128 forms of `bytes`.

#[allow(clippy::wildcard_imports)]
use std::arch::wasm32::*;

use super::bytes::{self, TILE};

#[inline]
fn load(values: &[u8], at: usize) -> v128 {
    // SAFETY: the slice is checked to be 16 bytes long, and the load needs no alignment.
    unsafe { v128_load(values[at..at + 16].as_ptr().cast()) }
}

pub fn halve_rows(upper: &[u8], lower: &[u8], out: &mut [u8]) {
    let (blocks, rest) = out.as_chunks_mut::<16>();
    let [uppers, lowers] = [upper, lower].map(|row| row.as_chunks::<32>().0);
    for (out, (a, b)) in blocks.iter_mut().zip(uppers.iter().zip(lowers)) {
        let mean = |at| {
            let columns = u8x16_avgr(load(a, at), load(b, at));
            u16x8_shr(u8x16_avgr(columns, u16x8_shl(columns, 8)), 8)
        };
        *out = bytemuck::cast(u8x16_narrow_i16x8(mean(0), mean(16)));
    }
    let done = blocks.len() * 32;
    bytes::halve_rows(&upper[done..], &lower[done..], rest);
}

pub fn tile_extremes(rows: [&[u8]; TILE / 2], darkest: &mut [u8], lightest: &mut [u8]) {
    let tiles = rows[0].len() / TILE;
    let Some(last) = tiles.checked_sub(8) else {
        return bytes::tile_extremes(rows, darkest, lightest);
    };
    // The last eight tiles may overlap those before.
    for first in (0..tiles).step_by(8).map(|first| first.min(last)) {
        let block = |row: usize| {
            let pixels = &rows[row][first * TILE..][..64];
            [0, 16, 32, 48].map(|at| load(pixels, at))
        };
        let (mut low, mut high) = (block(0), block(0));
        for values in (1..rows.len()).map(block) {
            for i in 0..4 {
                (low[i], high[i]) = (u8x16_min(low[i], values[i]), u8x16_max(high[i], values[i]));
            }
        }
        darkest[first..first + 8].copy_from_slice(&by_tile(low, |a, b| u8x16_min(a, b)));
        lightest[first..first + 8].copy_from_slice(&by_tile(high, |a, b| u8x16_max(a, b)));
    }
    let rest = rows.map(|row| &row[tiles * TILE..]);
    bytes::tile_extremes(rest, &mut darkest[tiles..], &mut lightest[tiles..]);
}

/// Reduces each eight of 64 bytes to one.
#[inline]
fn by_tile([a, b, c, d]: [v128; 4], pick: impl Fn(v128, v128) -> v128) -> [u8; 8] {
    let halved = |x, y| {
        pick(
            i32x4_shuffle::<0, 2, 4, 6>(x, y),
            i32x4_shuffle::<1, 3, 5, 7>(x, y),
        )
    };
    let quartered = |x| {
        let x = pick(x, u32x4_shr(x, 16));
        v128_and(pick(x, u32x4_shr(x, 8)), u32x4_splat(0xff))
    };
    let words = u16x8_narrow_i32x4(quartered(halved(a, b)), quartered(halved(c, d)));
    u64x2_extract_lane::<0>(u8x16_narrow_i16x8(words, words)).to_le_bytes()
}

#[inline]
pub fn dark_bits(rows: &[&[u8]; TILE], first: usize, thresholds: [u8; 8]) -> [u64; TILE] {
    // Where the row ends sooner, the last 64 pixels are read and the early ones shifted out.
    let Some(last) = rows[0].len().checked_sub(64) else {
        return bytes::dark_bits(rows, first, thresholds);
    };
    let (start, early) = (first.min(last), first.saturating_sub(last));
    let tiles = u64x2_splat(u64::from_le_bytes(thresholds));
    let lanes = u8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    let limits = [0u8, 16, 32, 48].map(|at| {
        let pixels = u8x16_add(lanes, u8x16_splat(at.wrapping_sub(early as u8)));
        u8x16_swizzle(tiles, u8x16_shr(pixels, 3))
    });
    let mut words = [0; TILE];
    for (word, row) in words.iter_mut().zip(rows) {
        let row = &row[start..start + 64];
        let light = |i: usize| u64::from(u8x16_bitmask(u8x16_ge(load(row, 16 * i), limits[i])));
        *word = !(light(0) | light(1) << 16 | light(2) << 32 | light(3) << 48) >> early;
    }
    words
}
