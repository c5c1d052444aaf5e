//! Calibration as a problem for the solver: a bundle adjustment whose shared unknowns are the
//! intrinsics and the print's deformation, and whose frames are the views' poses.

use nalgebra::{DVector, Vector2};

use super::view::{Model, View, centroid};
use crate::geometry::{camera::Camera, pose::Vector};
use crate::solve::{Equations, Loss, NormalEquations, Problem, Stop, Unknown, minimise};

/// The index of k4 among the intrinsics: the first term of the radial gain's denominator.
pub const FIRST_DENOMINATOR_TERM: usize = 9;
/// The prior on k4, k5 and k6, against residuals of a pixel. Without it they grow without bound
/// together with k1, k2 and k3, which nearly cancel them.
const DENOMINATOR_SIGMA: f64 = 100.0;
/// All intrinsics, and the print's two numbers.
const MOST_UNKNOWNS: usize = 14;

/// What is minimised, and over what.
#[derive(Clone, Copy)]
pub struct Adjustment {
    /// How many of the intrinsics may change, counted from fx.
    pub intrinsics: usize,
    pub fits_print: bool,
    pub loss: Loss,
    pub most_steps: usize,
}

impl Problem for Adjustment {
    type Shared = Model;
    type Frame = View;

    fn shared_unknowns(&self) -> usize {
        self.intrinsics + 2 * usize::from(self.fits_print)
    }

    fn frame_unknowns(&self, _: &View) -> usize {
        6
    }

    fn shared_residuals(&self, model: &Model, equations: &mut Equations) -> Option<()> {
        for i in FIRST_DENOMINATOR_TERM..self.intrinsics {
            let term = model.camera.intrinsics()[i];
            equations.add_prior(Unknown::Shared(i), term, DENOMINATOR_SIGMA);
        }
        Some(())
    }

    fn frame_residuals(
        &self,
        _: usize,
        model: &Model,
        view: &View,
        equations: &mut Equations,
    ) -> Option<()> {
        let (camera, pose, free) = (&model.camera, &view.pose, self.intrinsics);
        let pivot = pose.apply(&centroid(&view.corners));
        let mut by_model = [Vector2::zeros(); MOST_UNKNOWNS];
        for corner in view.inliers() {
            let at = model.printed(corner).linearise(camera, pose, &pivot)?;
            if camera.is_near_pole(at.ray) {
                return None;
            }
            let [u, v] = camera.intrinsics_jacobian(at.ray);
            (0..free).for_each(|i| by_model[i] = Vector2::new(u[i], v[i]));
            if self.fits_print {
                let [x, y] = corner.board;
                by_model[free] = at.by_point * (pose.rotation * Vector::new(x, -y, 0.0));
                by_model[free + 1] = at.by_point * (pose.rotation * Vector::new(y, x, 0.0));
            }
            let by_model = &by_model[..self.shared_unknowns()];
            equations.add_dense(&at.residual, by_model, &at.by_pose, self.loss);
        }
        Some(())
    }

    fn step_shared(&self, model: &Model, step: &[f64]) -> Option<Model> {
        let (mut intrinsics, mut print) = (model.camera.intrinsics(), model.print);
        let unknowns = intrinsics[..self.intrinsics].iter_mut().chain(&mut print);
        unknowns.zip(step).for_each(|(value, step)| *value += step);
        let camera = Camera::from_intrinsics(model.camera.model, &intrinsics)?;
        Some(Model { camera, print })
    }

    fn step_frame(&self, view: &View, step: &[f64]) -> Option<View> {
        let mut view = view.clone();
        view.pose = view.pose.stepped(&centroid(&view.corners), step);
        Some(view)
    }
}

impl Adjustment {
    /// Moves the model and the poses to the nearest minimum, and gives its cost.
    pub fn run(&self, model: &mut Model, views: &mut [View]) -> Option<f64> {
        let stop = Stop::converged(self.most_steps);
        let found = minimise(self, *model, views.to_vec(), stop).ok()?;
        *model = found.shared;
        views.clone_from_slice(&found.frames);
        Some(found.normal.cost)
    }

    /// Of the shared unknowns; `None` where the views leave some combination of them free.
    ///
    /// The covariance takes every corner's error as independent. A bent board or a moving camera
    /// makes a whole view err together, so the jackknife over views is computed too, and the larger
    /// of the two is given.
    pub fn standard_deviations(&self, model: &Model, views: &[View]) -> Option<DVector<f64>> {
        let all = NormalEquations::at(self, model, views)?;
        let (hessian, _) = all.schur_complement()?;
        let corners: usize = views.iter().map(|view| view.inliers().count()).sum();
        let redundancy = (2 * corners).checked_sub(hessian.nrows() + 6 * views.len());
        let variance = all.cost / redundancy.filter(|&count| count > 0)? as f64;

        // Leaving a view out is one Gauss-Newton step, as its pull was balanced by the others'.
        // Its equations include the priors, which must stay.
        let reduced = |views| NormalEquations::at(self, model, views)?.schur_complement();
        let (mut jackknife, priors) = (DVector::zeros(hessian.nrows()), reduced(&[])?);
        for view in views.chunks(1) {
            let (own, gradient) = reduced(view)?;
            let others = (&hessian - (own - &priors.0)).cholesky()?;
            let shift = others.solve(&(gradient - &priors.1));
            jackknife += shift.component_mul(&shift) * (1.0 - 1.0 / views.len() as f64);
        }
        let usual = all.covariance()?.diagonal() * variance;
        Some(usual.sup(&jackknife).map(f64::sqrt))
    }
}
