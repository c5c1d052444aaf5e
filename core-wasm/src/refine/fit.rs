//! Fits a known pattern to the pixels by Gauss-Newton steps. `agreement` judges the result.

use nalgebra::{Cholesky, Const, Matrix2, SMatrix};

use super::agreement::Agreement;
use super::look::{Look, USUAL_OUTSIDE, USUAL_TONE, WIDTH_PER_SIGMA};
use super::model::{Equations, Pass, Vector, unknown};
use super::pattern::Pattern;
use super::placement::Placement;
use super::samples::{Reach, Samples};
use super::shade::WIDEST;
use crate::geometry::lens::Lens;
use crate::pyramid::Pyramid;
use crate::simd::Fast;

const MOST_STEPS: usize = 16;
/// A fit has settled when a step moves no corner by more than this, in the pixels that are fitted.
const SETTLED_PX: f64 = 0.06;
/// Larger cells are fitted on a halved picture, which is quicker and forgives curled paper.
const LARGEST_CELL_PX: f64 = 14.0;
/// No edge is sharper than a pixel's own width makes it.
const NARROWEST_PX: f64 = 0.85;
/// Neighbouring residuals are alike (codecs, a lens's true blur), so they say less than their
/// number suggests. Checked against the errors in simulated footage.
const PIXELS_PER_FACT: f64 = 2.5;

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
}

impl Guess {
    /// From cells to pixels, at the centre.
    pub fn cell(&self) -> Matrix2<f64> {
        self.placement.shape() / f64::from(self.pattern.half())
    }

    fn cell_widths_px(&self) -> [f64; 2] {
        self.placement
            .widths_px()
            .map(|width| width / self.pattern.cells as f64)
    }

    /// The pyramid level on which to fit.
    pub fn level(&self, pyramid: &Pyramid) -> usize {
        let [a, b] = self.cell_widths_px();
        let sigma_px = self.look.blur(&self.cell()).sigma_px;
        let too_fine = |level: &usize| {
            let pixel = f64::from(1u32 << level);
            ((a * b).sqrt() > LARGEST_CELL_PX * pixel || sigma_px > 2.5 * pixel)
                && a.min(b) > 6.0 * pixel
        };
        (0..pyramid.coarsest()).take_while(too_fine).count()
    }
}

#[derive(Default)]
pub struct Fitter {
    pub lens: Option<Lens>,
    pub inverted: bool,
    samples: Samples,
    equations: Equations,
}

