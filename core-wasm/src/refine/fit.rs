//! Fits a known pattern to the pixels by Gauss-Newton steps. `quality` judges the result.

use std::ops::Range;

use nalgebra::{Matrix2, SMatrix, Vector2};

use super::appearance::{Appearance, Blur, USUAL_TONE};
use super::bend::Bend;
use super::equations::{NormalEquations, Pass, Residuals};
use super::hessian::Hessian;
use super::misalignment::Misalignment;
use super::occlusion::Mask;
use super::pattern::Pattern;
use super::placement::Placement;
use super::quality::Quality;
use super::rest::Rest;
use super::samples::{Reach, Samples};
use super::shade::WIDEST;
use super::step::{Step, limit, perspective_weight};
use crate::geometry::camera::Camera;
use crate::image::pyramid::Pyramid;
use crate::refine::rejection::{Rejection, require};

const MOST_STEPS: usize = 16;
/// A fit has settled when a step moves no corner by more than this: at first in pixels of the
/// frame, and later in those that are fitted. That step is still taken, and leaves a small fraction
/// of itself.
const SETTLED_PX: f64 = 0.12;
/// Nor does that step remove more than this share of the squared residuals: the first where blur
/// and contrast mimic each other, so that a step goes only part of the way, and otherwise the second.
const MOST_EXPLAINED: [f64; 2] = [0.15, 0.4];
/// A picture counts as sharpened where its edges are sharper than this, and the residuals' RMS is
/// above this share of the contrast.
const SHARPENED_SIGMA_PX: f64 = 0.5;
const HALO: f32 = 0.07;
/// Larger cells are fitted on a halved picture, which is quicker and forgives curled paper.
const LARGEST_CELL_PX: f64 = 14.0;
/// So are those blurred by more than this, whose finest pixels add nothing,
const LARGEST_SIGMA_PX: f64 = 2.0;
/// provided that half of the narrower side of a cell is still a few pixels.
const SMALLEST_HALVED_CELL_PX: f64 = 6.0;
/// What the three by three mean that undoes sharpening adds to the blur.
const SMOOTHING_SIGMA_PX: f64 = 0.6;
/// The Cauchy loss sets in at this many times the noise,
const CAUCHY_SIGMAS: f32 = 3.0;
/// but not below this share of the contrast, by which the model misses a real edge's profile.
const LEAST_CAUCHY_SCALE: f32 = 0.08;
/// The samples reach this many of the blur's standard deviations from an edge, where its slope is
/// down to a quarter, and half a pixel more.
const BAND_SIGMAS: f64 = 1.6;
/// They reach no further into the margin, in cells, as margins are often cut thin.
const WIDEST_MARGIN: f32 = 0.6;
/// They are chosen again once the pattern has moved this far, and its edges leave the bands.
const RESAMPLE_PX: f64 = 1.0;
/// A fit has left the marker at which it began once its centre has moved this share of a side,
const MOST_STRAY: f64 = 0.5;
/// or its size has changed this much.
const SIZE_CHANGES: Range<f64> = 0.6..1.6;
/// In picture values. A pattern that has faded to less has explained nothing.
const LEAST_CONTRAST: f32 = 4.0;
/// A codec leaves overexposed pixels above this picture value.
const CLIPPED: f32 = 250.0;
/// So many steps bring a true marker close. What has then a residual RMS above `HOPELESS_RMS` of the
/// contrast, or all but the widest blur, is given up.
const EARLY_STEPS: usize = 3;
const HOPELESS_RMS: f32 = 0.25;
const HOPELESS_WIDTH: f32 = 0.98 * WIDEST;
/// Poor fits creep along shallow valleys, by steps far below their uncertainty. After half of the
/// steps, those that are this many times `SETTLED_PX` count as settled.
const CREEPING: f64 = 3.0;
/// Five terms move a corner along each axis, so this puts it in doubt by two thirds of the bend's
/// depth, which is how far the cells lie from their places on average.
const BEND_DOUBT: f32 = 0.3;

/// A pattern, where it lies in undistorted pixels, and how it looks.
#[derive(Clone, Copy)]
pub struct Model {
    pub pattern: Pattern,
    pub placement: Placement,
    pub appearance: Appearance,
    /// `None` for a flat marker.
    pub bend: Option<Bend>,
    /// What is covered.
    pub mask: Mask,
    /// The bits of the code whose cells are dirty or glinting, and are left out too.
    pub smudges: u64,
}

#[derive(Clone, Copy)]
pub struct Fit {
    pub model: Model,
    pub quality: Quality,
    pub misalignment: Misalignment,
    /// Whether its white is beyond the range of picture values, and the picture is overexposed to match.
    pub clipped: bool,
    /// Of the eight terms of `Placement::nudged`.
    pub covariance: SMatrix<f64, 8, 8>,
}

impl Fit {
    /// `Misalignment::shift` in pixels of the frame.
    pub fn shift_px(&self) -> f32 {
        self.misalignment.shift * self.model.cell_px() as f32
    }
}

