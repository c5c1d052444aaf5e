//! One Gauss-Newton step of the fit, held back by what is usual wherever the pixels say little.

use nalgebra::{Cholesky, Const, SMatrix};

use super::curvature::Curvature;
use super::fit::Guess;
use super::look::{Look, USUAL_OUTSIDE, WIDTH_PER_SIGMA};
use super::model::{Equations, Matrix, Vector, unknown};
use super::shade::WIDEST;

/// No edge is sharper than a pixel's own width makes it.
const NARROWEST_PX: f64 = 0.85;
/// Codecs spoil whole blocks alike, so pixels say less than their number suggests. In simulated
/// footage this makes the uncertainty too small by up to 1.8 in H.264, and too large by 2.7 in MJPEG.
const PIXELS_PER_FACT: f64 = 8.0;

pub struct Step {
    change: Vector,
    gradient: Vector,
    factors: Cholesky<f64, Const<{ unknown::COUNT }>>,
}

impl Step {
    /// `pixel` is the width of those that are fitted, and `tone` the usual one.
    pub fn solve(
        equations: &Equations,
        curvature: &Curvature,
        guess: &Guess,
        (focal_px, tone): (f64, f32),
        pixel: f64,
    ) -> Option<Self> {
        let look = &guess.look;
        // Eight-bit values are never known better than their rounding.
        let variance = f64::from(equations.variance).max(0.1) * PIXELS_PER_FACT;
        let mut curvature = curvature.matrix() * variance.recip();
        let mut gradient = equations.gradient / variance;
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
        expect(unknown::TONE, f64::from(look.tone - tone), 0.3);
        expect(
            unknown::OUTSIDE,
            f64::from(look.outside - USUAL_OUTSIDE),
            0.5,
        );
        expect(unknown::SMEAR + 2, f64::from(look.smear[2]), 0.15);
        // Blur and smear can nearly stand in for each other, as can a disc's turn and nothing.
        let damping = if look.instants > 1 { 0.01 } else { 0.001 };
        for unknown in 0..unknown::COUNT {
            curvature[(unknown, unknown)] *= 1.0
                + if unknown < unknown::WIDTH {
                    0.0005
                } else {
                    damping
                };
        }
        let mut step = Self::from_sums(&curvature, &gradient)?;
        // A pattern that is well out of place would fade to explain it, so the light waits.
        if step.corner_shift(guess) > 1.0 * pixel {
            for unknown in unknown::SKEW..unknown::COUNT {
                curvature[(unknown, unknown)] *= 4.0;
            }
            step = Self::from_sums(&curvature, &gradient)?;
        }
        // An unknown that is pressed against its limit stays there, or the others would never settle.
        for (unknown, value, [low, high]) in limits(guess, pixel) {
            let (change, slack) = (step.change[unknown], 0.02 * value.abs());
            if (value <= low + slack && change < 0.0) || (value >= high - slack && change > 0.0) {
                curvature[(unknown, unknown)] *= 1e6;
                step = Self::from_sums(&curvature, &gradient)?;
            }
        }
        Some(step)
    }

    fn from_sums(curvature: &Matrix, gradient: &Vector) -> Option<Self> {
        let factors = curvature.cholesky()?;
        Some(Self {
            change: factors.solve(gradient),
            gradient: *gradient,
            factors,
        })
    }

    /// Shortens a step that undoes the one before. Sharpened pictures, which the model fits less
    /// well, would otherwise swing to and fro for good.
    pub fn calm(&mut self, previous: &Self) {
        let undone = -previous.change.dot(&self.gradient) / previous.change.dot(&previous.gradient);
        if undone > 0.2 {
            self.change /= 1.0 + undone.min(2.0);
        }
    }

    /// The share of the squared residuals that the step is expected to remove.
    pub fn explained_share(&self, equations: &Equations) -> f64 {
        self.change.dot(&self.gradient) * PIXELS_PER_FACT / (4 * equations.residuals.len()) as f64
    }

    /// Of the eight terms of `Placement::nudged`.
    pub fn covariance(&self) -> SMatrix<f64, 8, 8> {
        self.factors
            .solve(&SMatrix::<f64, { unknown::COUNT }, 8>::identity())
            .fixed_rows::<8>(0)
            .into()
    }

    /// The most that the step moves a corner, in pixels of the frame.
    fn corner_shift(&self, guess: &Guess) -> f64 {
        let size = self.change.fixed_rows::<8>(0).abs();
        let along = |axis: usize| size[axis] + size[2 + 2 * axis] + size[3 + 2 * axis];
        (along(0).max(along(1)) + size[6] + size[7]) * guess.placement.side_px() / 2.0
    }

    /// Returns about how far the step moved an edge, in pixels of the frame.
    pub fn take(&self, guess: &mut Guess) -> Option<f64> {
        let cell_px = guess.placement.side_px() / guess.pattern.cells as f64;
        let cells = self.corner_shift(guess) / cell_px;
        // The derivatives hold only within a blurred edge.
        let step = self.change
            * (0.8 / cells.max(self.change.fixed_rows::<2>(unknown::SMEAR).amax())).min(1.0);
        guess.placement = guess.placement.nudged(step.as_slice())?;

        let step = step.cast::<f32>();
        let look = &mut guess.look;
        let (mut widened, mut smeared) = (0.0f32, 0.0f32);
        for axis in 0..2 {
            let change = step[unknown::WIDTH + axis].clamp(-0.5, 0.5);
            look.width[axis] *= change.exp();
            widened = widened.max(change.abs());
            smeared = smeared.max(step[unknown::SMEAR + axis].abs());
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
        Some(
            (cells.max(0.15 * f64::from(smeared)) * cell_px).max(f64::from(
                relit.max(widened * if widened > 0.3 { 1.5 } else { 0.3 }),
            )),
        )
    }
}

/// The unknowns that the model can draw only within limits, with their values and those limits.
fn limits(guess: &Guess, pixel: f64) -> [(usize, f32, [f32; 2]); 5] {
    let narrowest = guess
        .cell_widths_px()
        .map(|cell| (NARROWEST_PX * pixel / cell) as f32);
    let look = &guess.look;
    let most_skew = 0.7 * look.width[0] * look.width[1] / WIDTH_PER_SIGMA.powi(2);
    [
        (unknown::WIDTH, look.width[0], [narrowest[0], WIDEST]),
        (unknown::WIDTH + 1, look.width[1], [narrowest[1], WIDEST]),
        (unknown::SKEW, look.skew, [-most_skew, most_skew]),
        (unknown::TONE, look.tone, [-0.8, 0.8]),
        (unknown::OUTSIDE, look.outside, [-0.2, 2.0]),
    ]
}

pub fn limit(guess: &mut Guess, pixel: f64) {
    let [u, v, skew, tone, outside] =
        limits(guess, pixel).map(|(_, value, [low, high])| value.max(low).min(high));
    guess.look = Look {
        width: [u, v],
        skew,
        tone,
        outside,
        ..guess.look
    };
}
