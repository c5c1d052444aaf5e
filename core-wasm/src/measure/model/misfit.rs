//! How far one frame's markers lie from the model, in units of the noise that their fits stated.

use super::keypoints::{Keypoints, View};
use super::links::STRETCHED_SIGMAS;
use super::reconstruction::{Reconstruction, Scope, State};
use super::{Calibration, FitError};

/// Residuals up to this many times the fits' stated noise are noise; beyond, the model is at fault.
pub const MOST_NOISE: f64 = 2.0;

/// The residuals of some markers.
#[derive(Clone, Copy, Default)]
pub struct Residuals {
    pub chi_square: f64,
    pub redundancy: f64,
    /// The sum, weighted by the redundancy, of the variances of the markers' shapes.
    pub shape_variance: f64,
    /// The RMS distance of the worst marker's points.
    pub worst_px: f64,
}

impl Residuals {
    pub fn mean_square(&self) -> f64 {
        self.chi_square / self.redundancy.max(f64::MIN_POSITIVE)
    }

    /// The squared relative deformation that a mean square beyond the noise amounts to.
    pub fn deformation(&self, mean_square: f64) -> f64 {
        (mean_square - MOST_NOISE.powi(2)).max(0.0) * self.shape_variance
            / self.redundancy.max(f64::MIN_POSITIVE)
    }
}

pub struct Misfit {
    pub of_chains: Vec<Residuals>,
    pub of_reference: Residuals,
}

impl Misfit {
    pub fn of(calibration: &Calibration, views: &[View], state: &State) -> Result<Self, FitError> {
        let (layout, at) = (&calibration.layout, calibration.reconstruct(views, state));
        let mut of_chains = vec![Residuals::default(); layout.chains.len()];
        let mut of_reference = Residuals::default();
        at.visit(Scope::Frame, false, |_, keypoints, residuals, _| {
            let chain = layout.markers[keypoints.marker].chain;
            let part = chain.map_or(&mut of_reference, |chain| &mut of_chains[chain]);
            let redundancy = redundancy(&at, keypoints);
            if redundancy > 0.0 {
                part.chi_square += (keypoints.whitening * residuals).norm_squared();
                part.redundancy += redundancy;
                part.worst_px = part.worst_px.max(residuals.norm() / 2.0);
                part.shape_variance += redundancy * keypoints.observation.shape_sigma().powi(2);
            }
        })?;
        for steady in &calibration.steady_links {
            let link = &steady.link;
            if let Some(pose) = at.chain_pose(link.chain) {
                let sigmas = link.strain(&pose, at.values()).abs() / steady.scatter;
                let part = &mut of_chains[link.chain];
                part.shape_variance *= 1.0 + part.redundancy.recip();
                part.chi_square += (sigmas.min(STRETCHED_SIGMAS) * calibration.noise).powi(2);
                part.redundancy += 1.0;
            }
        }
        Ok(Self {
            of_chains,
            of_reference,
        })
    }
}

/// How many of a marker's residuals are left over by its pose, for what they count.
fn redundancy(at: &Reconstruction, keypoints: &Keypoints) -> f64 {
    /// Of a shape's eight, the two of the perspective count a quarter each.
    const OF_A_SHAPE: f64 = 6.5;
    let (own, axes) = (&at.layout.markers[keypoints.marker], at.layout.pose_axes());
    let (residuals, pose) = match own.print {
        Some(_) => (OF_A_SHAPE, axes.len()),
        None => (2.0, axes.iter().filter(|&&axis| axis < 3).count()),
    };
    match own.place {
        Some(_) => residuals,
        None => residuals - pose as f64 / at.views.len() as f64,
    }
}
