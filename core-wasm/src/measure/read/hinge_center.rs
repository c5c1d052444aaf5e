//! A hinge's centre: by linear least squares over the keyframes, the point that is fixed on both links.

use nalgebra::{Matrix2x4, Matrix4, Vector2, Vector4};
use serde::Serialize;
use tsify::Tsify;

use crate::geometry::Point;
use crate::measure::estimate::ChainPose;
use crate::measure::model::Reconstruction;
use crate::measure::rig::Motion;
use crate::statistics::rms;

/// A hinge that has turned by less than this, as a standard deviation in radians, shows no centre.
const LEAST_TURN: f64 = 0.03;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct HingeCenter {
    /// From each marker's centre along its own x and y, in its sides.
    pub in_marker_sides: [Point; 2],
    /// In the picture, at the first keyframe.
    pub pixel: Option<Point>,
    /// The RMS distance between the two links' points, in sides: 0 for a perfect hinge.
    pub wander_sides: f64,
}

impl HingeCenter {
    /// `None` unless the chain is a hinge that has turned.
    pub fn of(keyframes: &[Reconstruction], chain: usize) -> Option<Self> {
        let is_planar_pair =
            |pose: &ChainPose| pose.markers.len() == 2 && pose.motion == Motion::Planar;
        let pose_in = |at: &Reconstruction| at.chain_pose(chain).filter(is_planar_pair);
        let solved: Vec<_> = keyframes.iter().filter_map(pose_in).collect();
        let first = keyframes.iter().find(|at| pose_in(at).is_some())?;
        let equations = solved.iter().map(|pose| {
            let jacobian = Matrix2x4::from_fn(|row, column| {
                pose.markers[column / 2].rotation[(row, column % 2)] * [1.0, -1.0][column / 2]
            });
            (jacobian, pose.link(0).xy())
        });
        let (mut hessian, mut right) = (Matrix4::zeros(), Vector4::zeros());
        for (jacobian, apart) in equations.clone() {
            hessian += jacobian.tr_mul(&jacobian) / solved.len() as f64;
            right += jacobian.tr_mul(&apart) / solved.len() as f64;
        }
        // The determinant is the square of the turn's variance.
        let has_turned = hessian.determinant() > LEAST_TURN.powi(4);
        let arms = hessian.try_inverse().filter(|_| has_turned)? * right;
        let (layout, values) = (first.layout, first.values());
        let side = 2.0 * layout.half_side(values, chain);
        let in_world = solved[0].markers[0].then(&layout.plane(values, Some(chain)));
        let center = in_world.apply(&arms.xy().push(0.0));
        let seen = first.projector(0).ok()?.project(&center);
        Some(Self {
            in_marker_sides: [0, 2].map(|i| (Vector2::new(arms[i], arms[i + 1]) / side).into()),
            pixel: seen.map(|seen| first.views[0].frame.format.as_captured(seen.pixel.into())),
            wander_sides: rms(equations.map(|(jacobian, apart)| (jacobian * arms - apart).norm()))
                / side,
        })
    }
}
