//! A frame and its halvings, each made only when something asks for it.
//!
//! So is the change of the frame's values to the range that the detector expects: following markers
//! reads a hundredth of the pixels, and converts only those.

use crate::image::codec::yuv::stretch_luma;
use crate::image::picture::Picture;
use crate::simd::halve_rows;

/// Enough halvings to bring a marker 30,000 pixels wide down to the size that is fitted.
pub const LEVELS: usize = 10;
/// No level is smaller than this on either side.
const SMALLEST_SIDE: usize = 12;

#[derive(Default)]
pub struct Pyramid {
    width: usize,
    height: usize,
    levels: [Vec<u8>; LEVELS],
    built: usize,
    /// What is still to be done to the frame's values.
    pub conversion: Conversion,
}

#[derive(Clone, Copy, Default)]
pub struct Conversion {
    /// From video's levels to the full range.
    pub stretch: bool,
    /// Swaps dark and light, so that white-on-black prints look like any other.
    pub invert: bool,
}

impl Conversion {
    pub fn apply(self, values: &mut [u8]) {
        if self.stretch {
            stretch_luma(values);
        }
        if self.invert {
            for value in values {
                *value = !*value;
            }
        }
    }
}

impl Pyramid {
    /// The buffer into which to write the next frame, or `None` if it is empty or memory is short.
    pub fn next_frame(&mut self, width: usize, height: usize) -> Option<&mut [u8]> {
        let count = width.checked_mul(height).filter(|&count| count > 0)?;
        let frame = &mut self.levels[0];
        frame
            .try_reserve_exact(count.saturating_sub(frame.len()))
            .ok()?;
        frame.resize(count, 0);
        (self.width, self.height, self.built) = (width, height, 0);
        self.conversion = Conversion::default();
        Some(frame)
    }

    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub fn coarsest(&self) -> usize {
        let side = self.width.min(self.height);
        (1..LEVELS)
            .take_while(|level| side >> level >= SMALLEST_SIDE)
            .count()
    }

    /// The frame halved `level` times, at most `coarsest`.
    pub fn level(&mut self, level: usize) -> Picture<'_> {
        std::mem::take(&mut self.conversion).apply(&mut self.levels[0]);
        while self.built < level {
            let (finer, coarser) = self.levels.split_at_mut(self.built + 1);
            let (width, height) = (self.width >> self.built, self.height >> self.built);
            coarser[0].resize((width / 2) * (height / 2), 0);
            let pairs = finer[self.built].chunks_exact(2 * width);
            for (out, pair) in coarser[0].chunks_exact_mut(width / 2).zip(pairs) {
                halve_rows(&pair[..width], &pair[width..], out);
            }
            self.built += 1;
        }
        self.picture(level)
    }

    /// The same for reading a few pixels, which the caller must convert.
    pub fn unconverted(&mut self, level: usize) -> (Picture<'_>, Conversion) {
        if level > 0 {
            self.level(level);
        }
        (self.picture(level), self.conversion)
    }

    fn picture(&self, level: usize) -> Picture<'_> {
        Picture {
            width: self.width >> level,
            height: self.height >> level,
            luma: &self.levels[level],
        }
    }
}

/// A coordinate at `level` as one of the full frame.
pub fn to_frame(coordinate: f64, level: usize) -> f64 {
    (coordinate + 0.5) * f64::from(1u32 << level) - 0.5
}

/// A coordinate of the full frame as one at `level`.
pub fn to_level(coordinate: f64, level: usize) -> f64 {
    (coordinate + 0.5) / f64::from(1u32 << level) - 0.5
}
