//! What is reported of a frame, in the form that crosses to JavaScript.

use std::f64::consts::PI;

use serde::Serialize;
use tsify::Tsify;

use super::body::Body;
use super::estimate::{ChainPose, Estimate, planar_pose};
use super::model::FitError;
use super::plane::PlaneKind;
use crate::geometry::{Point, pose::Pose};
use crate::track::capture::Format;
use crate::track::observation::{CENTERLINE_STEPS, Centerline, Marker};
use crate::track::roles::RoleGap;

/// A twist or a direction less sure than this, in degrees, is left out: a marker faces the camera,
/// its two poses are not settled, or the actuator is too straight to bend anywhere.
pub const MOST_TURN_UNCERTAINTY_DEG: f64 = 3.0;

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
    /// A hinge was out of sight for long enough to make half a turn.
    TurnsUncounted,
    /// A hinge's markers tip about an axis that is far from their normals.
    ObliqueHinge,
    /// What counted from the picture counts from the reference, which has come into view.
    ReferenceFound,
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
    /// The rig model could not be fitted, or this frame not solved under it.
    Unsolved {
        cause: FitError,
    },
    /// The depths that one camera has from the markers' sizes do not suit their tilts.
    Depths,
    /// A hinge's marker could as well be tilted the other way.
    Tilts,
    /// A lone marker's rotation counts from the reference, which is hidden.
    NoReference,
    /// The picture's noise is too great.
    Noise,
    /// The plane was taken on request, and the camera has moved since.
    CameraMoved,
    /// Motion in space is to be triangulated, and no further camera was running.
    OneCamera,
}

/// A chain's angles in radians, counted on from its earlier readings.
pub struct Angles {
    pub joints: Vec<f64>,
    pub tip_rotation: f64,
    /// From 0 to π.
    pub from_straight: f64,
}

#[derive(Default, Serialize, Tsify)]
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
    /// These are a bare body's alone.
    pub tip_uncertainty_deg: Option<f64>,
    pub length_px: Option<f64>,
    pub length_mm: Option<f64>,
    pub curvature_per_px: Option<f64>,
    pub turns_deg: Option<Vec<f64>>,
    pub centerline_px: Option<Vec<Point>>,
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
    pub references: Vec<Marker>,
    pub markers: Vec<Marker>,
    pub notices: Vec<Notice>,
}

impl Quantities {
    /// `origin` takes the poses to the frame in which positions are given, if they have one.
    pub fn new(
        estimate: &Estimate,
        angles: &Angles,
        points_px: Option<Vec<Point>>,
        origin: Option<Pose>,
    ) -> Self {
        let chain = &estimate.chain;
        let points = chain.markers.iter().map(|pose| pose.translation);
        let if_sure = |uncertainty: Option<f64>| {
            Some(uncertainty?.to_degrees()).filter(|&deg| deg <= MOST_TURN_UNCERTAINTY_DEG)
        };
        let in_degrees =
            |angle: Option<f64>, uncertainty| if_sure(uncertainty).and(angle).map(f64::to_degrees);
        let tip_rotation_deg = angles.tip_rotation.to_degrees();
        Self {
            angle_deg: (PI - angles.from_straight).to_degrees(),
            bend_deg: angles.joints.iter().sum::<f64>().to_degrees(),
            sigma_deg: estimate.sigma.to_degrees(),
            uncertainty_deg: estimate.budget.map(|budget| budget.combined().to_degrees()),
            joints_deg: angles.joints.iter().copied().map(f64::to_degrees).collect(),
            tip_rotation_deg: estimate.has_directions.then_some(tip_rotation_deg),
            twist_deg: in_degrees(chain.twist(), estimate.twist_uncertainty),
            twist_uncertainty_deg: if_sure(estimate.twist_uncertainty),
            direction_deg: in_degrees(chain.direction(), estimate.direction_uncertainty),
            curvature_per_mm: estimate
                .unit_mm
                .and_then(|unit| Some(chain.curvature()? / unit)),
            points_px,
            points_mm: estimate.unit_mm.zip(origin).map(|(unit, origin)| {
                let in_mm = |point| (origin.apply(&point) * unit).into();
                points.clone().map(in_mm).collect()
            }),
            points_in_plane: points.map(|point| point.xy().into()).collect(),
            cameras: estimate.cameras,
            ..Self::default()
        }
    }

    #[must_use]
    pub fn with_centerline(self, line: &Centerline, estimate: &Estimate, format: &Format) -> Self {
        let body = Body::new(line, |pixel| estimate.in_plane(pixel));
        let place = |step: usize| line.tangents[step][0];
        let in_picture = [0, CENTERLINE_STEPS / 2, CENTERLINE_STEPS]
            .map(|step| planar_pose(place(step).x, place(step).y, 0.0));
        // On an arc the tip turns twice as far as the bend, and so does what the view adds to it.
        let of_view = estimate
            .budget
            .map_or(0.0, |budget| budget.combined().powi(2) - line.bend_variance);
        let turns_deg = body
            .turns
            .chunks(2)
            .map(|two| two.iter().sum::<f64>().to_degrees());
        let as_captured = |step| format.as_captured(place(step).into());
        Self {
            tip_rotation_deg: Some(turns_deg.clone().sum()),
            tip_uncertainty_deg: Some((line.turn_variance + 4.0 * of_view).sqrt().to_degrees()),
            length_px: Some(Body::new(line, |pixel| pixel).length),
            length_mm: estimate.unit_mm.map(|unit| unit * body.length),
            curvature_per_px: ChainPose::planar(in_picture.into()).curvature(),
            turns_deg: Some(turns_deg.collect()),
            centerline_px: Some((0..=CENTERLINE_STEPS).map(as_captured).collect()),
            ..self
        }
    }
}
