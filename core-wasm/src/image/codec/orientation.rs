//! Turns a photo upright as its EXIF data says.

use super::Image;

/// The orientation tag, 1 to 8, or 1 without one. `exif` starts at the TIFF header.
pub fn orientation_in(exif: Option<&[u8]>) -> u32 {
    exif.and_then(read_tag)
        .filter(|tag| (1..=8).contains(tag))
        .unwrap_or(1)
}

/// Cameras write faulty EXIF data, so whatever can be read counts.
fn read_tag(exif: &[u8]) -> Option<u32> {
    exif::Reader::new()
        .continue_on_error(true)
        .read_raw(exif.to_vec())
        .or_else(|error| error.distill_partial_result(drop))
        .ok()?
        .get_field(exif::Tag::Orientation, exif::In::PRIMARY)?
        .value
        .get_uint(0)
}

pub fn turn_upright(mut image: Image, tag: u32) -> Image {
    turn::<1>(&mut image.luma, image.width, tag);
    if let Some(rgb) = &mut image.rgb {
        turn::<3>(rgb, image.width, tag);
    }
    if (5..=8).contains(&tag) {
        (image.width, image.height) = (image.height, image.width);
    }
    image
}

/// Each orientation is some of a half turn, a mirroring and a transposition.
fn turn<const CHANNELS: usize>(bytes: &mut [u8], width: usize, tag: u32) {
    let (pixels, _) = bytes.as_chunks_mut::<CHANNELS>();
    if matches!(tag, 3 | 4 | 6 | 7) {
        pixels.reverse();
    }
    if matches!(tag, 2 | 4 | 6 | 8) {
        pixels.chunks_mut(width).for_each(<[_]>::reverse);
    }
    if (5..=8).contains(&tag) {
        let stored = pixels.to_vec();
        transpose::transpose(&stored, pixels, width, stored.len() / width);
    }
}
