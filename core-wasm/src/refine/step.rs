//! One Gauss-Newton step of the fit, with priors for where the pixels say little, and damping.

use nalgebra::SMatrix;

use super::appearance::{USUAL_OUTSIDE, WIDTH_PER_SIGMA};
use super::bend::MODES;
use super::cholesky::{Cholesky, Triangle};
use super::equations::{NormalEquations, Vector, unknown};
use super::fit::Model;
use super::hessian::Hessian;
use super::shade::WIDEST;

/// No edge is sharper than a pixel's own width makes it.
const NARROWEST_PX: f64 = 0.85;
/// Against the priors, so many pixels count as one independent one, as codecs spoil whole blocks alike.
const PIXELS_PER_FACT: f64 = 8.0;
/// A codec also shifts a whole marker, which leaves no residual. In simulated footage the true
/// variance is about this many times what the misalignment shows.
const UNSEEN_FACTOR: f64 = 2.0;

/// Eight-bit values are never known better than their rounding.
const LEAST_VARIANCE: f64 = 0.1;
/// Marquardt's damping, as a share of the Hessian's diagonal. A disc's turn changes nothing, and
/// blur and smear can nearly stand in for each other.
const PLACEMENT_DAMPING: f64 = 0.0005;
const APPEARANCE_DAMPING: f64 = 0.001;
const SMEARED_DAMPING: f64 = 0.01;
/// A pattern that is more than a pixel out of place would fade to explain it. So the light waits:
/// its diagonal is multiplied by this.
const WAITING: f64 = 4.0;
/// It waits only if the pattern then still moves by this share.
const MOVING_ALONE: f64 = 0.4;
/// An unknown is held at a limit by this many times its own weight.
const HELD: f64 = 1e6;
/// A step oscillates if it undoes more than the first share of the one before. It is shortened in
/// proportion, up to the second.
const OSCILLATION: [f64; 2] = [0.2, 2.0];
/// The Jacobian holds only within a blurred edge, so one step changes no more than this: a corner
/// or the smear in cells, the logarithm of an edge's width, the tone, and the margin in cells.
const LONGEST_STEP_CELLS: f64 = 0.8;
const LONGEST_WIDTH_STEP: f32 = 0.5;
const LONGEST_TONE_STEP: f32 = 0.3;
const LONGEST_MARGIN_STEP: f32 = 0.15;
/// How far a change of smear moves an edge, as a share of itself.
const SHIFT_PER_SMEAR: f64 = 0.15;
/// The same in pixels for the logarithm of a width: below `LARGE_WIDENING`, and above it, where the
/// step was taken too far from the answer to be the last.
const SHIFT_PER_WIDENING: [f32; 2] = [0.3, 1.5];
const LARGE_WIDENING: f32 = 0.3;
/// The skew is drawn to first order, which holds up to this correlation between the axes.
const MOST_CORRELATION: f32 = 0.7;
/// Beyond a gamma of about 4, the tone curve folds back.
const TONES: [f32; 2] = [-0.8, 0.8];
/// What lies outside may be darker than the ink, or brighter than the paper.
const OUTSIDES: [f32; 2] = [-0.2, 2.0];
/// In cells. A thinner margin would merge with the outline, and a wider one is not sampled.
const MARGINS: [f32; 2] = [0.4, 1.5];

/// The priors' standard deviations. Some draw an unknown towards its usual value; the others only
/// keep one step short. They are wide enough to count only where the pixels say nothing.
mod prior {
    /// Of a step, in half sides.
    pub const AFFINE: f64 = 0.2;
    /// A disc in perspective is just another ellipse, so its perspective cannot be seen.
    pub const DISC_PERSPECTIVE: f64 = 1e-5;
    /// Of a step: in the logarithm of a width, and in cells of smear.
    pub const WIDTH: f64 = 0.5;
    pub const SMEAR: f64 = 0.5;
    /// Of a step, as a share of the product of the widths.
    pub const SKEW: f64 = 1.0 / 30.0;
    /// As shares of the contrast: a step of either level, and their slopes across the marker.
    pub const LEVEL: f64 = 0.25;
    pub const BLACK_SLOPE: f64 = 0.05;
    pub const CONTRAST_SLOPE: f64 = 0.1;
    pub const TONE: f64 = 0.3;
    pub const OUTSIDE: f64 = 0.5;
    /// In cells.
    pub const MARGIN: f64 = 0.15;
    /// In radians during the exposure.
    pub const TURN: f64 = 0.15;
    /// In cells.
    pub const BEND: f64 = 0.3;
}

