//! Tells a body's colour from those beside it, by Fisher's linear discriminant.

use nalgebra::{Matrix4, Vector2, Vector4};

use super::spine::Spine;
use crate::image::color_pyramid::ColorPicture;
use crate::simd::{Lanes, LanesExt};
use crate::statistics::median;

/// Across the body, in half widths: where it surely is, and where it surely is not.
const INSIDE: [f64; 3] = [-0.5, 0.0, 0.5];
const OUTSIDE: [f64; 4] = [-2.2, -1.6, 1.6, 2.2];
const STATIONS: usize = 80;
/// The light is judged from so many rows and columns of samples.
const SCENE: usize = 9;
/// Colours vary by at least this many levels, and this share of the contrast, in every channel.
const LEAST_SPREAD: f64 = 3.0;
const LEAST_SPREAD_SHARE: f64 = 0.08;
/// What is more like the body than the body is counts for no more than this.
const MOST_SHARE: f32 = 1.4;

#[derive(Clone, Copy)]
pub struct BodyColor {
    /// Some colours from all over the picture in which it was learnt, and what takes those of this
    /// frame back to that light.
    scene: [Lanes; SCENE * SCENE],
    gain: Lanes,
    mean: Lanes,
    weights: Lanes,
    offset: f32,
    /// The distance between the body and what is beside it, in standard deviations.
    pub separation: f64,
}

impl BodyColor {
    pub fn learn(picture: &ColorPicture, spine: &Spine, width_px: f64) -> Option<Self> {
        let stations = spine.stations(STATIONS);
        let colors = |places: &[f64]| -> Vec<Lanes> {
            let across = |i: usize| places.iter().map(move |t| (i, t * width_px / 2.0));
            let all = (1..STATIONS).flat_map(across);
            all.map(|(i, t)| picture.sample(stations[i].at(0.0, t)))
                .collect()
        };
        let (inside, outside) = (colors(&INSIDE), colors(&OUTSIDE));
        let mean = inside.iter().copied().sum::<Lanes>() / inside.len() as f32;
        let [(body, of_body), (ground, of_ground)] = [inside, outside].map(|colors| {
            let feature = |color: &Lanes| Vector4::from(features(*color, mean).to_array()).cast();
            let count = colors.len() as f64;
            let middle = colors.iter().map(feature).sum::<Vector4<f64>>() / count;
            let square = |color| (feature(color) - middle) * (feature(color) - middle).transpose();
            let covariance = colors.iter().map(square).sum::<Matrix4<f64>>() / count;
            (middle, covariance)
        });
        let contrast = body - ground;
        let floor = LEAST_SPREAD
            .hypot(LEAST_SPREAD_SHARE * contrast.norm())
            .powi(2);
        let axis = (of_body + of_ground + Matrix4::identity() * floor).try_inverse()? * contrast;
        let gap = axis.dot(&contrast);
        // The background's own variation is cut off.
        let zero = axis.dot(&ground) + axis.dot(&(of_ground * axis)).sqrt().min(gap / 4.0);
        let scale = axis.dot(&body) - zero;
        (scale > 0.0).then(|| Self {
            scene: scene(picture),
            gain: Lanes::ONE,
            mean,
            weights: Lanes::new((axis / scale).cast().into()),
            offset: (zero / scale) as f32,
            separation: gap.sqrt(),
        })
    }

    /// The same for a later picture, whose light, exposure or white balance may differ.
    #[must_use]
    pub fn in_the_light_of(&self, picture: &ColorPicture) -> Self {
        // The black level's noise is no change of light.
        let now = scene(picture);
        let ratio = |i: usize| ((self.scene[i] + 4.0) / (now[i] + 4.0)).to_array();
        let gain = |channel: usize| median((0..now.len()).map(|i| ratio(i)[channel].into())) as f32;
        Self {
            gain: Lanes::new([0, 1, 2, 3].map(gain)),
            ..*self
        }
    }

    /// About 1 on the body, and 0 beside it.
    #[inline]
    pub fn share(&self, picture: &ColorPicture, place: Vector2<f64>) -> f32 {
        let features = features(picture.sample(place) * self.gain, self.mean);
        ((features * self.weights).sum() - self.offset).clamp(0.0, MOST_SHARE)
    }
}

fn scene(picture: &ColorPicture) -> [Lanes; SCENE * SCENE] {
    let cell = Vector2::new(picture.width, picture.height).cast() * picture.scale / SCENE as f64;
    let middle = |i: usize| Vector2::new(i % SCENE, i / SCENE).cast().add_scalar(0.5);
    std::array::from_fn(|i| picture.sample(cell.component_mul(&middle(i))))
}

/// The colour and its distance from the body's, which tells a grey body from black and white alike.
#[inline]
fn features(color: Lanes, body: Lanes) -> Lanes {
    color + Lanes::new([0.0, 0.0, 0.0, distance(color, body) as f32])
}

#[inline]
pub fn distance(a: Lanes, b: Lanes) -> f64 {
    ((a - b) * (a - b)).sum().sqrt().into()
}
