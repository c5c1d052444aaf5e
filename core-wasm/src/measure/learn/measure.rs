//! One frame under the learnt model: each chain's pose, and the budget of its uncertainty.

use nalgebra::{DVector, Vector2, Vector3, Vector6};

use super::{Adjustment, Keyframe};
use crate::geometry::homography::Homography;
use crate::geometry::pose::Pose;
use crate::measure::budget::Cause;
use crate::measure::estimate::{ChainPose, Estimate};
use crate::measure::model::links::STRETCHED_SIGMAS;
use crate::measure::model::mark::{Instant, POINTS};
use crate::measure::model::mirror::Rival;
use crate::measure::model::reproject::plane_of;
use crate::measure::model::{Bundle, State};
use crate::measure::plane::UNSCALED_UNIT;
use crate::measure::reading::Gap;
use crate::measure::rig::Motion;
use crate::solve::FrameBlock;
use crate::track::roles::wrapped;

/// Residuals up to this many times the fits' stated noise are noise; beyond, the model is at fault.
pub const MOST_NOISE: f64 = 2.0;
/// One frame's few residuals reach this many times their usual mean square by chance.
const CHANCE: f64 = 3.0;
/// A frame this many times worse than the usual mean square is not of the rig that was learnt.
const CONTRADICTION: f64 = 16.0;
/// It is left out if that could cost more than this, in radians: half a degree.
const MOST_MISFIT: f64 = 0.009;
/// Markers that are out of shape by a share ε are seen through a map that changes angles by up to 2ε.
const ANGLE_PER_DEFORMATION: f64 = 2.0;
/// Whatever deforms a marker by ε also displaces it, by about this times ε half sides.
const SHIFT_PER_DEFORMATION: f64 = 1.5;
/// Ink, sharpening and paper deform real markers by about this share: their sizes on four printed
/// boards scatter by 0.12% to 0.39%. A marker at rest hides it in its lean, and only motion shows it.
const UNSEEN_DEFORMATION: f64 = 0.004;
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
        let (block, misfit) = (self.block(instant, &state)?, self.misfit(instant, &state)?);
        let usual = self.noise.powi(2);
        let estimate = |chain: usize| {
            let parts = [misfit.of_chains[chain], misfit.of_reference];
            let deformation =
                parts.map(|part| part.deformation(usual.max(part.mean_square() / CHANCE)));
            let contradicts = parts
                .iter()
                .any(|part| part.mean_square() > CONTRADICTION * usual.max(1.0));
            let estimate = self.estimate(
                (instant, &state, &block),
                chain,
                deformation[0].max(deformation[1]),
            )?;
            let is_wrong = contradicts && estimate.budget?.of(Cause::Misfit) > MOST_MISFIT.powi(2);
            Some(if is_wrong {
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

    fn block(&self, instant: &Instant, state: &State) -> Option<FrameBlock> {
        let shared = Some((
            &self.layout.priors.units[..],
            self.parameters.stations.len(),
        ));
        FrameBlock::at(
            &Bundle {
                shared,
                ..self.held(&[instant])
            },
            0,
            &self.parameters,
            state,
        )
    }

    /// The bend's variance from the frame's noise, and its gradient by the shared unknowns.
    fn propagate(
        &self,
        (state, block): (&State, &FrameBlock),
        chain: usize,
        by_poses: &[Vector6<f64>],
    ) -> Option<(f64, DVector<f64>)> {
        block.propagate(&state.by_unknowns(&self.layout, chain, by_poses))
    }

    /// `deformation` is the square of what the model leaves unexplained of the markers' shapes.
    fn estimate(
        &self,
        (instant, state, block): (&Instant, &State, &FrameBlock),
        chain: usize,
        deformation: f64,
    ) -> Option<Estimate> {
        let (layout, values) = (&self.layout, &self.parameters.values);
        let (pose, markers) = (
            state.chain_pose(&self.layout, chain)?,
            layout.chains[chain].markers.clone(),
        );
        let by_poses = pose.bend_gradient();
        let (variance, by_shared) = self.propagate((state, block), chain, &by_poses)?;
        let sigma = variance.sqrt() * self.center_noise / self.noise;
        let mut budget = self.posterior.as_ref()?.budget(&layout.priors, &by_shared);
        budget.add(Cause::Picture, sigma * sigma);

        let half_side = values[layout.markers[markers.start].common_size].exp();
        let by_shift = by_poses
            .iter()
            .map(|by| (by.xyz().norm() * half_side).powi(2) + by[5].powi(2) / 4.0)
            .sum::<f64>()
            * SHIFT_PER_DEFORMATION.powi(2);
        budget.add(
            Cause::Misfit,
            deformation * (ANGLE_PER_DEFORMATION.powi(2) + by_shift)
                + self.steady_deformation(chain).powi(2) * by_shift,
        );
        let own_marks = || {
            instant
                .iter()
                .flat_map(|exposure| &exposure.marks)
                .filter(|mark| markers.contains(&mark.marker))
        };
        if own_marks().any(|mark| !mark.has_velocity) {
            budget.add(Cause::Shutter, self.shutter_effect.powi(2));
        }
        let cameras = own_marks()
            .filter(|mark| mark.marker == markers.start)
            .count();
        let [twist_uncertainty, direction_uncertainty] = [ChainPose::twist, ChainPose::direction]
            .map(|angle| self.uncertainty_of((state, block), chain, &pose, angle));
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

    /// The combined standard uncertainty of an angle that rests on the markers' tilts.
    fn uncertainty_of(
        &self,
        (state, block): (&State, &FrameBlock),
        chain: usize,
        pose: &ChainPose,
        angle: fn(&ChainPose) -> Option<f64>,
    ) -> Option<f64> {
        let (variance, by_shared) =
            self.propagate((state, block), chain, &pose.gradient_of(angle)?)?;
        let of_rig = self
            .posterior
            .as_ref()?
            .budget(&self.layout.priors, &by_shared)
            .combined();
        let rivals = state.rivals.get(self.layout.chains[chain].markers.clone());
        let of_mirror = |(role, rival): (usize, &Option<Rival>)| {
            let (rival, mut other) = (rival.as_ref()?, pose.clone());
            other.markers[role].rotation = rival.rotation;
            Some(rival.probability() * wrapped(angle(&other)? - angle(pose)?).powi(2))
        };
        let of_mirrors = rivals
            .unwrap_or_default()
            .iter()
            .enumerate()
            .filter_map(of_mirror);
        Some(
            (variance * (self.center_noise / self.noise).powi(2)
                + of_rig.powi(2)
                + of_mirrors.sum::<f64>())
            .sqrt(),
        )
    }

    /// The furthest that a marker has been from where it was first, in sides.
    pub(super) fn travel_of(&self, chain: usize, keyframes: &[Keyframe]) -> f64 {
        let poses: Vec<ChainPose> = keyframes
            .iter()
            .filter_map(|keyframe| keyframe.state.as_ref()?.chain_pose(&self.layout, chain))
            .collect();
        // Against the first marker, since without a reference the world moves with the camera.
        let place = |pose: &ChainPose, i: usize| {
            pose.markers[0]
                .rotation
                .tr_mul(&(pose.markers[i].translation - pose.markers[0].translation))
        };
        let moves = poses.iter().flat_map(|pose| {
            (1..pose.markers.len()).map(|i| (place(pose, i) - place(&poses[0], i)).norm())
        });
        let side = 2.0
            * self.parameters.values
                [self.layout.markers[self.layout.chains[chain].markers.start].common_size]
                .exp();
        moves.fold(0.0, f64::max) / side
    }

    /// The RMS by which a chain's markers steadily look out of square, or may do so unseen.
    fn steady_deformation(&self, chain: usize) -> f64 {
        let markers = &self.layout.markers[self.layout.chains[chain].markers.clone()];
        let squares = markers
            .iter()
            .flat_map(|marker| [1, 2].map(|i| self.parameters.values[marker.size + i].powi(2)));
        let unseen = UNSEEN_DEFORMATION / (1.0 + self.travel[chain]);
        (squares.sum::<f64>() / (2 * markers.len()) as f64)
            .sqrt()
            .hypot(unseen)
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

    /// By how much the bend changes, as an RMS over a few keyframes, if the readout is left out.
    pub(super) fn typical_shutter_effect(&self, keyframes: &[Keyframe]) -> f64 {
        /// Enough for an RMS, and few enough to cost nothing beside a round.
        const SAMPLES: usize = 6;
        let readouts = || {
            self.layout
                .cameras
                .iter()
                .flat_map(|camera| [camera.readout, camera.readout + 1])
        };
        let effect = |keyframe: &Keyframe| {
            let state = keyframe.state.as_ref()?;
            let (chain, pose) = (0..self.layout.chains.len())
                .find_map(|chain| Some((chain, state.chain_pose(&self.layout, chain)?)))?;
            let (_, by_shared) = self.propagate(
                (state, &self.block(&keyframe.instant, state)?),
                chain,
                &pose.bend_gradient(),
            )?;
            Some(
                readouts()
                    .map(|i| by_shared[i] * self.parameters.values[i])
                    .sum::<f64>()
                    .powi(2),
            )
        };
        let squares: Vec<f64> = keyframes
            .iter()
            .step_by(keyframes.len().div_ceil(SAMPLES).max(1))
            .filter_map(effect)
            .collect();
        (squares.iter().sum::<f64>() / squares.len().max(1) as f64).sqrt()
    }
}
