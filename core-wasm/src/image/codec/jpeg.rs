//! JPEG files and webcam frames. Luma is the file's own Y channel, untouched by colour conversion.

use jpeg_encoder::{ColorType, Encoder};
use zune_jpeg::{
    JpegDecoder,
    errors::DecodeErrors,
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
};

use super::{
    Fault, Image, channels_of, check_size,
    color::{split, ycbcr_row_to_rgb},
    jpeg_segments::tidy,
    orientation::orientation_in,
};

/// The stored pixels, and their EXIF orientation.
pub fn decode(bytes: &[u8], color: bool) -> Result<(Image, u32), Fault> {
    let jpeg = tidy(bytes)?;
    let (width, height) = check_size(jpeg.width.into(), jpeg.height.into())?;
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(width)
        .set_max_height(height);
    let open = |options| JpegDecoder::new_with_options(ZCursor::new(&jpeg.stream), options);
    let mut headers = open(options);
    headers.decode_headers().map_err(fault)?;
    let space = match headers.input_colorspace() {
        Some(ColorSpace::Luma) => ColorSpace::Luma,
        // Skipping chroma is quicker, but the decoder gets it wrong for some rarer kinds of file.
        Some(ColorSpace::YCbCr) if !color && jpeg.is_common => ColorSpace::Luma,
        Some(ColorSpace::YCbCr) => ColorSpace::YCbCr,
        _ => ColorSpace::RGB,
    };
    let mut decoder = open(options.jpeg_set_out_colorspace(space));
    let mut pixels = decoder.decode().map_err(fault)?;
    if pixels.len() != width * height * space.num_components() {
        return Err(Fault::Unsupported);
    }
    let image = if space == ColorSpace::YCbCr {
        let luma = take_luma(&mut pixels, width, color);
        Image {
            rgb: color.then_some(pixels),
            ..Image::from_samples(width, height, luma, 1, false)
        }
    } else {
        Image::from_samples(width, height, pixels, space.num_components(), color)
    };
    Ok((image, orientation_in(jpeg.exif)))
}

/// The Y channel of YCbCr pixels, which become RGB if `color` holds.
fn take_luma(pixels: &mut [u8], width: usize, color: bool) -> Vec<u8> {
    let [mut luma, mut cb, mut cr] = [pixels.len() / 3, width, width].map(|n| vec![0; n]);
    for (row, luma_row) in pixels.chunks_mut(3 * width).zip(luma.chunks_mut(width)) {
        split(row, [luma_row, &mut cb, &mut cr]);
        if color {
            ycbcr_row_to_rgb(luma_row, &cb, &cr, row);
        }
    }
    luma
}

#[allow(clippy::needless_pass_by_value, reason = "for map_err")]
fn fault(error: DecodeErrors) -> Fault {
    Fault::Damaged(error.to_string().trim().trim_matches('"').into())
}

/// Encodes grey or RGB pixels. Chroma is halved both ways below a quality of 90.
pub fn encode(width: u32, height: u32, pixels: &[u8], quality: u8) -> Result<Vec<u8>, String> {
    let color = match channels_of(width, height, pixels)? {
        1 => ColorType::Luma,
        _ => ColorType::Rgb,
    };
    let (Ok(width), Ok(height)) = (width.try_into(), height.try_into()) else {
        return Err("a JPEG holds at most 65535 pixels a side".into());
    };
    let mut file = Vec::new();
    Encoder::new(&mut file, quality.clamp(1, 100))
        .encode(pixels, width, height, color)
        .map_err(|error| error.to_string())?;
    Ok(file)
}
