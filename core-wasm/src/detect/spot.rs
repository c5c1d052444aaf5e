//! The quick test of whether a blob is a spot: evenly dark, inside an evenly light ring.
//!
//! Spots are white on black, and are looked for in the inverted picture.

use std::f64::consts::TAU;

use crate::image::picture::Picture;
use crate::refine::placement::Placement;

/// Where the spot and its ring are sampled, in radii: clear of the blurred edge between them.
const SPOT_RADIUS: f64 = 0.45;
const RING_RADIUS: f64 = 1.33;
/// A shadow may vary either by this share of the contrast; under half keeps the two apart.
const MOST_UNEVEN: f32 = 0.45;
/// Ink reflects less than this share of what paper does; two greys of the background are closer.
const MOST_INK: f32 = 0.6;
/// In picture values. Less is a codec's texture.
const LEAST_CONTRAST: f32 = 12.0;

/// The spot's level and its contrast with the ring, if it passes.
pub fn levels(picture: Picture, placement: &Placement, round: bool) -> Option<(f32, f32)> {
    const DIRECTIONS: u8 = 12;
    let ring = |radius: f64| {
        let values = (0..DIRECTIONS).map(|i| {
            let (sin, cos) = (TAU * f64::from(i) / f64::from(DIRECTIONS)).sin_cos();
            let reach = radius / if round { 1.0 } else { sin.abs().max(cos.abs()) };
            let [x, y] = placement.apply([cos * reach, sin * reach]);
            picture.sample(x as f32, y as f32)
        });
        values.fold((f32::MAX, f32::MIN), |(low, high), value| {
            (low.min(value), high.max(value))
        })
    };
    let (inner, outer) = (ring(SPOT_RADIUS), ring(RING_RADIUS));
    let spot = f32::midpoint(inner.0, inner.1);
    let ring = f32::midpoint(outer.0, outer.1);
    let contrast = ring - spot;
    let even = (inner.1 - inner.0).max(outer.1 - outer.0) < MOST_UNEVEN * contrast;

    let inked = 255.0 - ring < MOST_INK * (255.0 - spot);
    (even && inked && contrast > LEAST_CONTRAST).then_some((spot, contrast))
}