pub struct Step {
    change: Vector,
    gradient: Vector,
    cholesky: Cholesky,
    /// Of a pixel, as the normal equations were weighted.
    variance: f64,
}

impl Step {
    /// `pixel` is the width of those that are fitted, and `usual` as for `add_priors`.
    pub fn solve(
        equations: &NormalEquations,
        hessian: &Hessian,
        model: &Model,
        usual: (f64, f32),
        pixel: f64,
    ) -> Option<Self> {
        let appearance = &model.appearance;
        let variance = pixel_variance(equations);
        let (size, mut hessian) = (hessian.unknowns, hessian.triangle(variance.recip()));
        let mut gradient = equations.gradient / variance;
        add_priors(&mut hessian, &mut gradient, model, usual);
        let damping = if appearance.instants > 1 {
            SMEARED_DAMPING
        } else {
            APPEARANCE_DAMPING
        };
        for (unknown, row) in hessian.iter_mut().enumerate() {
            row[unknown] *= match unknown {
                unknown::WIDTH..unknown::BEND => 1.0 + damping,
                _ => 1.0 + PLACEMENT_DAMPING,
            };
        }
        let solve = |hessian: &Triangle, pulls: &Vector| {
            let cholesky = Cholesky::new(hessian, size)?;
            Some(Self {
                change: cholesky.solve(pulls),
                gradient,
                cholesky,
                variance,
            })
        };
        let mut step = solve(&hessian, &gradient)?;

        if step.corner_shift(model) > pixel {
            let mut waiting = hessian;
            (unknown::SKEW..unknown::BEND).for_each(|i| waiting[i][i] *= WAITING);
            // A blurred pattern may have to move only because its light does, and would wait for good.
            let alone = solve(&waiting, &gradient)?;
            if alone.corner_shift(model) > MOVING_ALONE * step.corner_shift(model) {
                (hessian, step) = (waiting, alone);
            }
        }
        // An unknown that would pass its limit is held at it, and the others are solved for that.
        // Cutting its step short afterwards would leave theirs too long.
        let mut pulls = gradient;
        let mut free = limits(model, pixel).map(|limit| Some((limit.0, allowed_change(limit))));
        loop {
            let passes = |&mut (unknown, [low, high]): &mut (usize, [f64; 2])| {
                !(low..=high).contains(&step.change[unknown]) && unknown < size
            };
            let Some((unknown, [low, high])) =
                free.iter_mut().find_map(|limit| limit.take_if(passes))
            else {
                break;
            };
            let weight = HELD * hessian[unknown][unknown];
            hessian[unknown][unknown] += weight;
            let change = step.change[unknown].max(low).min(high);
            pulls[unknown] += weight * change;
            step = solve(&hessian, &pulls)?;
        }
        Some(step)
    }

    /// Shortens a step that undoes the one before. Sharpened pictures, which the model fits less
    /// well, would otherwise swing to and fro for good.
    pub fn damp_oscillation(&mut self, previous: &Self) {
        let undone = -previous.change.dot(&self.gradient) / previous.change.dot(&previous.gradient);
        if undone > OSCILLATION[0] {
            self.change /= 1.0 + undone.min(OSCILLATION[1]);
        }
    }

    /// The share of the squared residuals that the step is expected to remove.
    pub fn explained_share(&self, equations: &NormalEquations) -> f64 {
        self.change.dot(&self.gradient) * PIXELS_PER_FACT / (4 * equations.groups) as f64
    }

