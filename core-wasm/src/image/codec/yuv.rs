//! The planar frames that video decoders give, to full-range luma and RGB.

use super::{Image, color::ycbcr_row_to_rgb, simd};

/// Stretches video's luma, where black is 16 and white 235, to 0 and 255.
pub fn stretch_luma(luma: &mut [u8]) {
    let done = simd::stretch_luma(luma);
    for y in &mut luma[done..] {
        // 255 / 219 is 1 + 5387 / 2^15.
        let above_black = i32::from(*y) - 16;
        *y = (above_black + ((above_black * 5387 + 16384) >> 15)).clamp(0, 255) as u8;
    }
}

/// Stretches video's chroma, which spans 16 to 240, about its middle.
fn stretch_chroma(chroma: &mut [u8]) {
    for c in chroma {
        let offset = i16::from(*c) - 128;
        *c = (128 + offset + ((offset * 35 + 128) >> 8)).clamp(0, 255) as u8;
    }
}

/// How a frame's three planes are laid out.
#[derive(Clone, Copy)]
pub struct Layout {
    pub width: usize,
    pub height: usize,
    /// Whether chroma has half the width, with its samples on the even columns.
    pub half_width: bool,
    /// Whether chroma has half the height, with its samples between the rows.
    pub half_height: bool,
    pub limited_range: bool,
}

impl Layout {
    fn chroma_size(&self) -> (usize, usize) {
        (
            self.width.div_ceil(1 + usize::from(self.half_width)),
            self.height.div_ceil(1 + usize::from(self.half_height)),
        )
    }

    /// Interpolates a chroma plane at every pixel of one row, by way of `blended`, which is one
    /// longer than a row of that plane.
    fn chroma_row(&self, plane: &[u8], y: usize, blended: &mut [u8], row: &mut [u8]) {
        let (width, height) = self.chroma_size();
        let (near, far) = match (self.half_height, y % 2) {
            (false, _) => (y, y),
            (true, 0) => (y / 2, (y / 2).saturating_sub(1)),
            (true, _) => (y / 2, (y / 2 + 1).min(height - 1)),
        };
        let [near, far] = [near, far].map(|index| &plane[index * width..][..width]);
        for ((out, &near), &far) in blended.iter_mut().zip(near).zip(far) {
            *out = ((3 * u16::from(near) + u16::from(far) + 2) >> 2) as u8;
        }
        if !self.half_width {
            row.copy_from_slice(&blended[..width]);
            return;
        }
        blended[width] = blended[width - 1];
        let (pairs, odd) = row.as_chunks_mut();
        for ((pair, &left), &right) in pairs.iter_mut().zip(&*blended).zip(&blended[1..]) {
            *pair = [left, ((u16::from(left) + u16::from(right) + 1) >> 1) as u8];
        }
        odd.fill(blended[width]);
    }
}

/// `None` unless `planes` holds exactly one frame of this layout.
pub fn to_image(mut planes: Vec<u8>, layout: Layout) -> Option<Image> {
    let Layout { width, height, .. } = layout;
    let pixels = width.checked_mul(height).filter(|&pixels| pixels > 0)?;
    let (chroma_width, chroma_height) = layout.chroma_size();
    let chroma_pixels = chroma_width * chroma_height;
    if planes.len().checked_sub(pixels)? != chroma_pixels.checked_mul(2)? {
        return None;
    }
    let (luma, chroma) = planes.split_at_mut(pixels);
    if layout.limited_range {
        stretch_luma(luma);
        stretch_chroma(chroma);
    }
    let (cb, cr) = chroma.split_at(chroma_pixels);
    let mut rgb = vec![0; pixels.checked_mul(3)?];
    let [mut blended, mut cb_row, mut cr_row] =
        [chroma_width + 1, width, width].map(|n| vec![0; n]);
    let rows = luma.chunks(width).zip(rgb.chunks_mut(3 * width));
    for (y, (luma_row, rgb_row)) in rows.enumerate() {
        layout.chroma_row(cb, y, &mut blended, &mut cb_row);
        layout.chroma_row(cr, y, &mut blended, &mut cr_row);
        ycbcr_row_to_rgb(luma_row, &cb_row, &cr_row, rgb_row);
    }
    planes.truncate(pixels);
    Some(Image {
        width,
        height,
        luma: planes,
        rgb: Some(rgb),
    })
}
