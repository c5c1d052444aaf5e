//! Whether each link keeps its length, and how well. That is judged from the poses that the pictures
//! alone give, and only what their noise cannot explain counts as stretch.

use nalgebra::{Matrix2, Vector2};

use super::weights::INDEPENDENT_FRAMES;
use super::{Keyframe, STOP, round};
use crate::measure::model::{
    Bundle, Calibration, FitError, Free, Link, Model, SHORTENING, SteadyLink,
};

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

/// Lets the links' lengths count, as far as they prove steady. They say nothing of bends that were
/// not seen, so the keyframes must be spread over all the frames that will be measured.
pub fn fit_links(mut model: Model, keyframes: &mut [Keyframe]) -> Result<Model, FitError> {
    for _ in 0..MOST_ROUNDS {
        let before = &model.calibration;
        let mut next = Calibration {
            steady_links: Vec::new(),
            ..before.clone()
        };
        let samples = sample_links(before, keyframes);
        for (&link, samples) in before.layout.links.iter().zip(samples) {
            if let Some((scatter, unknowns)) = fit_length(&samples) {
                let values = &mut next.parameters.values.0;
                (values[link.log_length], values[link.shortening]) = (unknowns.x, unknowns.y);
                next.steady_links.push(SteadyLink { link, scatter });
            }
        }
        let is_settled = next.steady_links == before.steady_links;
        let has_none = next.steady_links.is_empty();
        if is_settled && has_none {
            break;
        }
        // A body that stretches could pass its lengths off as an imperfection, so they may free none.
        let scales = if has_none {
            model.posterior.choice
        } else {
            model.scales
        };
        model = round(next, scales, keyframes, STOP)?;
        if is_settled {
            break;
        }
    }
    Ok(model)
}

/// For each link, the keyframes that show it.
fn sample_links(calibration: &Calibration, keyframes: &[Keyframe]) -> Vec<Vec<Sample>> {
    let links = &calibration.layout.links;
    let mut samples = vec![Vec::new(); links.len()];
    for Keyframe { views, state } in keyframes.iter().filter(|_| !links.is_empty()) {
        let frames = [&views[..]];
        let by_picture = Bundle::new(calibration, &frames, Free::Frame).without_links();
        let Some(Ok(solution)) = state.clone().map(|start| by_picture.minimum(start)) else {
            continue;
        };
        let at = calibration.reconstruct(views, &solution.frames[0]);
        let covariance = solution.normal.frames[0].covariance();
        let sample = |link: &Link| {
            let pose = at.chain_pose(link.chain)?;
            let gradient = link.strain_gradient(&pose, &at);
            Some(Sample {
                log_length: link.log_length_in(&pose),
                terms: link.terms(&pose),
                variance: gradient.dot(&(covariance.as_ref()? * &gradient)),
            })
        };
        for (link, samples) in links.iter().zip(&mut samples) {
            samples.extend(sample(link));
        }
    }
    samples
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
