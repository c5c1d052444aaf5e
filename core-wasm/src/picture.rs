//! A borrowed grey picture.

/// Eight-bit luma, row by row without padding. The centre of the top-left pixel is (0, 0).
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub width: usize,
    pub height: usize,
    pub luma: &'a [u8],
}

impl<'a> Picture<'a> {
    /// `None` unless `luma` holds exactly `width` by `height` pixels, and at least one.
    pub fn new(width: usize, height: usize, luma: &'a [u8]) -> Option<Self> {
        (width.checked_mul(height) == Some(luma.len()) && !luma.is_empty()).then_some(Self {
            width,
            height,
            luma,
        })
    }

    pub fn row(&self, y: usize) -> &'a [u8] {
        &self.luma[y * self.width..][..self.width]
    }

    /// The bilinear value at a position; outside the picture, that of the nearest edge.
    pub fn sample(&self, x: f32, y: f32) -> f32 {
        let x = x.clamp(0.0, (self.width - 1) as f32);
        let y = y.clamp(0.0, (self.height - 1) as f32);
        let (left, top) = (
            (x as usize).min(self.width - 1),
            (y as usize).min(self.height - 1),
        );
        let right = (left + 1).min(self.width - 1);
        let across = |row: &[u8]| {
            let (a, b) = (f32::from(row[left]), f32::from(row[right]));
            a + (b - a) * (x - left as f32)
        };
        let upper = across(self.row(top));
        let lower = across(self.row((top + 1).min(self.height - 1)));
        upper + (lower - upper) * (y - top as f32)
    }
}
