//! A frame in colour and its halvings, for the targets that have no printed pattern.

use std::cell::OnceCell;

use nalgebra::Vector2;
use wide::i32x4;

use super::pyramid::LEVELS;
use crate::simd::Lanes;

/// Two pixels are read as one word of eight bytes, for which three must be left.
const LAST_READ: usize = 9;

/// Red, green and blue, row by row.
#[derive(Clone, Default)]
pub struct ColorPicture {
    pub width: usize,
    pub height: usize,
    /// How many of the frame's pixels one of its own is wide.
    pub scale: f64,
    pub rgb: Vec<u8>,
}

#[derive(Clone, Default)]
pub struct ColorPyramid {
    frame: ColorPicture,
    halvings: [OnceCell<ColorPicture>; LEVELS],
}

impl ColorPyramid {
    /// `bytes` has three for each pixel, or one if the frame is grey, or none if no target looks.
    pub fn new([width, height]: [usize; 2], bytes: Vec<u8>) -> Self {
        let rgb = if bytes.len() == width * height {
            bytes.iter().flat_map(|&grey| [grey; 3]).collect()
        } else {
            bytes
        };
        Self {
            frame: ColorPicture::new(width, height, 1.0, rgb),
            ..Self::default()
        }
    }

    /// The coarsest level whose pixels are no wider than this.
    pub fn level(&self, pixel_px: f64) -> &ColorPicture {
        let mut picture = &self.frame;
        for halving in &self.halvings {
            if 2.0 * picture.scale <= pixel_px && picture.width.min(picture.height) >= 8 {
                picture = halving.get_or_init(|| picture.halved());
            }
        }
        picture
    }
}

impl ColorPicture {
    fn new(width: usize, height: usize, scale: f64, mut rgb: Vec<u8>) -> Self {
        rgb.resize(rgb.len().max(LAST_READ), 0);
        Self {
            width,
            height,
            scale,
            rgb,
        }
    }

    fn halved(&self) -> Self {
        let (width, height) = (self.width / 2, self.height / 2);
        let (mut rgb, mut row) = (vec![0; 3 * width * height + 1], vec![0; 3 * self.width + 2]);
        for (y, pair) in self.rgb.chunks_exact(6 * self.width).enumerate() {
            let (upper, lower) = pair.split_at(3 * self.width);
            for ((mean, &a), &b) in row.iter_mut().zip(upper).zip(lower) {
                *mean = ((u16::from(a) + u16::from(b) + 1) >> 1) as u8;
            }
            for x in 0..width {
                let both = word_at(&row, 6 * x);
                // This mean rounds down where the first rounded up.
                let [a, b] = [both as u32, (both >> 24) as u32];
                let mean = (a & b) + (((a ^ b) & 0xfefe_fefe) >> 1);
                rgb[3 * (y * width + x)..][..4].copy_from_slice(&mean.to_le_bytes());
            }
        }
        rgb.pop();
        Self::new(width, height, 2.0 * self.scale, rgb)
    }

    /// The place in the frame of one of its own pixels.
    pub fn to_frame(&self, pixel: Vector2<f64>) -> Vector2<f64> {
        (pixel.add_scalar(0.5) * self.scale).add_scalar(-0.5)
    }

    pub fn to_level(&self, place: Vector2<f64>) -> Vector2<f64> {
        (place.add_scalar(0.5) * self.scale.recip()).add_scalar(-0.5)
    }

    /// Whether a place in the frame lies so many of its pixels inside the edges.
    pub fn holds(&self, place: Vector2<f64>, margin_px: f64) -> bool {
        let is_within = |at: f64, side: usize| {
            (margin_px..=side as f64 * self.scale - margin_px).contains(&(at + 0.5))
        };
        is_within(place.x, self.width) && is_within(place.y, self.height)
    }

    /// The bilinear red, green, blue and 0 at a place in the frame; outside it, the nearest edge's.
    #[inline]
    pub fn sample(&self, place: Vector2<f64>) -> Lanes {
        let at = self.to_level(place);
        let split = |at: f64, side: usize| {
            let at = at.clamp(0.0, side as f64 - 1.0);
            let whole = at as usize;
            (whole, Lanes::splat((at - whole as f64) as f32))
        };
        let ((x, right), (y, down)) = (split(at.x, self.width), split(at.y, self.height));
        let across = |y: usize| {
            let start = (3 * (y * self.width + x)).min(self.rgb.len() - LAST_READ);
            let both = word_at(&self.rgb, start);
            let [a, b] = [both, both >> 24].map(|word| {
                let channels = i32x4::new([0xff, 0xff00, 0xff_0000, 0]);
                Lanes::from_i32x4(i32x4::splat(word as i32) & channels)
            });
            a + (b - a) * right
        };
        let (upper, lower) = (across(y), across(y + 1));
        (upper + (lower - upper) * down) * Lanes::new([1.0, 1.0 / 256.0, 1.0 / 65536.0, 0.0])
    }
}

#[inline]
fn word_at(bytes: &[u8], start: usize) -> u64 {
    (bytes[start..].first_chunk()).map_or(0, |word| u64::from_le_bytes(*word))
}
