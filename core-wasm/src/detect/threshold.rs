//! Adaptive thresholding: sets, for each tile, the value below which a pixel counts as dark.
//!
//! Tiles with no contrast get zero, so nothing in them is dark and they cost nothing later. A large
//! marker then shows as a dark band along its outline, which is all that `quad` needs.

use crate::image::picture::Picture;
use crate::image::pyramid::Pyramid;
use crate::simd::bytes::TILE;
use crate::simd::tile_extremes;

/// Less contrast than this is a codec's texture, whatever the noise.
const LEAST_CONTRAST: f32 = 12.0;
/// Noise alone spans about this many standard deviations over three by three tiles.
const NOISE_SPAN: f32 = 7.0;

/// Where between the darkest and lightest nearby value the threshold lies, and the least contrast
/// as a share of the lightest; both in 256ths.
#[derive(Clone, Copy)]
pub struct Binarization {
    pub position: u8,
    pub least_contrast: u8,
}

#[derive(Default)]
pub struct Thresholds {
    columns: usize,
    least_contrast: u8,
    darkest: Vec<u8>,
    lightest: Vec<u8>,
    spare: Vec<u8>,
}

impl Thresholds {
    #[inline(never)]
    pub fn measure(&mut self, pyramid: &mut Pyramid, level: usize) {
        let [width, height] = pyramid.size().map(|side| side >> level);
        self.columns = width.div_ceil(TILE);
        let tiles = self.columns * height.div_ceil(TILE);
        for buffer in [&mut self.darkest, &mut self.lightest, &mut self.spare] {
            buffer.resize(tiles, 0);
        }
        if level == 0 {
            pyramid.load(|strip, top| self.add_strip(strip, top));
        } else {
            self.add_strip(pyramid.level(level), 0);
        }
        spread(&mut self.darkest, &mut self.spare, self.columns, u8::min);
        spread(&mut self.lightest, &mut self.spare, self.columns, u8::max);
        self.least_contrast = (NOISE_SPAN * noise(pyramid.level(level))).max(LEAST_CONTRAST) as u8;
    }

    #[inline(never)]
    fn add_strip(&mut self, strip: Picture, top: usize) {
        let [darkest, lightest] = [&mut self.darkest, &mut self.lightest]
            .map(|all| all[top / TILE * self.columns..].chunks_exact_mut(self.columns));
        for (y, (darkest, lightest)) in (0..strip.height).step_by(TILE).zip(darkest.zip(lightest)) {
            // Every second row will do, as a cell that can be read spans two.
            let [a, _, b, _, c, _, d] = strip.rows_from(y);
            tile_extremes([a, b, c, d], darkest, lightest);
        }
    }

    /// Writes the thresholds of one row of tiles, padded with zeros to a multiple of eight.
    pub fn fill_band(&self, band: usize, binarization: Binarization, out: &mut Vec<u8>) {
        out.clear();
        out.resize(self.columns.next_multiple_of(8), 0);
        let [darkest, lightest] =
            [&self.darkest, &self.lightest].map(|all| &all[band * self.columns..][..self.columns]);
        let least_contrast = self.least_contrast;
        for ((out, &darkest), &lightest) in out.iter_mut().zip(darkest).zip(lightest) {
            *out = binarization.threshold(darkest, lightest, least_contrast);
        }
    }

    /// The threshold at one pixel.
    #[inline]
    pub fn at(&self, x: usize, y: usize, binarization: Binarization) -> u8 {
        let tile = y / TILE * self.columns + x / TILE;
        binarization.threshold(self.darkest[tile], self.lightest[tile], self.least_contrast)
    }
}

impl Binarization {
    #[inline]
    fn threshold(self, darkest: u8, lightest: u8, least_contrast: u8) -> u8 {
        let share = |value: u8, parts: u8| ((u16::from(value) * u16::from(parts)) >> 8) as u8;
        let contrast = lightest - darkest;
        if contrast > least_contrast.max(share(lightest, self.least_contrast)) {
            darkest + share(contrast, self.position)
        } else {
            0
        }
    }
}

/// Replaces each tile by the extreme of its three by three neighbourhood.
fn spread(tiles: &mut [u8], spare: &mut [u8], columns: usize, pick: impl Fn(u8, u8) -> u8) {
    let merge = |to: &mut [u8], from: &[u8]| {
        for (to, &from) in to.iter_mut().zip(from) {
            *to = pick(*to, from);
        }
    };
    spare.copy_from_slice(tiles);
    merge(spare, &tiles[columns..]);
    merge(&mut spare[columns..], tiles);
    tiles.copy_from_slice(spare);
    let rows = tiles.chunks_exact_mut(columns);
    for (to, from) in rows.zip(spare.chunks_exact(columns)) {
        merge(to, &from[1..]);
        merge(&mut to[1..], from);
    }
}

/// The noise's standard deviation, from the median diagonal difference, which edges hardly move.
fn noise(picture: Picture) -> f32 {
    const SAMPLES: usize = 24;
    if picture.width < 2 || picture.height < 2 {
        return 0.0;
    }
    let mut counts = [0usize; 512];
    for j in 0..SAMPLES {
        let y = j * (picture.height - 1) / SAMPLES;
        let (upper, lower) = (picture.row(y), picture.row(y + 1));
        for i in 0..SAMPLES {
            let x = i * (picture.width - 1) / SAMPLES;
            let step = |row: &[u8]| i32::from(row[x]) - i32::from(row[x + 1]);
            counts[step(upper).abs_diff(step(lower)) as usize] += 1;
        }
    }
    let mut seen = 0;
    let median = counts.iter().take_while(|&&count| {
        seen += count;
        seen < SAMPLES * SAMPLES / 2
    });
    // The difference has twice the noise's deviation, and its median is 0.675 of that.
    median.count() as f32 / 1.35
}
