//! Resamples a picture through a homography and a lens.

use crate::geometry::{Point, camera::Camera, homography::Homography};

/// What shows where the picture has nothing.
const BACKGROUND: u8 = 24;

/// Pixels row by row, each of `channels` bytes.
pub struct Source<'a> {
    pub pixels: &'a [u8],
    pub width: usize,
    pub channels: usize,
}

/// The picture undistorted by `lens` and mapped by `to_output`, sampled bilinearly. `None` if the
/// sizes do not fit or the map has no inverse.
pub fn warp(
    source: &Source,
    to_output: &Homography,
    lens: Option<Camera>,
    [width, height]: [usize; 2],
    in_front: Point,
) -> Option<Vec<u8>> {
    let channels = source.channels;
    let source_height = (source.pixels.len()).checked_div(source.width.checked_mul(channels)?)?;
    let last = [source.width - 1, source_height.checked_sub(1)?];
    let h = to_output.inverse()?.0;
    let depth = |x: f64, y: f64| h[6] * x + h[7] * y + h[8];
    // Beyond the horizon the map gives a mirrored ghost. `in_front` is on the true side.
    let front = depth(in_front[0], in_front[1]).signum();
    // Past its fold a lens model turns back, and would show parts of the picture a second time.
    let fold = lens.map_or(f64::INFINITY, |lens| lens.fold_radius().powi(2));

    let mut output = Vec::new();
    let length = width.checked_mul(height)?.checked_mul(channels)?;
    output.try_reserve_exact(length).ok()?;
    output.resize(length, BACKGROUND);
    for (y, row) in output.chunks_mut((width * channels).max(1)).enumerate() {
        for (x, pixel) in row.chunks_exact_mut(channels).enumerate() {
            let (x, y) = (x as f64, y as f64);
            let scale = 1.0 / depth(x, y);
            let mut at = [0, 3].map(|i| (h[i] * x + h[i + 1] * y + h[i + 2]) * scale);
            if let Some(lens) = lens {
                let ray = lens.ray_of(at);
                if ray[0] * ray[0] + ray[1] * ray[1] > fold {
                    continue;
                }
                at = lens.project(ray);
            }
            let inside = |axis: usize| at[axis] >= -0.5 && at[axis] <= last[axis] as f64 + 0.5;
            if scale * front > 0.0 && inside(0) && inside(1) {
                sample(source, last, at, pixel);
            }
        }
    }
    Some(output)
}

fn sample(source: &Source, last: [usize; 2], at: Point, pixel: &mut [u8]) {
    // Fixed point with eight bits of fraction. A negative position saturates to zero.
    let [x, y] = at.map(|value| (value * 256.0 + 0.5) as usize);
    let [left, right] = [x >> 8, (x >> 8) + 1].map(|x| x.min(last[0]) * source.channels);
    let stride = source.width * source.channels;
    let [top, bottom] = [y >> 8, (y >> 8) + 1].map(|y| y.min(last[1]) * stride);
    let mix =
        |a: usize, b: usize, position: usize| a * (256 - position % 256) + b * (position % 256);
    for (channel, value) in pixel.iter_mut().enumerate() {
        let read = |offset: usize| usize::from(source.pixels[offset + channel]);
        let across = |row: usize| mix(read(row + left), read(row + right), x);
        *value = ((mix(across(top), across(bottom), y) + (1 << 15)) >> 16) as u8;
    }
}
