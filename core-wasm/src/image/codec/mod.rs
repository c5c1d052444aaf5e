//! PNG and JPEG files, and the colour arithmetic of video frames. Crates do the compression.
//!
//! Every `Image` made here keeps one rule: its luma is exactly `color::luma_of` its colours. So a
//! frame gives the same readings whether it is decoded in grey or in colour, and again after it was
//! stored as a colour PNG.

pub mod color;
pub mod jpeg;
mod jpeg_segments;
mod orientation;
pub mod png;
mod simd;
pub mod yuv;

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
    fn from_rgb(width: usize, height: usize, rgb: Vec<u8>, keep_color: bool) -> Self {
        Self {
            width,
            height,
            luma: color::luma_of(&rgb),
            rgb: keep_color.then_some(rgb),
        }
    }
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

/// Decodes a PNG or JPEG file and turns it upright as its EXIF data says.
pub fn decode(bytes: &[u8], color: bool) -> Result<Image, Fault> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => png::decode(bytes, color),
        [0xff, 0xd8, ..] => jpeg::decode(bytes, color),
        _ => Err(Fault::Unsupported),
    }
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
