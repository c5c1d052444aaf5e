//! Whether each link keeps its length, and how well. That is judged from the poses that the pictures
//! alone give, and only what their noise cannot explain counts as stretch.

use nalgebra::{DVector, Matrix2, Vector2};

use super::{Adjustment, INDEPENDENT_FRAMES, Keyframe, STOP};
use crate::measure::model::Bundle;
use crate::measure::model::links::{Link, SHORTENING};

/// The scatters that are tried, as shares of a length. Misprinted sizes seem to stretch a link by
/// less than the widest; one that strays further is taken to stretch in earnest, and does not count.
const WIDEST: f64 = 0.004;
const NARROWEST: f64 = 1e-4;
const FACTOR: f64 = 1.25;
/// Each round corrects the sizes, and so lets the lengths count for more in the next.
const MOST_ROUNDS: usize = 4;

/// One link in one keyframe.
#[derive(Clone, Copy)]
struct Sample {
    log_length: f64,
    terms: Vector2<f64>,
    /// From the picture's noise.
    variance: f64,
}

impl Adjustment {
    /// Lets the links' lengths count, as far as they prove steady. They say nothing of bends that
    /// were not seen, so the keyframes must be spread over all the frames that will be measured.
    pub fn learn_links(&mut self, keyframes: &mut [Keyframe]) -> Option<()> {
        if self.layout.links.is_empty() {
            return Some(());
        }
        for _ in 0..MOST_ROUNDS {
            let mut samples = vec![Vec::new(); self.layout.links.len()];
            for keyframe in keyframes.iter() {
                self.sample_links(keyframe, &mut samples);
            }
            let mut steady = Vec::new();
            for (index, link) in self.layout.links.iter().enumerate() {
                if let Some((sigma, unknowns)) = fit_length(&samples[index]) {
                    self.parameters.values[link.unknowns..][..2]
                        .copy_from_slice(unknowns.as_slice());
                    steady.push((index, sigma));
                }
            }
            if steady.is_empty() && self.steady_links.is_empty() {
                break;
            }
            let is_settled = steady == self.steady_links;
            self.steady_links = steady;
            self.improve(keyframes, STOP.most_steps)?;
            if is_settled {
                break;
            }
        }
        Some(())
    }

    fn sample_links(&self, keyframe: &Keyframe, samples: &mut [Vec<Sample>]) -> Option<()> {
        let instants = [&keyframe.instant];
        let free = Bundle {
            steady_links: &[],
            ..self.held(&instants)
        };
        let solution = free.minimum(&self.parameters, keyframe.state.clone()?)?;
        let (state, covariance) = (&solution.frames[0], solution.normal.frames[0].covariance()?);
        let sample = |link: &Link| {
            let pose = state.chain_pose(&self.layout, link.chain)?;
            let by_poses = link.strain_gradient(&pose, &self.parameters.values)?;
            let gradient: DVector<f64> = state.by_unknowns(&self.layout, link.chain, &by_poses);
            Some(Sample {
                log_length: link.log_length(&pose),
                terms: link.terms(&pose),
                variance: gradient.dot(&(&covariance * &gradient)),
            })
        };
        for (link, samples) in self.layout.links.iter().zip(samples) {
            samples.extend(sample(link));
        }
        Some(())
    }
}

/// The widest scatter within a standard deviation of the likeliest, and the link's unknowns under
/// it. `None` for a link that stretches.
fn fit_length(samples: &[Sample]) -> Option<(f64, Vector2<f64>)> {
    let weight = (INDEPENDENT_FRAMES / samples.len() as f64).min(1.0);
    let fit = |sigma: f64| {
        let variance = |sample: &Sample| sample.variance + sigma * sigma;
        let (mean, spread) = SHORTENING;
        let mut hessian = Matrix2::new(0.0, 0.0, 0.0, spread.powi(-2));
        let mut gradient = hessian * Vector2::new(0.0, mean);
        for sample in samples {
            hessian += sample.terms * sample.terms.transpose() * (weight / variance(sample));
            gradient += sample.terms * (sample.log_length * weight / variance(sample));
        }
        let unknowns = hessian.try_inverse()? * gradient;
        let of_sample = |sample: &Sample| {
            let strain = sample.log_length - sample.terms.dot(&unknowns);
            strain * strain / variance(sample) + variance(sample).ln()
        };
        let cost = weight * samples.iter().map(of_sample).sum::<f64>()
            + ((unknowns.y - mean) / spread).powi(2);
        Some((cost, sigma, unknowns))
    };
    let sigmas = std::iter::successors(Some(WIDEST), |sigma| Some(sigma / FACTOR));
    let fits: Vec<_> = (sigmas.take_while(|&sigma| sigma >= NARROWEST))
        .filter_map(fit)
        .collect();
    let least = fits.iter().map(|fit| fit.0).reduce(f64::min)?;
    let (_, sigma, unknowns) = fits.into_iter().find(|fit| fit.0 <= least + 1.0)?;
    (sigma < WIDEST).then_some((sigma, unknowns))
}
