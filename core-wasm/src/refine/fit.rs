//! Fits a known pattern to the pixels by Gauss-Newton steps. `agreement` judges the result.

use nalgebra::{Matrix2, SMatrix};

use super::agreement::Agreement;
use super::curvature::Curvature;
use super::look::{Look, USUAL_TONE};
use super::model::{Equations, Pass};
use super::pattern::Pattern;
use super::placement::Placement;
use super::samples::{Reach, Samples};
use super::shade::WIDEST;
use super::step::{Step, limit};
use crate::geometry::camera::Camera;
use crate::image::pyramid::Pyramid;
use crate::simd::Fast;

const MOST_STEPS: usize = 16;
/// A fit has settled when a step moves no corner by more than this: at first in pixels of the
/// frame, and later in those that are fitted. That step is still taken, and leaves a small fraction
/// of itself.
const SETTLED_PX: f64 = 0.12;
/// Nor does that step remove more than this share of the squared residuals.
const MOST_EXPLAINED: f64 = 0.4;
/// A picture counts as sharpened where its edges are sharper than this, and the residuals' RMS is
/// above this share of the contrast.
const SHARPENED_SIGMA_PX: f64 = 0.5;
const HALO: f32 = 0.07;
/// Larger cells are fitted on a halved picture, which is quicker and forgives curled paper.
const LARGEST_CELL_PX: f64 = 14.0;

/// A pattern, where it lies in undistorted pixels, and how it looks.
#[derive(Clone, Copy)]
pub struct Guess {
    pub pattern: Pattern,
    pub placement: Placement,
    pub look: Look,
}

#[derive(Clone, Copy)]
pub struct Fit {
    pub guess: Guess,
    pub agreement: Agreement,
    /// Of the eight terms of `Placement::nudged`.
    pub covariance: SMatrix<f64, 8, 8>,
    curvature: Curvature,
}

impl Guess {
    /// From cells to pixels, at the centre.
    pub fn cell(&self) -> Matrix2<f64> {
        self.placement.shape() / f64::from(self.pattern.half())
    }

    pub fn cell_widths_px(&self) -> [f64; 2] {
        self.placement
            .widths_px()
            .map(|width| width / self.pattern.cells as f64)
    }

    /// The pyramid level on which to fit.
    fn level(&self, pyramid: &Pyramid) -> usize {
        let [a, b] = self.cell_widths_px();
        let sigma_px = self.look.blur(&self.cell()).sigma_px;
        let too_fine = |level: &usize| {
            let pixel = f64::from(1u32 << level);
            ((a * b).sqrt() > LARGEST_CELL_PX * pixel || sigma_px > 2.0 * pixel)
                && a.min(b) > 6.0 * pixel
        };
        (0..pyramid.coarsest()).take_while(too_fine).count()
    }
}

#[derive(Default)]
pub struct Fitter {
    pub lens: Option<Camera>,
    pub inverted: bool,
    samples: Samples,
    equations: Equations,
}

impl Fitter {
    pub fn new(lens: Option<Camera>, inverted: bool) -> Self {
        Self {
            lens,
            inverted,
            ..Self::default()
        }
    }

    pub fn usual_tone(&self) -> f32 {
        if self.inverted {
            -USUAL_TONE
        } else {
            USUAL_TONE
        }
    }

