//! Finds the compact blobs of one hue. Each is cut out at a share of its own peak, so that neither
//! the light nor a colour cast sets a threshold.

use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix2, Vector2};

use crate::geometry::unit;
use crate::image::color_pyramid::ColorPicture;
use crate::simd::{Lanes, LanesExt};
use crate::statistics::quantile;

/// Added to a pixel's brightness, so that the noise of dark ones is no colour.
const DARK_LEVEL: f32 = 128.0;
/// The least saturation by which a dot stands out, and the least share of its own that this is.
const LEAST_CONTRAST: f32 = 0.03;
const LEAST_CONTRAST_SHARE: f32 = 0.25;
/// The shares of its peak at which a blob is cut out: the second frees it from a body of its hue.
const CUTS: [f32; 2] = [0.5, 0.75];
/// The most of the picture that a dot covers, and the fewest pixels.
const MOST_AREA: f64 = 0.02;
const LEAST_PIXELS: usize = 3;
/// The least share of its moments' ellipse that a dot fills, and how oblong a band of tape can be.
const LEAST_FILL: f64 = 0.6;
const MOST_OBLONG: f64 = 7.0;
/// So many peaks are tried, the highest first.
const MOST_PEAKS: usize = 400;

/// A direction in the plane of colours that is square to grey.
#[derive(Clone, Copy)]
pub struct Hue(Vector2<f32>);

impl Hue {
    pub fn of([red, green, blue, _]: [f32; 4]) -> Self {
        Self(Vector2::new(2.0 * red - green - blue, 3f32.sqrt() * (green - blue)).normalize())
    }

    /// Whether it is within 15°, as two dots of one sheet are.
    pub fn is_like(self, other: Self) -> bool {
        self.0.dot(&other.0) > 0.966
    }

    /// How saturated four colours are in this hue: 2/3 at most, undiminished to 15° off, and 0 at 45°.
    #[inline]
    pub fn saturations(self, [red, green, blue]: [Lanes; 3]) -> Lanes {
        let (a, b) = (red - (green + blue) * 0.5, (green - blue) * 0.866);
        let (along, across) = (a * self.0.x + b * self.0.y, a * self.0.y - b * self.0.x);
        let beyond = (across.abs() - along * 0.27).fast_max(Lanes::ZERO);
        (along - beyond * 1.37) / (red.fast_max(green).fast_max(blue) + DARK_LEVEL)
    }

    /// A colour's part along it, in levels.
    pub fn chroma(self, color: Lanes) -> f32 {
        let [red, green, blue, _] = color.to_array();
        (red - (green + blue) * 0.5) * self.0.x + (green - blue) * 0.866 * self.0.y
    }

    pub fn saturation(self, color: Lanes) -> f32 {
        let [red, green, blue, _] = color.to_array().map(Lanes::splat);
        self.saturations([red, green, blue]).to_array()[0]
    }
}

#[derive(Clone, Copy)]
pub struct Blob {
    pub center: Vector2<f64>,
    /// Its ellipse: the rim is where `d · inverse · d` is 1.
    pub ellipse: Matrix2<f64>,
    /// Half its width, which motion does not smear.
    pub radius_px: f64,
    /// The saturation by which it stands out.
    pub contrast: f64,
}

impl Blob {
    /// From the centre to the rim.
    pub fn reach_px(&self, direction: Vector2<f64>) -> f64 {
        let inverse = self.ellipse.try_inverse().unwrap_or_default();
        direction.dot(&(inverse * direction)).sqrt().recip()
    }
}

#[derive(Default)]
pub struct BlobFinder {
    saturations: Vec<f32>,
    /// Which fill has taken each pixel; 0 if none.
    labels: Vec<u16>,
    filled: Vec<usize>,
}

impl BlobFinder {
    /// Those that stand out most come first.
    pub fn find(&mut self, picture: &ColorPicture, hue: Hue) -> Vec<Blob> {
        let (mut blobs, mut label) = (Vec::new(), 0);
        for peak in self.peaks(picture, hue) {
            if self.labels[peak] != 0 || usize::from(label) == MOST_PEAKS {
                continue;
            }
            label += 1;
            self.filled.clear();
            blobs.extend(CUTS.iter().find_map(|cut| {
                self.fill(picture, peak, cut * self.saturations[peak], label)?;
                self.blob(picture, hue)
            }));
        }
        blobs.sort_by(|a, b| b.contrast.total_cmp(&a.contrast));
        blobs
    }

