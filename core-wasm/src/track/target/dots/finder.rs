//! The dots of some hues in one frame, and how like an earlier dot each is.

use nalgebra::{Matrix2, Vector2};

use super::blobs::{BlobFinder, Hue};
use super::rim;
use crate::track::capture::Capture;
use crate::track::linkage::Candidate;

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
    pub center: Vector2<f64>,
    covariance: Matrix2<f64>,
    /// Half its width, which motion does not smear.
    pub radius_px: f64,
    area_px2: f64,
    contrast: f64,
    asymmetry: f64,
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
        candidate.cost += (self.asymmetry / USUAL_ASYMMETRY).powi(2);
        candidate
    }

    fn beside(&self, model: &Self) -> Candidate {
        // A smear spreads the same colour wider.
        let spread = (self.area_px2 / model.area_px2).max(1.0).sqrt();
        let fading = (spread * self.contrast / model.contrast).ln().min(0.0);
        Candidate {
            place: self.center,
            covariance: self.covariance,
            radius_px: (self.area_px2 / std::f64::consts::PI).sqrt(),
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
            ((self.asymmetry - first.asymmetry).max(0.0) / (2.0 * USUAL_ASYMMETRY)).powi(2);
        // Hiding a share of a disc moves its centre by about that share of its radius.
        let hidden = (1.0 - USUAL_SHRINKING - self.area_px2 / first.area_px2).max(0.0);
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
        let mut dots: Vec<Vec<Dot>> = Vec::new();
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
                let rim = rim::fit(capture, &blob, hue)?;
                Some(Dot {
                    center: rim.center,
                    covariance: rim.covariance,
                    radius_px: blob.radius_px,
                    area_px2: rim.area_px2,
                    asymmetry: rim.asymmetry,
                    contrast: blob.contrast,
                    level: color.to_array().into_iter().fold(1.0, f32::max).into(),
                })
            });
            // A streak of light can cut one dot into two blobs.
            let mut apart: Vec<Dot> = Vec::new();
            for dot in found.take(hues.len() + MOST_SPARES) {
                if !apart
                    .iter()
                    .any(|other| other.beside(other).covers(dot.center))
                {
                    apart.push(dot);
                }
            }
            dots.push(apart);
        }
        dots
    }
}
