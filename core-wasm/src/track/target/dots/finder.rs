//! The dots of some hues in one frame, and how like an earlier dot each is.

use nalgebra::Matrix2;

use super::blobs::{BlobFinder, Hue};
use super::rim::{self, Rim};
use crate::track::capture::Capture;
use crate::track::linkage::Candidate;
use crate::track::ranking::Ranking;

/// Blobs are sought at half size, since colour is stored no finer; in video, in at most so many pixels.
const SEARCH_PIXELS: f64 = 800_000.0;
/// Besides the chain's, so many dots of each hue are weighed.
const MOST_SPARES: usize = 12;
/// Standard deviations of the logarithm of a dot's width, contrast and brightness, against those that it
/// first had.
const SIZE_SPREAD: f64 = 0.3;
const CONTRAST_SPREAD: f64 = 0.35;
const LEVEL_SPREAD: f64 = 0.25;
/// What is made to be a dot is more symmetric than a piece of something else.
const USUAL_ASYMMETRY: f64 = 0.075;
/// Fainter or smaller flecks of any hue are found in most pictures.
const BOLD_CONTRAST: f64 = 0.1;
const LEAST_RADIUS_PX: f64 = 2.0;
/// A dot may lose this share of its area to the light. What more it loses may be hidden.
const USUAL_SHRINKING: f64 = 0.15;

#[derive(Clone, Copy)]
pub struct Dot {
    pub rim: Rim,
    /// Half its width, which motion does not smear.
    pub radius_px: f64,
    contrast: f64,
    level: f64,
}

impl Dot {
    /// Whether it can be taken for a dot by its looks alone.
    pub fn is_bold(&self) -> bool {
        self.contrast > BOLD_CONTRAST && self.radius_px > LEAST_RADIUS_PX
    }

    /// As a candidate for a chain that is not yet known, beside the most typical of its dots.
    pub fn as_first(&self, typical: &Self) -> Candidate {
        let mut candidate = self.beside(typical);
        candidate.cost += (self.rim.asymmetry / USUAL_ASYMMETRY).powi(2);
        candidate
    }

    fn beside(&self, model: &Self) -> Candidate {
        // A smear spreads the same colour wider.
        let spread = (self.rim.area_px2 / model.rim.area_px2).max(1.0).sqrt();
        let fading = (spread * self.contrast / model.contrast).ln().min(0.0);
        Candidate {
            place: self.rim.center,
            covariance: self.rim.covariance,
            radius_px: (self.rim.area_px2 / std::f64::consts::PI).sqrt(),
            cost: (fading / CONTRAST_SPREAD).powi(2),
        }
    }

    /// Follows a slow change of the light.
    pub fn adapt(&mut self, later: &Self) {
        self.contrast += (later.contrast - self.contrast) / 20.0;
        self.level += (later.level - self.level) / 20.0;
    }

    /// As a candidate for the dot that `first` was.
    pub fn as_later(&self, first: &Self) -> Candidate {
        let mut candidate = self.beside(first);
        candidate.cost += ((self.radius_px / first.radius_px).ln() / SIZE_SPREAD).powi(2);
        candidate.cost += ((self.level / first.level).ln() / LEVEL_SPREAD).powi(2);
        candidate.cost +=
            ((self.rim.asymmetry - first.rim.asymmetry).max(0.0) / (2.0 * USUAL_ASYMMETRY)).powi(2);
        // Hiding a share of a disc moves its centre by about that share of its radius.
        let hidden = (1.0 - USUAL_SHRINKING - self.rim.area_px2 / first.rim.area_px2).max(0.0);
        candidate.covariance += Matrix2::identity() * (hidden * first.radius_px).powi(2);
        candidate
    }
}

#[derive(Default)]
pub struct DotFinder(BlobFinder);

impl DotFinder {
    /// For each hue, the dots that are nearer to it than to the others, the boldest first.
    pub fn find(&mut self, capture: &Capture, hues: &[Hue]) -> Vec<Vec<Dot>> {
        let ([width, height], colors) = (capture.format.size, capture.colors);
        let (mut dots, count) = (Vec::<Vec<Dot>>::new(), hues.len() + MOST_SPARES);
        for (role, &hue) in hues.iter().enumerate() {
            if let Some(same) = hues[..role].iter().position(|other| other.is_like(hue)) {
                dots.push(dots[same].clone());
                continue;
            }
            let excess = if capture.is_unrelated {
                1.0
            } else {
                width * height / SEARCH_PIXELS
            };
            let picture = colors.level(2.0 * excess.sqrt().max(1.0));
            let found = self.0.find(picture, hue).into_iter().filter_map(|blob| {
                let color = colors.level(blob.radius_px).sample(blob.center);
                let is_nearer = |other: &Hue| {
                    !other.is_like(hue) && other.saturation(color) > hue.saturation(color)
                };
                (!hues.iter().any(is_nearer)).then_some(())?;
                Some(Dot {
                    rim: rim::fit(capture, &blob, hue)?,
                    radius_px: blob.radius_px,
                    contrast: blob.contrast,
                    level: color.to_array().into_iter().fold(1.0, f32::max).into(),
                })
            });
            // A streak of light can cut one dot into two blobs.
            let is_same = |a: &Dot, b: &Dot| a.beside(a).covers(b.rim.center);
            dots.push(found.take(count).distinct(count, is_same));
        }
        dots
    }
}