    /// Of the eight terms of `Placement::nudged`, given `Misalignment::variance`.
    pub fn covariance(&self, variance: f32) -> SMatrix<f64, 8, 8> {
        self.cholesky.leading_inverse()
            * (UNSEEN_FACTOR * f64::from(variance).max(LEAST_VARIANCE) / self.variance)
    }

    /// Its eight terms of `Placement::nudged`.
    pub fn nudge(&self) -> [f32; 8] {
        std::array::from_fn(|i| self.change[i] as f32)
    }

    /// The most that the step moves a corner, in pixels of the frame.
    fn corner_shift(&self, model: &Model) -> f64 {
        let size = self.change.fixed_rows::<8>(0).abs();
        let along = |axis: usize| size[axis] + size[2 + 2 * axis] + size[3 + 2 * axis];
        (along(0).max(along(1)) + size[6] + size[7]) * model.placement.side_px() / 2.0
    }

    /// Returns about how far the step moved an edge, in pixels of the frame.
    pub fn take(&self, model: &mut Model) -> Option<f64> {
        let (change, cell_px) = (&self.change, model.cell_px());
        let bending = change.fixed_rows::<{ 2 * MODES }>(unknown::BEND).amax();
        let cells = (self.corner_shift(model) / cell_px).max(bending);
        let longest = cells.max(change.fixed_rows::<2>(unknown::SMEAR).amax());
        let step = change * (LONGEST_STEP_CELLS / longest).min(1.0);
        model.placement = model.placement.nudged(step.as_slice())?;

        let step = step.cast::<f32>();
        if let Some(bend) = &mut model.bend {
            for (unknown, amplitude) in (unknown::BEND..).zip(bend.0.as_flattened_mut()) {
                *amplitude += step[unknown];
            }
        }
        let appearance = &mut model.appearance;
        let (mut widened, mut smeared) = (0.0f32, 0.0f32);
        for axis in 0..2 {
            let change = step[unknown::WIDTH + axis].clamp(-LONGEST_WIDTH_STEP, LONGEST_WIDTH_STEP);
            appearance.width[axis] *= change.exp();
            widened = widened.max(change.abs());
            smeared = smeared.max(step[unknown::SMEAR + axis].abs());
        }
        for i in 0..3 {
            appearance.black[i] += step[unknown::BLACK + i];
            appearance.contrast[i] += step[unknown::CONTRAST + i];
            appearance.smear[i] += step[unknown::SMEAR + i];
        }
        appearance.skew += step[unknown::SKEW];
        appearance.tone += step[unknown::TONE].clamp(-LONGEST_TONE_STEP, LONGEST_TONE_STEP);
        appearance.outside += step[unknown::OUTSIDE];
        appearance.margin += step[unknown::MARGIN];
        let relit = (step[unknown::CONTRAST] / appearance.contrast[0]).abs();
        let of_motion = cells.max(SHIFT_PER_SMEAR * f64::from(smeared)) * cell_px;
        let of_blur = widened * SHIFT_PER_WIDENING[usize::from(widened > LARGE_WIDENING)];
        Some(of_motion.max(relit.max(of_blur).into()))
    }
}

