//! One frame under the learnt model: its misfit, and each chain's estimate.

use nalgebra::{Vector2, Vector3};

use super::Adjustment;
use super::uncertainty::Solved;
use crate::geometry::homography::Homography;
use crate::geometry::pose::Pose;
use crate::measure::budget::Cause;
use crate::measure::estimate::{ChainPose, Estimate};
use crate::measure::model::State;
use crate::measure::model::links::STRETCHED_SIGMAS;
use crate::measure::model::mark::{Instant, POINTS};
use crate::measure::model::mirror::AXIS_SIGMA;
use crate::measure::model::reproject::plane_of;
use crate::measure::plane::UNSCALED_UNIT;
use crate::measure::reading::Gap;
use crate::measure::rig::Motion;

/// Residuals up to this many times the fits' stated noise are noise; beyond, the model is at fault.
pub const MOST_NOISE: f64 = 2.0;
/// One frame's few residuals reach this many times their usual mean square by chance.
const CHANCE: f64 = 3.0;
/// A frame this many times worse than the usual mean square is not of the rig that was learnt.
const CONTRADICTION: f64 = 16.0;
/// It is left out if that could cost more than this, in radians: half a degree.
const MOST_MISFIT: f64 = 0.009;
/// The printed reference's side. It makes a plane of unknown scale about as large as the picture.
const USUAL_REFERENCE_MM: f64 = 182.0;

/// The residuals of some marks, in units of the fits' stated noise.
#[derive(Clone, Copy, Default)]
pub struct Residuals {
    pub chi_square: f64,
    pub redundancy: f64,
    /// The sum, weighted by the redundancy, of the variances of the marks' shapes.
    pub shape_variance: f64,
}

