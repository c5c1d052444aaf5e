//! The SIMD twins of loops in `color` and `yuv`, sixteen pixels at a time.
//!
//! Each does the whole groups of sixteen and returns how many pixels those were. Its scalar twin
//! does the rest, and everything in a native build. The compiler's own vectors were measured up to twice as slow.

#[allow(clippy::wildcard_imports, reason = "intrinsics")]
use core::arch::wasm32::*;

use bytemuck::cast;

use crate::image::codec::color::{WEIGHTS, mend_pixels};

fn groups(bytes: &[u8]) -> impl Iterator<Item = v128> {
    bytes.as_chunks::<16>().0.iter().map(|&group| cast(group))
}

fn widen(bytes: v128) -> [v128; 2] {
    [
        u16x8_extend_low_u8x16(bytes),
        u16x8_extend_high_u8x16(bytes),
    ]
}

fn narrow([low, high]: [v128; 2]) -> v128 {
    u8x16_narrow_i16x8(low, high)
}

/// `(value * factor + 128) >> 8`, for factors below 256.
fn share(value: v128, factor: i16) -> v128 {
    i16x8_q15mulr_sat(value, i16x8_splat(factor << 7))
}

#[rustfmt::skip]
fn deinterleave(pixels: &[u8; 48]) -> [v128; 3] {
    let [a, b, c]: [v128; 3] = cast(*pixels);
    let r = u8x16_shuffle::<0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 0, 0, 0, 0, 0>(a, b);
    let g = u8x16_shuffle::<1, 4, 7, 10, 13, 16, 19, 22, 25, 28, 31, 0, 0, 0, 0, 0>(a, b);
    let b = u8x16_shuffle::<2, 5, 8, 11, 14, 17, 20, 23, 26, 29, 0, 0, 0, 0, 0, 0>(a, b);
    [
        u8x16_shuffle::<0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 17, 20, 23, 26, 29>(r, c),
        u8x16_shuffle::<0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 18, 21, 24, 27, 30>(g, c),
        u8x16_shuffle::<0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 16, 19, 22, 25, 28, 31>(b, c),
    ]
}

#[rustfmt::skip]
fn interleave([r, g, b]: [v128; 3]) -> [u8; 48] {
    let first = u8x16_shuffle::<0, 16, 0, 1, 17, 0, 2, 18, 0, 3, 19, 0, 4, 20, 0, 5>(r, g);
    let middle = u8x16_shuffle::<21, 0, 6, 22, 0, 7, 23, 0, 8, 24, 0, 9, 25, 0, 10, 26>(r, g);
    let last = u8x16_shuffle::<0, 11, 27, 0, 12, 28, 0, 13, 29, 0, 14, 30, 0, 15, 31, 0>(r, g);
    cast([
        u8x16_shuffle::<0, 1, 16, 3, 4, 17, 6, 7, 18, 9, 10, 19, 12, 13, 20, 15>(first, b),
        u8x16_shuffle::<0, 21, 2, 3, 22, 5, 6, 23, 8, 9, 24, 11, 12, 25, 14, 15>(middle, b),
        u8x16_shuffle::<26, 1, 2, 27, 4, 5, 28, 7, 8, 29, 10, 11, 30, 13, 14, 31>(last, b),
    ])
}

fn luma([r, g, b]: [v128; 3]) -> v128 {
    let channels = [widen(r), widen(g), widen(b)];
    let half = |half: usize| {
        let term = |index: usize| i16x8_mul(channels[index][half], u16x8_splat(WEIGHTS[index]));
        let sum = i16x8_add(
            i16x8_add(term(0), term(1)),
            i16x8_add(term(2), i16x8_splat(128)),
        );
        u16x8_shr(sum, 8)
    };
    narrow([half(0), half(1)])
}

pub fn luma_of(rgb: &[u8], out: &mut [u8]) -> usize {
    let slots = out.as_chunks_mut::<16>().0;
    for (slot, pixels) in slots.iter_mut().zip(rgb.as_chunks().0) {
        *slot = cast(luma(deinterleave(pixels)));
    }
    slots.len() * 16
}

pub fn split(pixels: &[u8], planes: [&mut [u8]; 3]) -> usize {
    let [a, b, c] = planes.map(|plane| plane.as_chunks_mut::<16>().0.iter_mut());
    let groups = pixels.as_chunks().0.iter().zip(a).zip(b).zip(c);
    groups
        .map(|(((group, a), b), c)| [*a, *b, *c] = cast(deinterleave(group)))
        .count()
        * 16
}

pub fn ycbcr_to_rgb([y, cb, cr]: [&[u8]; 3], rgb: &mut [u8]) -> usize {
    let mut done = 0;
    let inputs = groups(y).zip(groups(cb)).zip(groups(cr));
    for (out, ((y, cb), cr)) in rgb.as_chunks_mut::<48>().0.iter_mut().zip(inputs) {
        let half = |half: usize| {
            let centred = |chroma| i16x8_sub(widen(chroma)[half], i16x8_splat(128));
            let (y, cb, cr) = (widen(y)[half], centred(cb), centred(cr));
            let (red, blue) = (i16x8_add(cr, share(cr, 103)), i16x8_add(cb, share(cb, 198)));
            let excess = i16x8_add(
                i16x8_mul(red, u16x8_splat(WEIGHTS[0])),
                i16x8_mul(blue, u16x8_splat(WEIGHTS[2])),
            );
            let green = share(i16x8_q15mulr_sat(excess, i16x8_splat(27962)), 2);
            [i16x8_add(y, red), i16x8_sub(y, green), i16x8_add(y, blue)]
        };
        let ([r0, g0, b0], [r1, g1, b1]) = (half(0), half(1));
        let channels = [narrow([r0, r1]), narrow([g0, g1]), narrow([b0, b1])];
        *out = interleave(channels);
        if v128_any_true(v128_xor(luma(channels), y)) {
            mend_pixels(out, &cast::<v128, [u8; 16]>(y));
        }
        done += 16;
    }
    done
}

pub fn stretch_luma(luma: &mut [u8]) -> usize {
    let slots = luma.as_chunks_mut::<16>().0;
    for slot in &mut *slots {
        *slot = cast(narrow(widen(cast(*slot)).map(|y| {
            let above_black = i16x8_sub(y, i16x8_splat(16));
            let gain = i16x8_q15mulr_sat(above_black, i16x8_splat(5387));
            i16x8_add(above_black, gain)
        })));
    }
    slots.len() * 16
}