    /// `None` if the fit runs away or does not settle. `resting` is the previous frame's fit of a
    /// marker that has not been moving.
    pub fn fit(
        &mut self,
        pyramid: &mut Pyramid,
        mut guess: Guess,
        resting: Option<&Fit>,
    ) -> Option<Fit> {
        let focal_px = self
            .lens
            .map_or(pyramid.size().into_iter().max()? as f64, |lens| lens.fx);
        let start = guess.placement;
        let mut level = guess.level(pyramid);
        let mut outlier = guess.look.contrast[0];
        let mut curvature = resting.map_or_else(Curvature::default, |fit| fit.curvature);
        // How far the pattern has moved, in pixels, since the samples were taken.
        let mut since_samples = f64::MAX;
        let mut previous: Option<Step> = None;
        for count in 1..=MOST_STEPS {
            // A marker that turns out blurred has no use for its finest pixels.
            if guess.level(pyramid) > level {
                (level, since_samples) = (guess.level(pyramid), f64::MAX);
            }
            let pixel = f64::from(1u32 << level);
            let noise = if count > 2 {
                self.equations.variance.sqrt()
            } else {
                0.0
            };
            if redraw(&mut guess, noise, pixel) {
                since_samples = f64::MAX;
            }
            limit(&mut guess, pixel);
            if since_samples > 1.0 {
                self.samples.select::<Fast>(
                    (pyramid, level),
                    self.lens.as_ref(),
                    &guess.pattern,
                    &guess.placement,
                    reach(&guess, pixel),
                )?;
                since_samples = 0.0;
            }
            let pass = Pass {
                samples: &self.samples,
                pattern: &guess.pattern,
                look: &guess.look,
                to_square: guess.placement.inverse_from(self.samples.origin)?,
                outlier,
                rough: count == 1 && resting.is_none(),
            };
            let partial = pass.is_partial();
            let stale = !curvature.serves(&pass, level);
            if stale {
                curvature = Curvature::start(&pass, level);
            }
            self.equations
                .build::<Fast>(&pass, stale.then_some(&mut curvature));
            let noise = self.equations.variance.sqrt();
            outlier = (3.0 * noise).max(0.08 * guess.look.contrast[0]);

            let usual = (focal_px, self.usual_tone());
            let mut step = Step::solve(&self.equations, &curvature, &guess, usual, pixel)?;
            if let Some(previous) = previous.as_ref().filter(|_| count > 2) {
                step.calm(previous);
            }
            let moved = step.take(&mut guess)? / pixel;
            since_samples += moved;
            curvature.moved_px += moved;
            let contrast = guess.look.contrast[0];
            let strayed = (guess.placement.center() - start.center()).norm()
                > 0.5 * start.side_px()
                || !(0.6..1.6).contains(&(guess.placement.side_px() / start.side_px()));
            let hopeless = noise > 0.25 * contrast
                || guess.look.width.iter().all(|&width| width >= 0.98 * WIDEST);
            if strayed || contrast < 4.0 || (count >= 4 && hopeless) {
                return None;
            }
            // Poor fits creep along shallow valleys, by steps far below their uncertainty.
            let leniency = match count {
                ..=3 => pixel.recip(),
                4..=8 => 1.0,
                _ => 3.0,
            };
            // A flicker moves nothing, yet the residuals from before its step overstate the noise.
            let explains_much =
                count <= 3 && step.explained_share(&self.equations) > MOST_EXPLAINED;
            if !partial && !explains_much && moved < SETTLED_PX * leniency {
                limit(&mut guess, pixel);
                return Some(Fit {
                    guess,
                    agreement: Agreement::of(&guess, &self.equations.residuals),
                    covariance: step.covariance(),
                    curvature,
                });
            }
            previous = Some(step);
        }
        None
    }
}

/// Changes how the blur is drawn where the fit so far asks for it, and returns whether it did.
fn redraw(guess: &mut Guess, noise: f32, pixel: f64) -> bool {
    let mut blur = guess.look.blur(&guess.cell());
    // No lens draws edges this sharp: the camera has added halos, which the model lacks.
    let haloed = noise > HALO * guess.look.contrast[0]
        && blur.sigma_px < SHARPENED_SIGMA_PX * pixel
        && !guess.look.smoothed;
    if haloed {
        blur.sigma_px = blur.sigma_px.hypot(0.6 * pixel);
        guess.look.smoothed = true;
    }
    let changed = haloed || guess.look.instants_for(blur, pixel) != guess.look.instants;
    if changed {
        guess.look.set_blur(blur, &guess.cell(), pixel);
    }
    changed
}

fn reach(guess: &Guess, pixel: f64) -> Reach {
    let (spread, cells) = (guess.look.spread(), guess.cell_widths_px());
    let band =
        [0, 1].map(|axis| (1.6 * spread[(axis, axis)].sqrt() + 0.5 * pixel / cells[axis]) as f32);
    Reach {
        band,
        smoothed: guess.look.smoothed,
        margin: band[0].max(band[1]).min(0.6),
    }
}