impl Residuals {
    fn mean_square(&self) -> f64 {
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

pub struct Measured {
    pub state: State,
    /// For each chain that is whole.
    pub chains: Vec<Option<Result<Estimate, Gap>>>,
    /// The residuals' mean square over the usual one.
    pub surprise: f64,
}

impl Adjustment {
    pub fn misfit(&self, instant: &Instant, state: &State) -> Option<Misfit> {
        let mut misfit = Misfit {
            of_chains: vec![Residuals::default(); self.layout.chains.len()],
            of_reference: Residuals::default(),
        };
        self.held(&[]).visit(
            (instant, &self.parameters, state),
            None,
            |_, mark, residuals, _| {
                let chain = self.layout.markers[mark.marker].chain;
                let (part, redundancy) = (
                    chain.map_or(&mut misfit.of_reference, |i| &mut misfit.of_chains[i]),
                    self.redundancy(mark, instant.len()),
                );
                part.chi_square += (mark.whitening * residuals).norm_squared();
                part.redundancy += redundancy;
                part.shape_variance += redundancy * mark.outline.shape_sigma().powi(2);
            },
        )?;
        for &(index, sigma) in &self.steady_links {
            let link = &self.layout.links[index];
            if let Some(pose) = state.chain_pose(&self.layout, link.chain) {
                let sigmas = link.strain(&pose, &self.parameters.values).abs() / sigma;
                let part = &mut misfit.of_chains[link.chain];
                part.shape_variance *= 1.0 + part.redundancy.recip();
                part.chi_square += (sigmas.min(STRETCHED_SIGMAS) * self.noise).powi(2);
                part.redundancy += 1.0;
            }
        }
        Some(misfit)
    }

    /// `None` if the frame cannot be solved. In space, `earlier` is the last frame's state.
    pub fn measure(&self, instant: &Instant, earlier: Option<&State>) -> Option<Measured> {
        let state = self.solve_frame(instant, earlier)?;
        let (frame, misfit) = (self.solved(instant, &state)?, self.misfit(instant, &state)?);
        let usual = self.noise.powi(2);
        let estimate = |chain: usize| {
            let parts = [misfit.of_chains[chain], misfit.of_reference];
            let deformation =
                parts.map(|part| part.deformation(usual.max(part.mean_square() / CHANCE)));
            let contradicts = parts
                .iter()
                .any(|part| part.mean_square() > CONTRADICTION * usual.max(1.0));
            let estimate = self.estimate(&frame, chain, deformation[0].max(deformation[1]))?;
            let is_wrong = contradicts && estimate.budget?.of(Cause::Misfit) > MOST_MISFIT.powi(2);
            Some(if self.excess_rises[chain] > AXIS_SIGMA {
                Err(Gap::Depths)
            } else if is_wrong {
                Err(Gap::Misfit)
            } else {
                Ok(estimate)
            })
        };
        let worst = misfit
            .of_chains
            .iter()
            .chain([&misfit.of_reference])
            .map(Residuals::mean_square)
            .fold(0.0, f64::max);
        Some(Measured {
            chains: (0..self.layout.chains.len()).map(estimate).collect(),
            surprise: worst / usual.max(1.0),
            state,
        })
    }

    /// `deformation` is the square of what the model leaves unexplained of the markers' shapes.
    fn estimate(&self, frame: &Solved, chain: usize, deformation: f64) -> Option<Estimate> {
        let Solved { instant, state, .. } = *frame;
        let pose = state.chain_pose(&self.layout, chain)?;
        let (sigma, budget) = self.bend_budget(frame, chain, &pose, deformation)?;
        let [twist_uncertainty, direction_uncertainty] = [ChainPose::twist, ChainPose::direction]
            .map(|angle| self.uncertainty_of(frame, chain, &pose, angle));
        let base = self.layout.chains[chain].markers.start;
        let cameras = frame.marks().filter(|mark| mark.marker == base).count();
        let (chain, to_plane, unit_mm, is_placed) =
            self.as_reported((instant, state), chain, pose)?;
        Some(Estimate {
            chain,
            to_plane,
            unit_mm,
            is_placed,
            sigma,
            budget: Some(budget),
            twist_uncertainty,
            direction_uncertainty,
            cameras,
        })
    }

    /// The poses counted from the reference's first corner, in mm if its size is known; the
    /// homography to their plane; their unit; and whether that corner is known.
    fn as_reported(
        &self,
        (instant, state): (&Instant, &State),
        chain: usize,
        mut pose: ChainPose,
    ) -> Option<(ChainPose, Option<Homography>, Option<f64>, bool)> {
        let (layout, values, rig) = (
            &self.layout,
            &self.parameters.values,
            &self.layout.setup.rig,
        );
        let shot = &instant[0].shot;
        let reference = layout.reference.as_ref();
        let is_scaled = reference.is_some() && rig.unit_mm().is_some() && shot.is_scaled;
        let unit = if is_scaled {
            1.0
        } else {
            UNSCALED_UNIT / reference.map_or(USUAL_REFERENCE_MM, |reference| reference.unit_mm)
        };
        let corner = reference.map_or(Vector2::zeros(), |reference| {
            reference.middle * reference.unit_mm
        });
        let reported =
            |point: Vector3<f64>| (point + layout.chains[chain].pivot + corner.push(0.0)) * unit;

        // The homography that agrees with the model at the corners of a square round the chain.
        let projector = state.projector((layout, &self.parameters), instant, 0)?;
        let (plane, _) = plane_of(layout, values, Some(chain));
        let middle = pose.markers[pose.markers.len() / 2].translation;
        let reach = (pose.markers[0].translation - middle).norm();
        let square = POINTS.map(|[u, v]| middle + Vector3::new(u, v, 0.0) * reach);
        let pixels: Option<Vec<[f64; 2]>> = square
            .iter()
            .map(|point| Some(projector.project(&plane.apply(point))?.pixel.into()))
            .collect();
        let to_plane = pixels.and_then(|pixels| {
            Homography::fit(&pixels, &square.map(|point| reported(point).xy().into()))
        });

        pose.markers
            .iter_mut()
            .for_each(|marker: &mut Pose| marker.translation = reported(marker.translation));
        let by_markers = rig.marker_size_mm.map(|size| {
            size / (2.0
                * values[layout.markers[layout.chains[chain].markers.start].common_size].exp()
                * unit)
        });
        // In space, one camera has depths only from the markers' size.
        let has_depth = rig.motion == Motion::Planar
            || rig.marker_size_mm.is_some()
            || layout.cameras.len() > 1;
        let unit_mm = if is_scaled {
            Some(1.0)
        } else {
            by_markers.filter(|_| rig.unit_mm().is_none())
        };
        Some((
            pose,
            to_plane.filter(|_| instant[0].camera == 0),
            unit_mm,
            is_scaled && has_depth && !shot.corners.is_empty(),
        ))
    }
}
