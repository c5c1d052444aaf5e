//! The image pyramid: a frame and its halvings, each made only when something asks for it.
//!
//! So is the frame itself. Following markers reads a hundredth of its pixels, and only those are
//! fetched, converted to the range that the detector expects, and halved.

use std::ops::Range;

use crate::image::codec::yuv::stretch_luma;
use crate::image::picture::Picture;
use crate::simd::halve_rows;

/// Enough halvings to bring a marker 30,000 pixels wide down to the size that is fitted.
pub const LEVELS: usize = 10;
/// No level is smaller than this on either side.
const SMALLEST_SIDE: usize = 12;
/// A frame is loaded in strips of so many rows, each of which is used while it is in the cache.
const STRIP: usize = 32;
/// The levels that every search needs, which are made from those strips.
const FIRST_LEVELS: usize = 3;

/// A rectangle of pixels: its columns, then its rows.
pub type Area = [Range<usize>; 2];

/// Fills a buffer, row by row, with an area of a frame that lies outside the core's memory.
pub type FrameSource = Box<dyn Fn(&Area, &mut [u8])>;

#[derive(Default)]
pub struct Pyramid {
    width: usize,
    height: usize,
    /// Set after `next_frame` for a frame that stays where it is until its pixels are needed.
    pub source: Option<FrameSource>,
    levels: [Vec<u8>; LEVELS],
    /// How many levels are ready.
    built: usize,
    /// A part of the frame, and room for halving it.
    window: [Vec<u8>; 2],
    /// What is to be done to the frame's values.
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
    fn apply(self, values: &mut [u8]) {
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
        (self.source, self.conversion) = (None, Conversion::default());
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

    /// Shows `visit` the frame in strips, each with the number of its first row.
    pub fn load(&mut self, mut visit: impl FnMut(Picture, usize)) {
        if self.built > 0 {
            return visit(self.level(0), 0);
        }
        let (width, height) = (self.width, self.height);
        self.built = FIRST_LEVELS.min(self.coarsest() + 1);
        for top in (0..height).step_by(STRIP) {
            let bottom = height.min(top + STRIP);
            let luma = &mut self.levels[0][top * width..bottom * width];
            if let Some(source) = &self.source {
                source(&[0..width, top..bottom], luma);
            }
            self.conversion.apply(luma);
            visit(Picture::of_rows(width, luma), top);
            for level in 1..self.built {
                self.build(level, top..bottom);
            }
        }
    }

    /// Makes the part of a level that shows some rows of the frame, from the level before.
    fn build(&mut self, level: usize, rows: Range<usize>) {
        let [width, height] = self.size();
        let start = |row: usize, level: usize| (row >> level) * (width >> level);
        let strip = |level| start(rows.start, level)..start(rows.end, level);
        let (finer, coarser) = self.levels.split_at_mut(level);
        coarser[0].resize(start(height, level), 0);
        let luma = &finer[level - 1][strip(level - 1)];
        halve(luma, width >> (level - 1), &mut coarser[0][strip(level)]);
    }

    /// The frame halved `level` times, at most `coarsest`.
    pub fn level(&mut self, level: usize) -> Picture<'_> {
        if self.built == 0 {
            self.load(|_, _| ());
        }
        while self.built <= level {
            self.build(self.built, 0..self.height);
            self.built += 1;
        }
        Picture::of_rows(self.width >> level, &self.levels[level])
    }

    /// A picture that holds `area` of `level`, and the pixel of that level at which it begins.
    /// The area is not empty, and lies within the level.
    pub fn window(&mut self, level: usize, area: &Area) -> (Picture<'_>, [usize; 2]) {
        let (0, Some(source)) = (self.built, &self.source) else {
            return (self.level(level), [0, 0]);
        };
        let [width, height] = [area[0].len(), area[1].len()];
        let [luma, spare] = &mut self.window;
        luma.resize((width * height) << (2 * level), 0);
        let in_frame = |range: &Range<usize>| range.start << level..range.end << level;
        source(&area.each_ref().map(in_frame), luma);
        self.conversion.apply(luma);
        for halvings in (1..=level).rev() {
            spare.resize(luma.len() / 4, 0);
            halve(luma, width << halvings, spare);
            std::mem::swap(luma, spare);
        }
        let origin = [area[0].start, area[1].start];
        (Picture::of_rows(width, luma), origin)
    }
}

fn halve(luma: &[u8], width: usize, out: &mut [u8]) {
    let pairs = luma.chunks_exact(2 * width);
    for (out, pair) in out.chunks_exact_mut(width / 2).zip(pairs) {
        halve_rows(&pair[..width], &pair[width..], out);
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