impl Model {
    /// Flat, and wholly visible.
    pub fn new(pattern: Pattern, placement: Placement, appearance: Appearance) -> Self {
        Self {
            pattern,
            placement,
            appearance,
            bend: None,
            mask: Mask::EMPTY,
            smudges: 0,
        }
    }

    /// In cells.
    pub fn bend_depth(&self) -> f32 {
        self.bend.map_or(0.0, |bend| bend.depth())
    }

    /// The corners of a bent marker are not those of a flat square in any pose. Each term of the
    /// homography is in doubt by a share of the bend.
    pub(super) fn bend_covariance(&self) -> SMatrix<f64, 8, 8> {
        SMatrix::identity()
            * f64::from(BEND_DOUBT * self.bend_depth() / self.pattern.half()).powi(2)
    }

    /// The side of a square of a cell's area.
    pub fn cell_px(&self) -> f64 {
        self.placement.side_px() / self.pattern.cells as f64
    }

    /// Blurred by at least so many cells, which widens a fit's basin of convergence.
    #[must_use]
    pub fn softened(mut self, sigma_cells: f64) -> Self {
        let Blur { sigma_px, smear_px } = self.blur();
        self.set_blur(sigma_px.max(sigma_cells * self.cell_px()), smear_px);
        self
    }

    /// For a fit on the frame's own pixels.
    pub fn set_blur(&mut self, sigma_px: f64, smear_px: Vector2<f64>) {
        let blur = Blur { sigma_px, smear_px };
        self.appearance.set_blur(blur, &self.cell(), 1.0);
    }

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
    pub fn level(&self, pyramid: &Pyramid) -> usize {
        let [a, b] = self.cell_widths_px();
        let sigma_px = self.blur().sigma_px;
        let too_fine = |level: &usize| {
            let pixel = f64::from(1u32 << level);
            ((a * b).sqrt() > LARGEST_CELL_PX * pixel || sigma_px > LARGEST_SIGMA_PX * pixel)
                && a.min(b) > SMALLEST_HALVED_CELL_PX * pixel
        };
        (0..pyramid.coarsest()).take_while(too_fine).count()
    }
}

#[derive(Default)]
pub struct Fitter {
    pub lens: Option<Camera>,
    pub inverted: bool,
    samples: Samples,
    equations: NormalEquations,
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

    fn focal_px(&self, pyramid: &Pyramid) -> f64 {
        let [width, height] = pyramid.size();
        self.lens.map_or(width.max(height) as f64, |lens| lens.fx)
    }

    pub fn fit(&mut self, pyramid: &mut Pyramid, mut model: Model) -> Result<Fit, Rejection> {
        let focal_px = self.focal_px(pyramid);
        let start = model.placement;
        let mut level = model.level(pyramid);
        let mut cauchy_scale = model.appearance.contrast[0];
        let mut kept: Option<Hessian> = None;
        // How far the pattern has moved, in pixels, since the samples were taken.
        let mut since_samples = f64::MAX;
        let mut previous: Option<Step> = None;
        for count in 1..=MOST_STEPS {
            // A marker that turns out blurred has no use for its finest pixels.
            if model.level(pyramid) > level {
                (level, since_samples) = (model.level(pyramid), f64::MAX);
            }
            let pixel = f64::from(1u32 << level);
            let noise = if count > 2 {
                self.equations.variance.sqrt()
            } else {
                0.0
            };
            if redraw(&mut model, noise, pixel) {
                since_samples = f64::MAX;
            }
            limit(&mut model, pixel);
            if since_samples > RESAMPLE_PX {
                let reach = reach(&model, pixel);
                self.samples
                    .select((pyramid, level), self.lens.as_ref(), &model, reach)
                    .ok_or(Rejection::OutsidePicture)?;
                since_samples = 0.0;
            }

            let pass = Pass::new(&self.samples, &model, cauchy_scale, count == 1)
                .ok_or(Rejection::Diverged)?;
            let partial = pass.is_partial();
            let most_explained = MOST_EXPLAINED[usize::from(pass.is_well_posed())];
            kept.take_if(|hessian| !hessian.serves(&pass, level));
            let is_new = kept.is_none();
            let hessian = kept.get_or_insert_with(|| Hessian::start(&pass, level));
            self.equations.build(&pass, is_new.then_some(hessian));
            let noise = self.equations.variance.sqrt();
            cauchy_scale = cauchy_scale_for(noise, &model);

            let usual = (focal_px, self.usual_tone());
            let mut step = Step::solve(&self.equations, hessian, &model, usual, pixel)
                .ok_or(Rejection::Diverged)?;
            if let Some(previous) = previous.as_ref().filter(|_| count > 2) {
                step.damp_oscillation(previous);
            }
            let moved = step.take(&mut model).ok_or(Rejection::Diverged)? / pixel;
            since_samples += moved;
            hessian.moved_px += moved;
            require(!has_strayed(&model, &start), Rejection::Diverged)?;
            let gives_up = count > EARLY_STEPS && is_hopeless(&model.appearance, noise);
            require(!gives_up, Rejection::Residual)?;
            let leniency = if count <= EARLY_STEPS {
                pixel.recip()
            } else if count <= MOST_STEPS / 2 {
                1.0
            } else {
                CREEPING
            };
            // A change of light moves nothing, yet the residuals from before its step overstate the noise.
            let explains_much =
                count < MOST_STEPS && step.explained_share(&self.equations) > most_explained;
            if !partial
                && !explains_much
                && moved < SETTLED_PX * leniency
                && !is_haloed(&model, noise, pixel)
            {
                limit(&mut model, pixel);
                let misalignment =
                    Misalignment::of(&model, &self.equations.residuals, &step.nudge());
                return Ok(Fit {
                    model,
                    quality: Quality::of(&model, &self.equations.residuals),
                    misalignment,
                    clipped: model.appearance.black[0] + model.appearance.contrast[0] > CLIPPED
                        && self.samples.values.iter().any(|v| v.simd_gt(CLIPPED).any()),
                    covariance: step.covariance(misalignment.variance) + model.bend_covariance(),
                });
            }
            previous = Some(step);
        }
        Err(Rejection::Diverged)
    }

