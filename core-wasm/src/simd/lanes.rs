//! Four floats at a time: `wide`'s vector, and what the pattern fit needs beyond its methods.

use bytemuck::cast;
pub use wide::f32x4 as Lanes;
use wide::i32x4;

/// Adding this to a float below 2^22 rounds it, and leaves the integer in the low bits.
const ROUNDER: f32 = 12_582_912.0;

pub trait LanesExt: Into<Lanes> {
    /// The lowest byte of each word, then the next, and so on.
    #[inline]
    fn bytes(words: [u32; 4]) -> [Lanes; 4] {
        let words: i32x4 = cast(words);
        [0, 8, 16, 24].map(|shift: i32| Lanes::from_i32x4(words >> shift & i32x4::splat(0xff)))
    }

    /// Small whole numbers as integers, in the low 22 bits. Callers mask off the rest.
    #[inline]
    fn low_bits(self) -> [u32; 4] {
        cast(self.into() + ROUNDER)
    }

    /// One bit for each lane in which `self` is the smaller.
    #[inline]
    fn below(self, other: Lanes) -> u8 {
        self.into().simd_lt(other).to_bitmask() as u8
    }

    #[inline]
    fn bounded(self, low: f32, high: f32) -> Lanes {
        self.into().fast_max(low.into()).fast_min(high.into())
    }

    /// In the same order on every machine.
    #[inline]
    fn sum(self) -> f32 {
        let [a, b, c, d] = self.into().to_array();
        (a + b) + (c + d)
    }
}

impl LanesExt for Lanes {}
