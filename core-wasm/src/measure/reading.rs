//! What is reported of a frame, in the form that crosses to JavaScript.

use std::f64::consts::PI;

use serde::Serialize;
use tsify::Tsify;

use super::budget::{Budget, Cause};
use super::estimate::Estimate;
use super::outline::Outline;
use super::plane::PlaneKind;
use super::rig::{Method, Rig};
use super::shot::{ChainShot, Format};
use crate::geometry::Point;
use crate::refine::placement::Placement;
use crate::track::roles::{RoleGap, wrapped};

/// A reading less sure than this, in degrees, could be two degrees off, and is left out.
const MOST_SIGMA_DEG: f64 = 0.7;
/// So is a twist or a direction less sure than this: a marker faces the camera, its two poses are
/// not settled, or the actuator is too straight to bend anywhere.
const MOST_TURN_UNCERTAINTY_DEG: f64 = 3.0;

/// What the user should know, though the work goes on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Notice {
    NoPlaneTaken,
    CameraMoved,
    ReferenceMisshapen,
    NotParallel,
    /// The markers change shape as they would not in one plane.
    LeavesPlane,
    /// The frames contradicted what had been learnt, which was then learnt anew.
    RigChanged,
}

/// Why a chain has no reading.
#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Gap {
    Roles {
        cause: RoleGap,
    },
    /// The markers do not fit one plane, or the rig that was learnt.
    Misfit,
    /// The depths that one camera has from the markers' sizes do not suit their tilts.
    Depths,
    /// The picture's noise is too great.
    Noise,
    /// The plane was taken on request, and the camera has moved since.
    CameraMoved,
    /// Motion in space is to be triangulated, and no further camera was running.
    OneCamera,
}

#[derive(Clone, Copy, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct SeenMarker {
    /// -1 for a spot.
    pub id: i32,
    pub corners: [Point; 4],
    pub center: Point,
    pub sigma_px: f64,
}

impl SeenMarker {
    pub fn new(id: Option<usize>, placement: &Placement, sigma_px: f64, format: &Format) -> Self {
        Self {
            id: id.map_or(-1, |id| id as i32),
            corners: placement.corners().map(|corner| format.as_captured(corner)),
            center: format.as_captured(placement.center().into()),
            sigma_px,
        }
    }