    fn peaks(&mut self, picture: &ColorPicture, hue: Hue) -> Vec<usize> {
        let (width, count) = (picture.width, picture.width * picture.height);
        self.labels.clear();
        self.labels.resize(count, 0);
        self.saturations.resize(count, 0.0);
        let (mut peaks, fours) = (Vec::new(), picture.rgb.as_chunks::<12>().0);
        let outs = self.saturations.as_chunks_mut().0.iter_mut();
        for (i, (out, four)) in outs.zip(fours).enumerate() {
            let [a, b, c] = bytemuck::cast::<_, [u32; 3]>(*four).map(u32::from_le);
            let [red, green, blue, _] =
                Lanes::bytes([a, a >> 24 | b << 8, b >> 16 | c << 16, c >> 8]);
            let saturations = hue.saturations([red, green, blue]);
            *out = saturations.to_array();
            if Lanes::splat(LEAST_CONTRAST).below(saturations) != 0 {
                peaks.push(4 * i + (0..4).fold(0, |a, b| if out[b] > out[a] { b } else { a }));
            }
        }
        let of = |i: usize| self.saturations.get(i).copied().unwrap_or(f32::MAX);
        peaks.retain(|&i| of(i) >= of(i + width) && of(i) > of(i.wrapping_sub(width)));
        peaks.sort_unstable_by(|&a, &b| of(b).total_cmp(&of(a)));
        peaks
    }

    /// Takes the pixels round a peak in place of the last that were taken. `None` if they are too
    /// many, or reach a higher peak's or the picture's edge, which would cut a dot.
    fn fill(&mut self, picture: &ColorPicture, peak: usize, least: f32, label: u16) -> Option<()> {
        let (width, count) = (picture.width, self.labels.len());
        self.filled.drain(..).for_each(|i| self.labels[i] = 0);
        self.filled.push(peak);
        self.labels[peak] = label;
        let mut done = 0;
        while let Some(&i) = self.filled.get(done) {
            done += 1;
            let is_inside = (width..count - width).contains(&i) && (i + 1) % width > 1;
            (is_inside && (done as f64) < MOST_AREA * count as f64).then_some(())?;
            for next in [i - 1, i + 1, i - width, i + width] {
                if self.saturations[next] >= least && self.labels[next] != label {
                    (self.labels[next] == 0).then_some(())?;
                    self.labels[next] = label;
                    self.filled.push(next);
                }
            }
        }
        Some(())
    }

    /// The pixels that were taken last, if they could be a dot.
    fn blob(&self, picture: &ColorPicture, hue: Hue) -> Option<Blob> {
        let (pixels, count) = (self.filled.iter(), self.filled.len() as f64);
        let place = |i: &usize| Vector2::new(i % picture.width, i / picture.width).cast::<f64>();
        let mean = pixels.clone().map(place).sum::<Vector2<f64>>() / count;
        let square = |i| (place(i) - mean) * (place(i) - mean).transpose();
        // A pixel has a variance of its own, and a disc's radius is twice its standard deviation.
        let moments = pixels.clone().map(square).sum::<Matrix2<f64>>() / count;
        let ellipse = (moments + Matrix2::identity() / 12.0) * 4.0;
        let squares = ellipse.symmetric_eigenvalues();
        let (minor, major) = (squares.min().sqrt(), squares.max().sqrt());
        let is_compact = count >= LEAST_FILL * PI * minor * major && major <= MOST_OBLONG * minor;
        let mut blob = Blob {
            center: picture.to_frame(mean),
            ellipse: ellipse * picture.scale.powi(2),
            radius_px: minor * picture.scale,
            contrast: 0.0,
        };
        let brightness =
            |color: Lanes| color.to_array().into_iter().fold(0.0, f32::max) + DARK_LEVEL;
        let own_brightness = brightness(picture.sample(picture.to_frame(place(&self.filled[0]))));
        let around = (0..16).map(|i| {
            let ray = unit(TAU * f64::from(i) / 16.0);
            let reach_px = blob.reach_px(ray) + 0.5 * blob.radius_px + 1.5 * picture.scale;
            let color = picture.sample(blob.center + ray * reach_px);
            // Under a cast, a dark grey mark is more saturated than its paper, and no more coloured.
            f64::from(hue.saturation(color) * (brightness(color) / own_brightness).max(1.0))
        });
        let own = pixels.map(|&i| self.saturations[i]).sum::<f32>() / count as f32;
        let contrast = own - quantile(around, 0.7)?.max(0.0) as f32;
        blob.contrast = contrast.into();
        let stands_out = contrast >= LEAST_CONTRAST.max(LEAST_CONTRAST_SHARE * own);
        (is_compact && stands_out && self.filled.len() >= LEAST_PIXELS).then_some(blob)
    }
}