impl Fitter {
    pub fn new(lens: Option<Lens>, inverted: bool) -> Self {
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

    /// `None` if the fit runs away or does not settle.
    pub fn fit(&mut self, pyramid: &mut Pyramid, mut guess: Guess) -> Option<Fit> {
        let level = guess.level(pyramid);
        let pixel = f64::from(1u32 << level);
        let focal_px = self
            .lens
            .map_or(pyramid.size().into_iter().max()? as f64, |lens| lens.fx);
        let start = guess.placement;
        let mut outlier = guess.look.contrast[0];
        // How far the pattern has moved, in pixels, since the samples and the curvature were taken.
        let (mut since_samples, mut since_curvature) = (f64::MAX, f64::MAX);
        for count in 1..=MOST_STEPS {
            let blur = guess.look.blur(&guess.cell());
            if guess.look.instants_for(blur, pixel) != guess.look.instants {
                guess.look.set_blur(blur, &guess.cell(), pixel);
                since_samples = f64::MAX;
            }
            limit(&mut guess, pixel);
            if since_samples > 1.0 {
                let picture = (pyramid.level(level), level);
                let reach = reach(&guess, pixel);
                self.samples.select::<Fast>(
                    picture,
                    self.lens.as_ref(),
                    &guess.pattern,
                    &guess.placement,
                    reach,
                )?;
                (since_samples, since_curvature) = (0.0, f64::MAX);
            }
            let to_square = guess.placement.inverse_from(self.samples.origin)?;
            let pass = Pass {
                samples: &self.samples,
                pattern: &guess.pattern,
                look: &guess.look,
                to_square,
                outlier,
            };
            let fresh = since_curvature > 0.25;
            self.equations.build::<Fast>(&pass, fresh);
            let noise = self.equations.variance.sqrt();
            outlier = (3.0 * noise).max(0.08 * guess.look.contrast[0]);

            let (step, factors) = self.solve(&guess, focal_px)?;
            let moved = take_step(&mut guess, step)? / pixel;
            since_samples += moved;
            since_curvature = if fresh {
                moved
            } else {
                since_curvature + moved
            };
            let contrast = guess.look.contrast[0];
            let strayed = (guess.placement.center() - start.center()).norm()
                > 0.5 * start.side_px()
                || !(0.6..1.6).contains(&(guess.placement.side_px() / start.side_px()));
            if strayed || contrast < 4.0 || (count >= 4 && noise > 0.25 * contrast) {
                return None;
            }
            // Poor fits creep along shallow valleys, by steps far below their uncertainty.
            if moved < SETTLED_PX * if count > MOST_STEPS / 2 { 3.0 } else { 1.0 } {
                limit(&mut guess, pixel);
                let covariance = factors.solve(&SMatrix::<f64, { unknown::COUNT }, 8>::identity());
                let agreement = Agreement::of(&guess, &self.equations.residuals);
                return Some(Fit {
                    guess,
                    agreement,
                    covariance: covariance.fixed_rows::<8>(0).into(),
                });
            }
        }
        None
    }

    /// The Gauss-Newton step, held back by what is usual where the pixels say little.
    fn solve(
        &self,
        guess: &Guess,
        focal_px: f64,
    ) -> Option<(Vector, Cholesky<f64, Const<{ unknown::COUNT }>>)> {
        let look = &guess.look;
        // Eight-bit values are never known better than their rounding.
        let variance = f64::from(self.equations.variance).max(0.1) * PIXELS_PER_FACT;
        let mut curvature = self.equations.curvature / variance;
        let mut gradient = self.equations.gradient / variance;
        let mut expect = |unknown: usize, off: f64, spread: f64| {
            curvature[(unknown, unknown)] += spread.powi(-2);
            gradient[unknown] -= off * spread.powi(-2);
        };
        let contrast = f64::from(look.contrast[0]);
        // A disc in perspective is just another ellipse, so its perspective cannot be seen.
        let lean = if guess.pattern.round {
            1e-5
        } else {
            0.5 * guess.placement.side_px() / focal_px
        };
        for axis in 0..2 {
            expect(
                unknown::PERSPECTIVE + axis,
                guess.placement.perspective()[axis],
                lean,
            );
            expect(unknown::WIDTH + axis, 0.0, 0.5);
            expect(
                unknown::BLACK + 1 + axis,
                f64::from(look.black[1 + axis]),
                0.05 * contrast,
            );
            expect(
                unknown::CONTRAST + 1 + axis,
                f64::from(look.contrast[1 + axis]),
                0.1 * contrast,
            );
            expect(unknown::SMEAR + axis, 0.0, 0.5);
        }
        for term in 0..unknown::PERSPECTIVE {
            expect(term, 0.0, 0.2);
        }
        expect(
            unknown::SKEW,
            0.0,
            f64::from(look.width[0] * look.width[1]) / 30.0,
        );
        expect(unknown::BLACK, 0.0, contrast / 4.0);
        expect(unknown::CONTRAST, 0.0, contrast / 4.0);
        expect(unknown::TONE, f64::from(look.tone - self.usual_tone()), 0.3);
        expect(
            unknown::OUTSIDE,
            f64::from(look.outside - USUAL_OUTSIDE),
            0.5,
        );
        expect(unknown::SMEAR + 2, f64::from(look.smear[2]), 0.15);
        let factors = curvature.cholesky()?;
        Some((factors.solve(&gradient), factors))
    }
}

/// Returns about how far the step moved an edge, in pixels of the frame.
fn take_step(guess: &mut Guess, mut step: Vector) -> Option<f64> {
    let half = f64::from(guess.pattern.half());
    let corner =
        |axis: usize| step[axis].abs() + step[2 + 2 * axis].abs() + step[3 + 2 * axis].abs();
    let cells = half * (corner(0).max(corner(1)) + step[6].abs() + step[7].abs());
    // The derivatives hold only within a blurred edge.
    step *= (0.8 / cells).min(1.0);
    guess.placement = guess.placement.nudged(step.as_slice())?;

    let step = step.cast::<f32>();
    let look = &mut guess.look;
    let mut blurred: f32 = 0.0;
    for axis in 0..2 {
        let change = look.width[axis] * (step[unknown::WIDTH + axis].clamp(-0.5, 0.5).exp() - 1.0);
        look.width[axis] += change;
        blurred = blurred
            .max(change.abs())
            .max(step[unknown::SMEAR + axis].abs());
    }
    for i in 0..3 {
        look.black[i] += step[unknown::BLACK + i];
        look.contrast[i] += step[unknown::CONTRAST + i];
        look.smear[i] += step[unknown::SMEAR + i];
    }
    look.skew += step[unknown::SKEW];
    look.tone += step[unknown::TONE].clamp(-0.3, 0.3);
    look.outside += step[unknown::OUTSIDE];
    let relit = (step[unknown::CONTRAST] / look.contrast[0]).abs();
    let cell_px = guess.placement.side_px() / (2.0 * half);
    Some((cells.max(0.15 * f64::from(blurred)) * cell_px).max(f64::from(relit)))
}

/// Keeps the look within what the model can draw.
fn limit(guess: &mut Guess, pixel: f64) {
    let narrowest = guess
        .cell_widths_px()
        .map(|cell| (NARROWEST_PX * pixel / cell) as f32);
    let look = &mut guess.look;
    look.width = [0, 1].map(|axis| look.width[axis].max(narrowest[axis]).min(WIDEST));
    let most_skew = 0.7 * look.width[0] * look.width[1] / WIDTH_PER_SIGMA.powi(2);
    look.skew = look.skew.max(-most_skew).min(most_skew);
    look.tone = look.tone.clamp(-0.8, 0.8);
    look.outside = look.outside.clamp(-0.2, 2.0);
}

fn reach(guess: &Guess, pixel: f64) -> Reach {
    let (spread, cells) = (guess.look.spread(), guess.cell_widths_px());
    let band =
        [0, 1].map(|axis| (1.6 * spread[(axis, axis)].sqrt() + 0.5 * pixel / cells[axis]) as f32);
    Reach {
        band,
        margin: band[0].max(band[1]).min(0.6),
    }
}
