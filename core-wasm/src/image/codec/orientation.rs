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

pub fn turn_upright(image: Image, tag: u32) -> Image {
    if !(2..=8).contains(&tag) {
        return image;
    }
    let transposed = tag >= 5;
    let (width, height) = if transposed {
        (image.height, image.width)
    } else {
        (image.width, image.height)
    };
    let (flip_x, flip_y) = (matches!(tag, 2 | 3 | 7 | 8), matches!(tag, 3 | 4 | 6 | 7));
    let source = |x: usize, y: usize| {
        let (x, y) = if transposed { (y, x) } else { (x, y) };
        let x = if flip_x { image.width - 1 - x } else { x };
        let y = if flip_y { image.height - 1 - y } else { y };
        y * image.width + x
    };
    Image {
        width,
        height,
        luma: gather::<1>(&image.luma, width, source),
        rgb: image
            .rgb
            .as_ref()
            .map(|rgb| gather::<3>(rgb, width, source)),
    }
}

/// Fills each pixel from the index that `source` gives, in bands so that columns stay in cache.
fn gather<const N: usize>(
    bytes: &[u8],
    width: usize,
    source: impl Fn(usize, usize) -> usize,
) -> Vec<u8> {
    const BAND: usize = 64;
    let (pixels, _) = bytes.as_chunks::<N>();
    let mut turned = vec![[0; N]; pixels.len()];
    for left in (0..width).step_by(BAND) {
        for (y, row) in turned.chunks_mut(width).enumerate() {
            for (x, pixel) in (left..).zip(row[left..].iter_mut().take(BAND)) {
                *pixel = pixels[source(x, y)];
            }
        }
    }
    turned.into_flattened()
}
