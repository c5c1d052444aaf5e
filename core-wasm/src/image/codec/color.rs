//! Between luma, chroma and RGB (BT.601, full range), such that luma survives the round trip.

use super::simd;

/// The shares of red, green and blue in luma, out of 256.
pub const WEIGHTS: [u16; 3] = [77, 150, 29];

fn weighted([r, g, b]: [u8; 3]) -> u16 {
    WEIGHTS[0] * u16::from(r) + WEIGHTS[1] * u16::from(g) + WEIGHTS[2] * u16::from(b)
}

pub(in crate::image) fn pixel_luma(rgb: [u8; 3]) -> u8 {
    ((weighted(rgb) + 128) >> 8) as u8
}

/// One byte for each three. Stored recordings depend on this formula, so it must never change.
pub fn luma_of(rgb: &[u8]) -> Vec<u8> {
    let mut luma = vec![0; rgb.len() / 3];
    let done = simd::luma_of(rgb, &mut luma);
    for (y, &pixel) in luma.iter_mut().zip(rgb.as_chunks().0).skip(done) {
        *y = pixel_luma(pixel);
    }
    luma
}

/// Copies pixels of three bytes into three planes.
pub fn split(pixels: &[u8], [a, b, c]: [&mut [u8]; 3]) {
    let done = simd::split(pixels, [a, b, c]);
    for (index, &pixel) in pixels.as_chunks().0.iter().enumerate().skip(done) {
        [a[index], b[index], c[index]] = pixel;
    }
}

/// The colour of the same hue that has exactly this luma: paler, if it would leave the RGB cube.
fn with_luma(rgb: [u8; 3], luma: u8) -> [u8; 3] {
    let grey = f32::from(weighted(rgb)) / 256.0;
    let target = f32::from(luma);
    let offsets = rgb.map(|channel| f32::from(channel) - grey);
    let above = offsets[0].max(offsets[1]).max(offsets[2]).max(1e-3);
    let below = (-offsets[0]).max(-offsets[1]).max(-offsets[2]).max(1e-3);
    let saturation = ((255.0 - target) / above).min(target / below).min(1.0);
    let mended = offsets.map(|offset| (target + saturation * offset + 0.5) as u8);
    // Rounding moves luma by less than half a level, unless all three channels tie.
    if pixel_luma(mended) == luma {
        mended
    } else {
        [luma; 3]
    }
}

/// Changes those pixels of `rgb` whose luma is not the one given.
pub fn match_luma(rgb: &mut [u8], luma: &[u8]) {
    const RUN: usize = 4096;
    for (run, luma) in rgb.chunks_mut(3 * RUN).zip(luma.chunks(RUN)) {
        if luma_of(run) != luma {
            mend_pixels(run, luma);
        }
    }
}

/// The same, one pixel at a time.
pub fn mend_pixels(rgb: &mut [u8], luma: &[u8]) {
    for (pixel, &y) in rgb.as_chunks_mut().0.iter_mut().zip(luma) {
        if pixel_luma(*pixel) != y {
            *pixel = with_luma(*pixel, y);
        }
    }
}

/// Converts a row of full-range samples. Its luma is kept exactly.
pub fn ycbcr_row_to_rgb(luma: &[u8], cb: &[u8], cr: &[u8], rgb: &mut [u8]) {
    let done = simd::ycbcr_to_rgb([luma, cb, cr], rgb);
    for (x, pixel) in rgb.as_chunks_mut().0.iter_mut().enumerate().skip(done) {
        let (cb, cr) = (i32::from(cb[x]) - 128, i32::from(cr[x]) - 128);
        let red = cr + ((cr * 103 + 128) >> 8);
        let blue = cb + ((cb * 198 + 128) >> 8);
        // Green cancels the luma of the other two, rounding included: 27962 / 2^22 is 1 / 150.
        let excess = red * i32::from(WEIGHTS[0]) + blue * i32::from(WEIGHTS[2]);
        let green = -((((excess * 27962 + 16384) >> 15) + 64) >> 7);
        *pixel = [red, green, blue].map(|offset| (i32::from(luma[x]) + offset).clamp(0, 255) as u8);
    }
    mend_pixels(&mut rgb[3 * done..], &luma[done..]);
}
