//! Picture files and video frames.

use wasm_bindgen::prelude::*;

use crate::image::codec::{
    self, Fault, Image, color, jpeg, lzw, orientation::turn_upright, png, yuv,
};

/// Decoded pixels, each plane to be taken once.
#[wasm_bindgen]
pub struct DecodedImage(Image, u32);

#[wasm_bindgen]
impl DecodedImage {
    pub fn width(&self) -> usize {
        self.0.width
    }

    pub fn height(&self) -> usize {
        self.0.height
    }

    /// The EXIF orientation by which it was turned upright.
    pub fn orientation(&self) -> u32 {
        self.1
    }

    pub fn take_luma(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.0.luma)
    }

    pub fn take_rgb(&mut self) -> Option<Vec<u8>> {
        self.0.rgb.take()
    }
}

/// Throws a string: the kind of fault, a colon, and its details.
#[wasm_bindgen]
pub fn decode_image(bytes: &[u8], color: bool) -> Result<DecodedImage, String> {
    codec::decode(bytes, color)
        .map(|(image, orientation)| DecodedImage(image, orientation))
        .map_err(|fault| match fault {
            Fault::Unsupported => "unsupported:".into(),
            Fault::TooLarge { width, height } => format!("too-large:{width} x {height}"),
            Fault::CutShort => "cut-short:".into(),
            Fault::Damaged(why) => format!("damaged:{why}"),
        })
}

/// Pixels that another decoder gave, of one to four bytes each; nothing if their count is wrong.
#[wasm_bindgen]
pub fn image_of_samples(
    samples: Vec<u8>,
    width: usize,
    height: usize,
    color: bool,
    orientation: u32,
) -> Option<DecodedImage> {
    let pixels = width.checked_mul(height).filter(|&count| count > 0)?;
    let channels = (1..=4).find(|count| pixels.checked_mul(*count) == Some(samples.len()))?;
    let image = Image::from_samples(width, height, samples, channels, color);
    Some(DecodedImage(turn_upright(image, orientation), orientation))
}

/// At most `byte_count` bytes of a TIFF's strip or tile.
#[wasm_bindgen]
pub fn unpack_lzw(packed: &[u8], byte_count: usize) -> Result<Vec<u8>, JsError> {
    lzw::unpack(packed, byte_count).map_err(|_| JsError::new("its compressed pixels make no sense"))
}

#[wasm_bindgen]
pub fn decode_yuv(
    planes: Vec<u8>,
    width: usize,
    height: usize,
    half_width: bool,
    half_height: bool,
    limited_range: bool,
) -> Option<DecodedImage> {
    let layout = yuv::Layout {
        width,
        height,
        half_width,
        half_height,
        limited_range,
    };
    yuv::to_image(planes, layout).map(|image| DecodedImage(image, 1))
}

#[wasm_bindgen]
pub fn stretch_luma(luma: &mut [u8]) {
    yuv::stretch_luma(luma);
}

#[wasm_bindgen]
pub fn luma_of(rgb: &[u8]) -> Vec<u8> {
    color::luma_of(rgb)
}

/// With `luma`, the colours are first mended so that decoding gives exactly that luma.
#[wasm_bindgen]
pub fn encode_png(
    width: u32,
    height: u32,
    mut pixels: Vec<u8>,
    luma: Option<Vec<u8>>,
    dpi: Option<f64>,
    fast: bool,
) -> Result<Vec<u8>, String> {
    if let Some(luma) = luma {
        color::match_luma(&mut pixels, &luma);
    }
    png::encode(width, height, &pixels, dpi, fast)
}

#[wasm_bindgen]
pub fn encode_jpeg(width: u32, height: u32, pixels: &[u8], quality: u8) -> Result<Vec<u8>, String> {
    jpeg::encode(width, height, pixels, quality)
}