/// `tone` is the usual one.
fn add_priors(
    hessian: &mut Triangle,
    gradient: &mut Vector,
    model: &Model,
    (focal_px, tone): (f64, f32),
) {
    use unknown::{BEND, BLACK, CONTRAST, MARGIN, OUTSIDE, PERSPECTIVE, SKEW, SMEAR, TONE, WIDTH};
    let mut expect = |unknown: usize, off: f64, spread: f64| {
        hessian[unknown][unknown] += spread.powi(-2);
        gradient[unknown] -= off * spread.powi(-2);
    };
    let (appearance, perspective) = (&model.appearance, model.placement.perspective());
    let [black, contrast] = [appearance.black, appearance.contrast].map(|all| all.map(f64::from));
    let (level, lean) = (contrast[0], perspective_prior(model, focal_px));
    for axis in 0..2 {
        expect(PERSPECTIVE + axis, perspective[axis], lean);
        expect(WIDTH + axis, 0.0, prior::WIDTH);
        expect(SMEAR + axis, 0.0, prior::SMEAR);
    }
    for i in 1..3 {
        expect(BLACK + i, black[i], prior::BLACK_SLOPE * level);
        expect(CONTRAST + i, contrast[i], prior::CONTRAST_SLOPE * level);
    }
    for term in 0..PERSPECTIVE {
        expect(term, 0.0, prior::AFFINE);
    }
    let widths = f64::from(appearance.width[0] * appearance.width[1]);
    expect(SKEW, 0.0, widths * prior::SKEW);
    expect(BLACK, 0.0, prior::LEVEL * level);
    expect(CONTRAST, 0.0, prior::LEVEL * level);
    for (unknown, off, spread) in [
        (TONE, appearance.tone - tone, prior::TONE),
        (OUTSIDE, appearance.outside - USUAL_OUTSIDE, prior::OUTSIDE),
        (MARGIN, appearance.margin - 1.0, prior::MARGIN),
        (SMEAR + 2, appearance.smear[2], prior::TURN),
    ] {
        expect(unknown, off.into(), spread);
    }
    let amplitudes = model.bend.iter().flat_map(|bend| bend.0.as_flattened());
    for (unknown, &amplitude) in (BEND..).zip(amplitudes) {
        expect(unknown, amplitude.into(), prior::BEND);
    }
}

/// The perspective terms that a marker has when seen edge on.
fn perspective_prior(model: &Model, focal_px: f64) -> f64 {
    if model.pattern.round {
        prior::DISC_PERSPECTIVE
    } else {
        0.5 * model.placement.side_px() / focal_px
    }
}

/// That prior's weight, where a pixel's is 1.
pub fn perspective_weight(equations: &NormalEquations, model: &Model, focal_px: f64) -> f64 {
    pixel_variance(equations) / perspective_prior(model, focal_px).powi(2)
}

fn pixel_variance(equations: &NormalEquations) -> f64 {
    f64::from(equations.variance).max(LEAST_VARIANCE) * PIXELS_PER_FACT
}

/// The unknowns that the model can draw only within limits, with their values and those limits.
fn limits(model: &Model, pixel: f64) -> [(usize, f32, [f32; 2]); 6] {
    let narrowest = model
        .cell_widths_px()
        .map(|cell| (NARROWEST_PX * pixel / cell) as f32);
    let appearance = &model.appearance;
    let [u, v] = appearance.width;
    let most_skew = MOST_CORRELATION * u * v / WIDTH_PER_SIGMA.powi(2);
    [
        (unknown::WIDTH, u, [narrowest[0], WIDEST]),
        (unknown::WIDTH + 1, v, [narrowest[1], WIDEST]),
        (unknown::SKEW, appearance.skew, [-most_skew, most_skew]),
        (unknown::TONE, appearance.tone, TONES),
        (unknown::OUTSIDE, appearance.outside, OUTSIDES),
        (unknown::MARGIN, appearance.margin, MARGINS),
    ]
}

/// How far one step may change such an unknown, either way.
fn allowed_change((unknown, value, limits): (usize, f32, [f32; 2])) -> [f64; 2] {
    limits
        .map(|limit| match unknown {
            unknown::WIDTH..unknown::SKEW => (limit / value).ln(),
            unknown::MARGIN => (limit - value).clamp(-LONGEST_MARGIN_STEP, LONGEST_MARGIN_STEP),
            _ => limit - value,
        })
        .map(f64::from)
}

pub fn limit(model: &mut Model, pixel: f64) {
    let limited = limits(model, pixel).map(|(_, value, [low, high])| value.max(low).min(high));
    let a = &mut model.appearance;
    [a.width[0], a.width[1], a.skew, a.tone, a.outside, a.margin] = limited;
}
