//! Four floats at a time: what the pattern fit needs of them, and the plain implementation.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

/// Adding this to a float below 2^22 rounds it, and leaves the integer in the low bits.
pub(super) const ROUNDER: f32 = 12_582_912.0;

pub trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn splat(value: f32) -> Self;
    fn load(values: &[f32; 4]) -> Self;
    fn store(self) -> [f32; 4];
    /// The lowest byte of each word, then the next, and so on.
    fn bytes(words: [u32; 4]) -> [Self; 4];
    /// Like `max`, it gives `self` where either is NaN.
    #[must_use]
    fn min(self, other: Self) -> Self;
    #[must_use]
    fn max(self, other: Self) -> Self;
    #[must_use]
    fn abs(self) -> Self;
    #[must_use]
    fn sqrt(self) -> Self;
    /// To the nearest whole number, ties to even.
    #[must_use]
    fn round(self) -> Self;
    /// Small whole numbers as integers, in the low 22 bits. Callers mask off the rest.
    fn low_bits(self) -> [u32; 4];
    /// One bit for each lane in which `self` is the smaller.
    fn below(self, other: Self) -> u8;
    fn transpose(rows: [Self; 4]) -> [Self; 4];

    #[must_use]
    #[inline]
    fn clamp(self, low: f32, high: f32) -> Self {
        self.max(Self::splat(low)).min(Self::splat(high))
    }

    #[inline]
    fn sum(self) -> f32 {
        let [a, b, c, d] = self.store();
        (a + b) + (c + d)
    }
}

#[derive(Clone, Copy)]
pub struct Plain([f32; 4]);

macro_rules! lane_by_lane {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Plain {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }
    )*};
}
lane_by_lane!(Add add, Sub sub, Mul mul, Div div);

impl Lanes for Plain {
    #[inline]
    fn splat(value: f32) -> Self {
        Self([value; 4])
    }
    #[inline]
    fn load(values: &[f32; 4]) -> Self {
        Self(*values)
    }
    #[inline]
    fn store(self) -> [f32; 4] {
        self.0
    }
    #[inline]
    fn bytes(words: [u32; 4]) -> [Self; 4] {
        from_fn(|byte| Self(words.map(|word| f32::from(word.to_le_bytes()[byte]))))
    }
    #[inline]
    fn min(self, other: Self) -> Self {
        Self(from_fn(|i| {
            if other.0[i] < self.0[i] {
                other.0[i]
            } else {
                self.0[i]
            }
        }))
    }
    #[inline]
    fn max(self, other: Self) -> Self {
        Self(from_fn(|i| {
            if self.0[i] < other.0[i] {
                other.0[i]
            } else {
                self.0[i]
            }
        }))
    }
    #[inline]
    fn abs(self) -> Self {
        Self(self.0.map(f32::abs))
    }
    #[inline]
    fn sqrt(self) -> Self {
        Self(self.0.map(f32::sqrt))
    }
    #[inline]
    fn round(self) -> Self {
        Self(self.0.map(f32::round_ties_even))
    }
    #[inline]
    fn low_bits(self) -> [u32; 4] {
        self.0.map(|value| (value + ROUNDER).to_bits())
    }
    #[inline]
    fn below(self, other: Self) -> u8 {
        (0..4).map(|i| u8::from(self.0[i] < other.0[i]) << i).sum()
    }
    #[inline]
    fn transpose(rows: [Self; 4]) -> [Self; 4] {
        from_fn(|column| Self(rows.map(|row| row.0[column])))
    }
}
