//! PNG and JPEG files, and the colour arithmetic of video frames. Crates do the compression.
//!
//! Every `Image` made here keeps one rule: its luma is exactly `color::luma_of` its colours. So a
//! frame gives the same readings whether it is decoded in grey or in colour, and again after it was
//! stored as a colour PNG.

pub mod color;
pub mod jpeg;
mod jpeg_segments;
pub mod lzw;
pub mod orientation;
pub mod png;
#[cfg(target_arch = "wasm32")]
mod simd;
pub mod yuv;

/// A native build leaves every pixel to the scalar twins.
#[cfg(not(target_arch = "wasm32"))]
mod simd {
    pub fn luma_of(_: &[u8], _: &mut [u8]) -> usize {
        0
    }
    pub fn split(_: &[u8], _: [&mut [u8]; 3]) -> usize {
        0
    }
    pub fn ycbcr_to_rgb(_: [&[u8]; 3], _: &mut [u8]) -> usize {
        0
    }
    pub fn stretch_luma(_: &mut [u8]) -> usize {
        0
    }
}

/// The most pixels that a file may hold. Keep it equal to `MAX_PIXELS` in `codec.ts`.
pub const MAX_PIXELS: u64 = 128_000_000;

/// Decoded pixels, row by row without padding.
pub struct Image {
    pub width: usize,
    pub height: usize,
    pub luma: Vec<u8>,
    /// Three bytes a pixel, where colour was asked for and the file has it.
    pub rgb: Option<Vec<u8>>,
}

impl Image {
    /// From grey or RGB pixels of `channels` bytes. An even count ends in alpha.
    pub fn from_samples(
        width: usize,
        height: usize,
        mut samples: Vec<u8>,
        channels: usize,
        keep_color: bool,
    ) -> Self {
        if channels.is_multiple_of(2) {
            lay_on_white(&mut samples, channels);
        }
        let (luma, rgb) = if channels >= 3 {
            (color::luma_of(&samples), keep_color.then_some(samples))
        } else {
            (samples, None)
        };
        Self {
            width,
            height,
            luma,
            rgb,
        }
    }
}

/// Removes alpha, the last of `channels`, as if the picture were printed on paper.
fn lay_on_white(samples: &mut Vec<u8>, channels: usize) {
    let (pixels, colors) = (samples.len() / channels, channels - 1);
    for pixel in 0..pixels {
        let alpha = u16::from(samples[pixel * channels + colors]);
        for channel in 0..colors {
            let ink = u16::from(255 - samples[pixel * channels + channel]);
            samples[pixel * colors + channel] = 255 - ((ink * alpha + 127) / 255) as u8;
        }
    }
    samples.truncate(pixels * colors);
}

/// Why a file gives no picture.
#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// Neither PNG nor JPEG, or a rare kind of JPEG.
    Unsupported,
    TooLarge {
        width: u64,
        height: u64,
    },
    CutShort,
    Damaged(String),
}

/// Decodes a PNG or JPEG file and turns it upright as its EXIF orientation, also given, says.
pub fn decode(bytes: &[u8], color: bool) -> Result<(Image, u32), Fault> {
    let (image, tag) = match bytes {
        [0x89, b'P', b'N', b'G', ..] => png::decode(bytes, color),
        [0xff, 0xd8, ..] => jpeg::decode(bytes, color),
        _ => Err(Fault::Unsupported),
    }?;
    Ok((orientation::turn_upright(image, tag), tag))
}

fn check_size(width: u64, height: u64) -> Result<(usize, usize), Fault> {
    match width * height {
        0 => Err(Fault::Damaged("it has no pixels".into())),
        pixels if pixels > MAX_PIXELS => Err(Fault::TooLarge { width, height }),
        _ => Ok((width as usize, height as usize)),
    }
}

/// Whether `pixels` holds one or three bytes for each of at least one pixel.
fn channels_of(width: u32, height: u32, pixels: &[u8]) -> Result<usize, String> {
    let count = u64::from(width) * u64::from(height);
    [1, 3]
        .into_iter()
        .find(|&channels| count > 0 && count.checked_mul(channels) == Some(pixels.len() as u64))
        .map(|channels| channels as usize)
        .ok_or_else(|| format!("{} bytes are not {width} x {height} pixels", pixels.len()))
}
