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

    /// So many rows from `y` on; past the bottom, the last one again.
    pub fn rows_from<const COUNT: usize>(&self, y: usize) -> [&'a [u8]; COUNT] {
        std::array::from_fn(|i| self.row((y + i).min(self.height - 1)))
    }

    /// The weighted mean of a pixel's three by three neighbourhood.
    #[inline]
    pub fn smoothed(&self, x: usize, y: usize) -> f32 {
        let (left, right) = (x.saturating_sub(1), (x + 1).min(self.width - 1));
        let across = |y: usize| {
            let at = |x: usize| u16::from(self.luma[y * self.width + x]);
            at(left) + 2 * at(x) + at(right)
        };
        let (above, below) = (y.saturating_sub(1), (y + 1).min(self.height - 1));
        f32::from(across(above) + 2 * across(y) + across(below)) / 16.0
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
