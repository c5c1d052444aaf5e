//! A dot's centre, from where rays cross its rim. A highlight inside does not move the rim, and each
//! ray has its own colours on both sides, so a dot may stand half over the body.

use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::{Matrix2, Vector2};

use super::blobs::{Blob, Hue};
use crate::geometry::unit;
use crate::image::color_pyramid::ColorPicture;
use crate::simd::{Lanes, LanesExt};
use crate::statistics::median;
use crate::track::capture::Capture;
use crate::track::ranking::Ranking;

/// Pairs of opposite rays, and the samples on each.
const DIAMETERS: usize = 24;
const SAMPLES: usize = 24;
/// Added to the channels' sum, so that a shadow's noise has no hue.
const DARK_SUM: f32 = 60.0;
/// The rim is near where this share of the hue is left; a highlight beside it may take half.
const HUE_LEFT: f64 = 0.3;
/// A lens blurs light, and a codec blurs levels. A level times itself plus this lies between the two.
const LINEAR_TOE: f32 = 100.0;
/// The window round an edge, against video's, whose codecs spread colour further.
const PHOTO_WINDOW: f64 = 0.6;
/// The most by which a smear widens the window round an edge.
const MOST_SMEAR: f64 = 3.0;
/// Blur takes an edge this far, in pixels of the level.
const BLUR_PX: f64 = 2.5;
/// Neighbouring rays cross the same pixels and blocks, so the diameters count as so many.
const INDEPENDENT: f64 = 3.0;
/// A codec moves a dot by about this without deforming it.
const UNSEEN_PX: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct Rim {
    pub center: Vector2<f64>,
    pub covariance: Matrix2<f64>,
    pub area_px2: f64,
    /// The usual difference between opposite rays, as a share of the radius.
    pub asymmetry: f64,
}

/// The point about which the rim is symmetric, as that of a disc, a ball or a band is.
pub fn fit(capture: &Capture, blob: &Blob, hue: Hue) -> Option<Rim> {
    let window = if capture.is_unrelated {
        PHOTO_WINDOW
    } else {
        1.0
    };
    let (picture, mut center) = (capture.colors.level(blob.radius_px / 6.0), blob.center);
    let mut rim = None;
    for _ in 0..3 {
        let diameter = |i: usize| {
            let ray = unit(PI * i as f64 / DIAMETERS as f64);
            let [ahead, behind] =
                [ray, -ray].map(|ray| crossing(picture, blob, hue, window, center, ray));
            let (ahead, behind) = (ahead?, behind?);
            Some((ray, (ahead - behind) / 2.0, f64::midpoint(ahead, behind)))
        };
        let diameters: Vec<_> = (0..DIAMETERS).filter_map(diameter).collect();
        (2 * diameters.len() > DIAMETERS).then_some(())?;
        let usual = 1.5 * median(diameters.iter().map(|one| one.1.abs())) + UNSEEN_PX;
        let (mut hessian, mut gradient, mut squares) = (Matrix2::zeros(), Vector2::zeros(), 0.0);
        for &(ray, offset, _) in &diameters {
            let weight = 1.0 / (1.0 + (offset / (2.5 * usual)).powi(2));
            hessian += ray * ray.transpose() * weight;
            gradient += ray * offset * weight;
            squares += offset * offset * weight;
        }
        let inverse = hessian.try_inverse()?;
        center += inverse * gradient;
        let areas = diameters.iter().map(|one| PI * one.2 * one.2);
        rim = Some(Rim {
            center,
            covariance: inverse * squares / INDEPENDENT + Matrix2::identity() * UNSEEN_PX.powi(2),
            asymmetry: usual / blob.radius_px,
            area_px2: areas.sum::<f64>() / diameters.len() as f64,
        });
    }
    rim.filter(|rim| (rim.center - blob.center).norm() < blob.radius_px)
}

/// How far out the colour is half way from the dot's to that beyond it.
fn crossing(
    picture: &ColorPicture,
    blob: &Blob,
    hue: Hue,
    window: f64,
    center: Vector2<f64>,
    ray: Vector2<f64>,
) -> Option<f64> {
    let reach_px = blob.reach_px(ray);
    let step = (1.3 * reach_px + BLUR_PX * picture.scale) / (SAMPLES - 1) as f64;
    let colors: [Lanes; SAMPLES] =
        std::array::from_fn(|i| picture.sample(center + ray * (i as f64 * step)));
    let purest = |a: &usize, b: &usize| {
        let [a, b] = [a, b].map(|&i| hue.saturation(colors[i]));
        a.total_cmp(&b)
    };
    let [from, to] = [0.3, 0.8].map(|share| (share * reach_px / step) as usize);
    let inner = (from..=to).max_by(purest)?;
    // The hue alone ignores shadows, glints and what is behind; the brightness then sharpens its edge.
    let chroma = colors.map(|color| hue.chroma(color) / (color.sum() + DARK_SUM));
    let of_hue =
        |i: usize| (chroma[i] - chroma[SAMPLES - 1]) / (chroma[inner] - chroma[SAMPLES - 1]);
    let (rough, slope) = fall(of_hue, HUE_LEFT, inner..SAMPLES - 1, reach_px / step)?;
    let least_blur = 1.5 * picture.scale / step;
    // A narrow window keeps out a ball's shading; along a smear it must hold the whole ramp.
    let smear = (reach_px / blob.radius_px).powi(2).min(MOST_SMEAR);
    let blur = (window * smear / slope).max(least_blur);
    let within =
        ((rough - blur) as usize).max(inner)..((rough + blur).ceil() as usize).min(SAMPLES - 1);
    // A wider blur is of motion, and so of light.
    let toe = LINEAR_TOE * (least_blur / blur).powi(4) as f32;
    let light = colors.map(|color| color * (color + toe));
    let (outside, contrast) = (light[within.end], light[within.start] - light[within.end]);
    let axis = contrast * Lanes::new([0.299, 0.587, 0.114, 0.0]);
    let share = |i: usize| ((light[i] - outside) * axis).sum() / (contrast * axis).sum();
    Some(fall(share, 0.5, within, rough)?.0 * step)
}

/// Where a profile falls through a level, nearest to a sample; and by how much it falls there.
fn fall(
    share: impl Fn(usize) -> f32,
    level: f64,
    within: Range<usize>,
    near: f64,
) -> Option<(f64, f64)> {
    let crossings = within.filter_map(|i| {
        let (here, next) = (f64::from(share(i)), f64::from(share(i + 1)));
        (here >= level && next < level)
            .then(|| (i as f64 + (here - level) / (here - next), here - next))
    });
    crossings.least_by(|(place, _)| (place - near).abs())
}
