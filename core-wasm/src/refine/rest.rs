//! Locates a marker at rest for a fraction of a fit's cost.
//!
//! The fit is linearised once. Each later frame is then one Gauss-Newton step on the difference
//! between its pixels and those of that frame, with no pattern to draw. Any difference but noise, a
//! slight shift and a change of light sends the marker back to the whole fit.

use std::array::from_fn;

use nalgebra::{SMatrix, SVector};

use super::equations::Residuals;
use super::fit::Fit;
use super::samples::Samples;
use crate::image::pyramid::Pyramid;
use crate::simd::{Lanes, LanesExt};

/// The terms of `Placement::nudged`, then the light's offset and gain.
const UNKNOWNS: usize = 10;
/// The step is true to a twentieth of itself, so up to this length, in the pixels that are fitted,
/// it is off by less than any marker's noise.
const LONGEST_STEP_PX: f64 = 0.1;
/// The Jacobian and the covariance are kept, which holds while the contrast changes by less than this share.
const MOST_GAIN: f64 = 0.03;
/// Two frames' noise has twice the variance of one's. The third allows for chance.
const MOST_VARIANCES: f64 = 3.0;
/// A cover on a few pixels shows as a difference of this many times the RMS,
const OUTLIER_SIGMAS: f32 = 6.0;
/// and of more than this share of the contrast, up to which a codec retouches single pixels.
const CODEC_DIFFERENCE: f32 = 0.12;

/// Four samples of the frame at which the fit was linearised.
#[derive(Clone, Copy)]
struct Group {
    /// In the marker's square.
    place: [Lanes; 2],
    /// The model's derivative by a shift of that square, times `root_weight`.
    by_shift: [Lanes; 2],
    root_weight: Lanes,
    value: Lanes,
}

impl Group {
    #[inline]
    fn weighted_jacobian(&self) -> [Lanes; UNKNOWNS] {
        let ([p, q], [by_p, by_q]) = (self.place, self.by_shift);
        let inward = Lanes::splat(0.0) - (by_p * p + by_q * q);
        let light = self.root_weight;
        [
            by_p,
            by_q,
            by_p * p,
            by_p * q,
            by_q * p,
            by_q * q,
            inward * p,
            inward * q,
            light,
            light * self.value,
        ]
    }
}

/// A linearised fit. It keeps its buffers from one marker to the next.
#[derive(Default)]
pub struct Rest {
    pub(super) samples: Samples,
    groups: Vec<Group>,
    fit: Option<Fit>,
    /// Of the weighted residuals.
    variance: f64,
    inverse_hessian: SMatrix<f64, UNKNOWNS, UNKNOWNS>,
}

impl Rest {
    /// `residuals` are those of `fit` at `samples`. `perspective_weight` is that prior's, against a pixel's.
    pub(super) fn linearise(
        &mut self,
        fit: &Fit,
        residuals: &[Residuals],
        cauchy_scale: f32,
        perspective_weight: f64,
    ) {
        let (c, half) = (Lanes::splat, fit.model.pattern.half());
        let mut squares = c(0.0);
        self.groups.clear();
        self.groups.reserve(residuals.len());
        for (group, &value) in residuals.iter().zip(&self.samples.values) {
            let residual = group.residual;
            let weight = c(1.0) / (c(1.0) + residual * residual * c(cauchy_scale.powi(-2)));
            squares += weight * residual * residual;
            let root_weight = weight.sqrt();
            self.groups.push(Group {
                place: group.place.map(|t| t * c(half.recip())),
                by_shift: group.slope.map(|slope| slope * root_weight * c(-half)),
                root_weight,
                value,
            });
        }
        self.variance = f64::from(squares.sum()) / (4 * self.groups.len()) as f64;
        let mut hessian = SMatrix::<f64, UNKNOWNS, UNKNOWNS>::zeros();
        for i in 0..UNKNOWNS {
            hessian.set_column(i, &self.project(|_, row| row[i]));
        }
        for term in [6, 7] {
            hessian[(term, term)] += perspective_weight;
        }
        self.fit = hessian.cholesky().map(|cholesky| {
            self.inverse_hessian = cholesky.inverse();
            *fit
        });
    }

    /// The transposed Jacobian times what `values` gives for each group's number and Jacobian.
    #[inline]
    fn project(
        &self,
        mut values: impl FnMut(usize, &[Lanes; UNKNOWNS]) -> Lanes,
    ) -> SVector<f64, UNKNOWNS> {
        let mut sums = [Lanes::splat(0.0); UNKNOWNS];
        for (index, group) in self.groups.iter().enumerate() {
            let row = group.weighted_jacobian();
            let value = values(index, &row);
            sums = from_fn(|i| sums[i] + row[i] * value);
        }
        sums.map(|sum| f64::from(sum.sum())).into()
    }

    /// The fit to this frame, if the marker is still at rest.
    pub fn update(&mut self, pyramid: &mut Pyramid) -> Option<Fit> {
        let mut fit = self.fit?;
        self.samples.read(pyramid);
        let (mut squares, mut largest) = (Lanes::splat(0.0), Lanes::splat(0.0));
        let gradient = self.project(|index, _| {
            let group = &self.groups[index];
            let difference = self.samples.values[index] - group.value;
            let weighted = difference * group.root_weight;
            squares += weighted * weighted;
            largest = largest.fast_max(difference.abs());
            weighted
        });
        let step = self.inverse_hessian * gradient;
        let (count, squares) = ((4 * self.groups.len()) as f64, f64::from(squares.sum()));
        let (before, gain) = (fit.model.placement, step[UNKNOWNS - 1]);
        fit.model.placement = before.nudged(step.as_slice())?;
        let appearance = &mut fit.model.appearance;
        let most_difference = (OUTLIER_SIGMAS * (squares / count).sqrt() as f32)
            .max(CODEC_DIFFERENCE * appearance.contrast[0]);
        appearance.contrast[0] *= 1.0 + gain as f32;
        appearance.black[0] += appearance.black[0] * gain as f32 + step[UNKNOWNS - 2] as f32;
        let at_rest = fit.model.placement.distance_px(&before)
            < LONGEST_STEP_PX * self.samples.pixel()
            && gain.abs() < MOST_GAIN
            && (squares - step.dot(&gradient)) / count <= MOST_VARIANCES * self.variance
            && largest.below(Lanes::splat(most_difference)) == 0b1111;
        at_rest.then_some(fit)
    }
}
