//! PNG files of every colour type and depth.

use std::io::Cursor;

use png::{
    BitDepth, ColorType, Compression, Decoder, DecodingError, Encoder, Filter, Limits,
    PixelDimensions, Transformations, Unit,
};

use super::{Fault, Image, channels_of, check_size, orientation::orientation_in};

/// What the decoder may allocate for one row and the metadata.
const MAX_WORKING_BYTES: usize = 256 << 20;

/// The stored pixels, and their EXIF orientation.
pub fn decode(bytes: &[u8], color: bool) -> Result<(Image, u32), Fault> {
    let limits = Limits {
        bytes: MAX_WORKING_BYTES,
    };
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), limits);
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(fault)?.size();
    let (width, height) = check_size(width.into(), height.into())?;
    let mut reader = decoder.read_info().map_err(fault)?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or(Fault::Unsupported)?];
    let frame = reader.next_frame(&mut samples).map_err(fault)?;
    if (frame.width as usize, frame.height as usize) != (width, height) {
        return Err(Fault::Damaged("its frame is not of its own size".into()));
    }
    let channels = frame.color_type.samples();
    if frame.bit_depth == BitDepth::Sixteen {
        narrow(&mut samples, channels % 2 == 0);
    }
    let image = Image::from_samples(width, height, samples, channels, color);
    let exif = reader.info().exif_metadata.as_deref();
    Ok((image, orientation_in(exif)))
}

/// From 16 bits to 8. Laboratory cameras store 10, 12 or 14 bits in the low end, and such a picture
/// would come out black; so the top bits are left out, two at a time, while no sample uses them.
fn narrow(samples: &mut Vec<u8>, has_alpha: bool) {
    let highest = samples.iter().step_by(2).max().copied().unwrap_or(0);
    let unused_bits = if has_alpha {
        0
    } else {
        highest.leading_zeros() & !1
    };
    let count = samples.len() / 2;
    for index in 0..count {
        let sample = u16::from_be_bytes([samples[2 * index], samples[2 * index + 1]]);
        samples[index] = (sample >> (8 - unused_bits)) as u8;
    }
    samples.truncate(count);
}

fn fault(error: DecodingError) -> Fault {
    match error {
        DecodingError::IoError(_) => Fault::CutShort,
        other => Fault::Damaged(other.to_string()),
    }
}

/// Encodes grey or RGB pixels. `fast` is quick enough for live frames, and the file larger.
pub fn encode(
    width: u32,
    height: u32,
    pixels: &[u8],
    dpi: Option<f64>,
    fast: bool,
) -> Result<Vec<u8>, String> {
    let color = match channels_of(width, height, pixels)? {
        1 => ColorType::Grayscale,
        _ => ColorType::Rgb,
    };
    let mut file = Vec::with_capacity(pixels.len() / 2);
    let mut encoder = Encoder::new(&mut file, width, height);
    encoder.set_color(color);
    if fast {
        encoder.set_compression(Compression::Fast);
        encoder.set_filter(Filter::Up);
    }
    encoder.set_pixel_dims(dpi.map(|dpi| {
        let per_metre = (dpi / 0.0254).round() as u32;
        PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: Unit::Meter,
        }
    }));
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(pixels)?;
        writer.finish()
    });
    written.map_err(|error| error.to_string())?;
    Ok(file)
}