    pub fn of(outline: &Outline, is_coded: bool, format: &Format) -> Self {
        Self::new(
            is_coded.then_some(outline.id),
            &outline.placement,
            outline.sigma_px,
            format,
        )
    }
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Quantities {
    pub angle_deg: f64,
    pub bend_deg: f64,
    pub sigma_deg: f64,
    pub uncertainty_deg: Option<f64>,
    pub joints_deg: Vec<f64>,
    pub tip_rotation_deg: Option<f64>,
    pub twist_deg: Option<f64>,
    pub twist_uncertainty_deg: Option<f64>,
    pub direction_deg: Option<f64>,
    pub curvature_per_mm: Option<f64>,
    pub points_px: Option<Vec<Point>>,
    pub points_mm: Option<Vec<[f64; 3]>>,
    pub points_in_plane: Vec<Point>,
    pub cameras: usize,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct ChainReading {
    /// One of the two is given.
    pub quantities: Option<Quantities>,
    pub gap: Option<Gap>,
    pub plane: PlaneKind,
    pub to_plane: Option<[f64; 9]>,
}

#[derive(Serialize, Tsify)]
#[tsify(missing_as_null)]
pub struct Reading {
    pub chains: Vec<ChainReading>,
    pub references: Vec<SeenMarker>,
    pub markers: Vec<SeenMarker>,
    pub notices: Vec<Notice>,
}

/// One chain's readings in order: what must be continuous between them, and their mean budget.
#[derive(Clone, Default)]
pub struct Series {
    /// The tip's rotation beyond what its bend would give an even arc, in the last reading.
    tip_offset: Option<f64>,
    /// A hinge's last rotation, and the one that counts as zero.
    hinge: Option<f64>,
    zero: f64,
    pub wants_zero: bool,
    budgets: Budget,
    budget_count: f64,
}

impl Series {
    pub fn read(
        &mut self,
        shot: &ChainShot,
        estimate: Result<Estimate, Gap>,
        rig: &Rig,
        format: &Format,
    ) -> ChainReading {
        let to_plane = estimate
            .as_ref()
            .ok()
            .and_then(|estimate| estimate.to_plane);
        let is_sure = |estimate: Estimate| {
            (estimate.sigma.to_degrees() <= MOST_SIGMA_DEG)
                .then_some(estimate)
                .ok_or(Gap::Noise)
        };
        let (quantities, gap) = match estimate.and_then(is_sure) {
            Ok(estimate) => {
                let centers = |markers: &[Outline]| {
                    markers
                        .iter()
                        .map(|marker| format.as_captured(marker.center().into()))
                        .collect()
                };
                (
                    Some(Quantities {
                        points_px: shot.markers.as_deref().ok().map(centers),
                        ..self.quantities(&estimate, rig)
                    }),
                    None,
                )
            }
            Err(gap) => (None, Some(gap)),
        };
        ChainReading {
            quantities,
            gap,
            plane: shot.plane,
            to_plane: to_plane.map(|map| map.0),
        }
    }

    fn quantities(&mut self, estimate: &Estimate, rig: &Rig) -> Quantities {
        let chain = &estimate.chain;
        let (mut joints, mut tip) = (chain.joints(), chain.tip_rotation());
        let from_straight = if chain.is_hinge() {
            tip = self.hinge.map_or(tip, |last| last + wrapped(tip - last));
            self.hinge = Some(tip);
            if std::mem::take(&mut self.wants_zero) {
                self.zero = tip;
            }
            joints = vec![tip - self.zero];
            wrapped(joints[0]).abs()
        } else {
            // Whole turns go by the bend, as frames may be far apart.
            let on_arc = chain.bend() * (joints.len() + 1) as f64 / joints.len() as f64;
            let expected = self.tip_offset.map_or(0.0, |offset| on_arc + offset);
            tip = expected + wrapped(tip - expected);
            self.tip_offset = Some(tip - on_arc);
            chain.end_angle()
        };
        if let Some(budget) = &estimate.budget {
            for cause in Cause::ALL {
                self.budgets.add(cause, budget.of(cause));
            }
            self.budget_count += 1.0;
        }
        let points = chain.markers.iter().map(|pose| pose.translation);
        let if_sure = |uncertainty: Option<f64>| {
            uncertainty
                .map(f64::to_degrees)
                .filter(|&deg| deg <= MOST_TURN_UNCERTAINTY_DEG)
        };
        let twist_uncertainty_deg = if_sure(estimate.twist_uncertainty);
        Quantities {
            angle_deg: (PI - from_straight).to_degrees(),
            bend_deg: joints.iter().sum::<f64>().to_degrees(),
            sigma_deg: estimate.sigma.to_degrees(),
            uncertainty_deg: estimate.budget.map(|budget| budget.combined().to_degrees()),
            joints_deg: joints.into_iter().map(f64::to_degrees).collect(),
            tip_rotation_deg: (rig.method == Method::Aruco).then_some(tip.to_degrees()),
            twist_deg: twist_uncertainty_deg
                .and(chain.twist())
                .map(f64::to_degrees),
            twist_uncertainty_deg,
            direction_deg: if_sure(estimate.direction_uncertainty)
                .and(chain.direction())
                .map(f64::to_degrees),
            curvature_per_mm: chain
                .curvature()
                .zip(estimate.unit_mm)
                .map(|(curvature, unit)| curvature / unit),
            points_px: None,
            points_mm: estimate
                .unit_mm
                .filter(|_| estimate.is_placed)
                .map(|unit| points.clone().map(|point| (point * unit).into()).collect()),
            points_in_plane: points.map(|point| point.xy().into()).collect(),
            cameras: estimate.cameras,
        }
    }

    /// Each cause's RMS part of the uncertainty, in degrees, over the readings.
    pub fn budget_deg(&self) -> Vec<(Cause, f64)> {
        let part = |cause| {
            (
                cause,
                (self.budgets.of(cause) / self.budget_count)
                    .sqrt()
                    .to_degrees(),
            )
        };
        Cause::ALL
            .into_iter()
            .filter(|_| self.budget_count > 0.0)
            .map(part)
            .collect()
    }

    /// Makes the readings so far count for only this share, so that the budget follows a live rig.
    pub fn fade(&mut self, share: f64) {
        for cause in Cause::ALL {
            self.budgets
                .add(cause, (share - 1.0) * self.budgets.of(cause));
        }
        self.budget_count *= share;
    }
}