    /// Prepares `rest` to follow a marker from its fit to this frame.
    pub fn linearise(&mut self, pyramid: &mut Pyramid, fit: &Fit, rest: &mut Rest) -> Option<()> {
        let (model, level) = (&fit.model, fit.model.level(pyramid));
        let reach = reach(model, f64::from(1u32 << level));
        rest.samples
            .select((pyramid, level), self.lens.as_ref(), model, reach)?;
        let cauchy_scale = cauchy_scale_for(fit.quality.rms * model.appearance.contrast[0], model);
        self.equations
            .build(&Pass::new(&rest.samples, model, cauchy_scale, false)?, None);
        let weight = perspective_weight(&self.equations, model, self.focal_px(pyramid));
        rest.linearise(fit, &self.equations.residuals, cauchy_scale, weight);
        Some(())
    }

    /// Compares every pixel of a marker with the model, whatever its mask.
    pub fn residuals(
        &mut self,
        pyramid: &mut Pyramid,
        model: &Model,
    ) -> Result<&[Residuals], Rejection> {
        let (level, mut model) = (model.level(pyramid), *model);
        (model.mask, model.smudges) = (Mask::EMPTY, 0);
        let reach = Reach {
            band: [0.5; 2],
            margin: WIDEST_MARGIN,
        };
        self.samples
            .select((pyramid, level), self.lens.as_ref(), &model, reach)
            .ok_or(Rejection::OutsidePicture)?;
        let pass = Pass::new(&self.samples, &model, f32::MAX, false).ok_or(Rejection::Diverged)?;
        self.equations.build(&pass, None);
        Ok(&self.equations.residuals)
    }
}

fn cauchy_scale_for(noise: f32, model: &Model) -> f32 {
    (CAUCHY_SIGMAS * noise).max(LEAST_CAUCHY_SCALE * model.appearance.contrast[0])
}

fn has_strayed(model: &Model, start: &Placement) -> bool {
    (model.placement.center() - start.center()).norm() > MOST_STRAY * start.side_px()
        || !SIZE_CHANGES.contains(&(model.placement.side_px() / start.side_px()))
        || model.appearance.contrast[0] < LEAST_CONTRAST
}

fn is_hopeless(appearance: &Appearance, noise: f32) -> bool {
    let [u, v] = appearance.width;
    noise > HOPELESS_RMS * appearance.contrast[0] || (u >= HOPELESS_WIDTH && v >= HOPELESS_WIDTH)
}

/// No lens draws edges this sharp: the camera has added halos, which the model lacks.
fn is_haloed(model: &Model, noise: f32, pixel: f64) -> bool {
    noise > HALO * model.appearance.contrast[0]
        && !model.appearance.smoothed
        && model.blur().sigma_px < SHARPENED_SIGMA_PX * pixel
}

/// Changes how the blur is drawn where the fit so far asks for it, and returns whether it did.
fn redraw(model: &mut Model, noise: f32, pixel: f64) -> bool {
    let mut blur = model.blur();
    let haloed = is_haloed(model, noise, pixel);
    if haloed {
        blur.sigma_px = blur.sigma_px.hypot(SMOOTHING_SIGMA_PX * pixel);
        model.appearance.smoothed = true;
    }
    let changed = haloed || model.appearance.instants_for(blur, pixel) != model.appearance.instants;
    if changed {
        model.appearance.set_blur(blur, &model.cell(), pixel);
    }
    changed
}

fn reach(model: &Model, pixel: f64) -> Reach {
    let (spread, cells) = (model.appearance.spread(), model.cell_widths_px());
    let band = [0, 1]
        .map(|axis| (BAND_SIGMAS * spread[(axis, axis)].sqrt() + 0.5 * pixel / cells[axis]) as f32);
    Reach {
        band,
        margin: band[0].max(band[1]).min(WIDEST_MARGIN),
    }
}
