//! What has been learnt, in the user's units.

use nalgebra::{DVector, Matrix2, Matrix4, Vector2, Vector4};
use serde::Serialize;
use tsify::Tsify;

use super::{Adjustment, Keyframe};
use crate::geometry::Point;
use crate::measure::model::layout::{CameraUnknowns, MarkerUnknowns};
use crate::measure::model::reproject::plane_of;
use crate::measure::rig::MarkerPrior;

/// A hinge that has turned by less than this, as a standard deviation in radians, shows no centre.
const LEAST_TURN: f64 = 0.03;

/// A value with its standard uncertainty, given only where the footage showed it.
#[derive(Clone, Copy, Serialize, Tsify)]
pub struct Learnt {
    pub value: f64,
    pub sigma: f64,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct CameraFindings {
    pub size: [f64; 2],
    pub focal_px: Option<Learnt>,
    /// In OpenCV's terms, on top of any optics.
    pub k1: Option<Learnt>,
    pub readout_ms: Option<Learnt>,
    /// Between the line of sight and the normal of the first chain's plane.
    pub view_angle_deg: f64,
    pub is_still: bool,
    /// What to add to its times to get the first camera's.
    pub offset_s: Option<Learnt>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct MarkerFindings {
    pub lean_deg: Option<Learnt>,
    pub height_mm: Option<Learnt>,
    /// Against the others of its chain, where it is of another size.
    pub relative_size: Option<Learnt>,
    /// Of the cylinder that it is stuck round, in its own sides.
    pub wrap_radius_sides: Option<f64>,
    /// What a later run may start from.
    pub prior: MarkerPrior,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct ChainFindings {
    /// Between its plane and the reference's.
    pub tilt_deg: Option<Learnt>,
    pub markers: Vec<MarkerFindings>,
    pub hinge_center: Option<HingeCenter>,
    /// Where links' lengths gave depths: the largest share by which one strayed from its length.
    pub link_scatter: Option<f64>,
}

/// The point that both links have in common.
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

/// One marker in one keyframe.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct MarkerResidual {
    /// `None` for the reference's.
    pub chain: Option<usize>,
    pub corners: [Point; 4],
    pub rms_px: f64,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct RigFindings {
    pub cameras: Vec<CameraFindings>,
    pub chains: Vec<ChainFindings>,
    /// By how much the reference's width over its height is above what was stated, relatively.
    pub reference_stretch: Option<Learnt>,
    /// The RMS by which the reference's markers differ in size, relatively.
    pub reference_size_scatter: Option<f64>,
    pub keyframes: usize,
    /// The residuals over the noise that the fits stated.
    pub noise: f64,
    /// The first camera's, keyframe by keyframe.
    pub residuals: Vec<Vec<MarkerResidual>>,
}

impl Adjustment {
    fn sigma(&self, index: usize) -> f64 {
        self.posterior.as_ref().map_or(f64::NAN, |posterior| {
            posterior.covariance[(index, index)].sqrt()
        })
    }

    /// Whether the evidence gave an unknown more than its narrowest prior.
    fn is_freed(&self, index: usize) -> bool {
        self.layout
            .priors
            .groups
            .iter()
            .zip(&self.choice)
            .any(|(group, &scale)| scale > 0 && group.members.contains(&index))
    }

    fn learnt(&self, index: usize, unit: f64) -> Learnt {
        Learnt {
            value: self.parameters.values[index] * unit,
            sigma: self.sigma(index) * unit,
        }
    }

    fn if_freed(&self, index: usize, unit: f64) -> Option<Learnt> {
        self.is_freed(index).then(|| self.learnt(index, unit))
    }

    /// The length of a rotation vector of two components, in degrees.
    fn angle(&self, index: usize) -> Option<Learnt> {
        let [x, y] = [index, index + 1].map(|i| self.learnt(i, 1f64.to_degrees()));
        self.is_freed(index).then(|| Learnt {
            value: x.value.hypot(y.value),
            sigma: x.sigma.max(y.sigma),
        })
    }

    /// A marker's size over the geometric mean of its chain's.
    pub fn relative_size(&self, marker: &MarkerUnknowns) -> Option<Learnt> {
        let covariance = &self.posterior.as_ref()?.covariance;
        let others = &self.layout.markers[self.layout.chains[marker.chain?].markers.clone()];
        let mut weights = DVector::zeros(covariance.nrows());
        for other in others {
            weights[other.size] = -1.0 / others.len() as f64;
        }
        weights[marker.size] += 1.0;
        let value = weights
            .iter()
            .zip(&self.parameters.values)
            .map(|(weight, value)| weight * value)
            .sum::<f64>()
            .exp();
        Some(Learnt {
            value,
            sigma: weights.dot(&(covariance * &weights)).sqrt() * value,
        })
    }

    pub fn findings(&self, keyframes: &[Keyframe], offsets: &[Option<f64>]) -> RigFindings {
        let layout = &self.layout;
        let chain = |(index, chain): (usize, &crate::measure::model::layout::ChainUnknowns)| {
            ChainFindings {
                tilt_deg: chain
                    .plane
                    .filter(|_| layout.reference.is_some())
                    .and_then(|at| self.angle(at)),
                markers: layout.markers[chain.markers.clone()]
                    .iter()
                    .map(|marker| self.marker_findings(marker))
                    .collect(),
                link_scatter: (self.steady_links.iter())
                    .filter(|(link, _)| layout.links[*link].chain == index)
                    .map(|(_, scatter)| *scatter)
                    .reduce(f64::max),
                hinge_center: (chain.markers.len() == 2)
                    .then(|| self.hinge_center(index, keyframes))
                    .flatten(),
            }
        };
        let camera = |(index, camera)| self.camera_findings((index, camera), keyframes, offsets);
        RigFindings {
            cameras: layout.cameras.iter().enumerate().map(camera).collect(),
            chains: layout.chains.iter().enumerate().map(chain).collect(),
            reference_stretch: layout
                .reference
                .as_ref()
                .and_then(|reference| self.if_freed(reference.stretch, 2.0)),
            reference_size_scatter: layout.reference.as_ref().map(|_| {
                let sizes = layout.markers[layout.chain_markers()..]
                    .iter()
                    .map(|marker| self.parameters.values[marker.size]);
                (sizes.map(|size| size * size).sum::<f64>() / 3.0).sqrt()
            }),
            keyframes: keyframes.len(),
            noise: self.noise,
            residuals: keyframes
                .iter()
                .filter_map(|keyframe| self.residuals(keyframe))
                .collect(),
        }
    }

    fn camera_findings(
        &self,
        (index, camera): (usize, &CameraUnknowns),
        keyframes: &[Keyframe],
        offsets: &[Option<f64>],
    ) -> CameraFindings {
        /// A focal length known no better than this share is still mostly its prior.
        const LEAST_KNOWN: f64 = 0.1;
        let (lens, log_focal) = (
            camera.lens(&self.parameters.values),
            self.learnt(camera.lens, 1.0),
        );
        let plane = plane_of(&self.layout, &self.parameters.values, Some(0)).0;
        let view_angle = |keyframe: &Keyframe| {
            let part = keyframe
                .instant
                .iter()
                .position(|exposure| exposure.camera == index)?;
            let projector = keyframe.state.as_ref()?.projector(
                (&self.layout, &self.parameters),
                &keyframe.instant,
                part,
            )?;
            Some(
                (plane.translation - projector.eye())
                    .angle(&plane.rotation.column(2))
                    .to_degrees(),
            )
        };
        let exposures = || {
            keyframes
                .iter()
                .flat_map(|keyframe| &keyframe.instant)
                .filter(|exposure| exposure.camera == index)
        };
        let readouts = [0, 1]
            .into_iter()
            .filter_map(|axis| self.if_freed(camera.readout + axis, 1e3));
        CameraFindings {
            size: camera.format.size,
            focal_px: (log_focal.sigma < LEAST_KNOWN).then_some(Learnt {
                value: lens.focal_px,
                sigma: lens.focal_px * log_focal.sigma,
            }),
            k1: self.if_freed(camera.lens + 3, (lens.focal_px / lens.radius_px).powi(2)),
            readout_ms: readouts.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())),
            view_angle_deg: crate::measure::median(keyframes.iter().filter_map(view_angle)),
            is_still: exposures().all(|exposure| self.parameters.station_of(exposure).is_some())
                || keyframes.len() == 1,
            offset_s: camera
                .delay
                .map(|at| self.learnt(at, 1.0))
                .and_then(|delay| {
                    Some(Learnt {
                        value: offsets[index - 1]? + delay.value,
                        ..delay
                    })
                }),
        }
    }

    fn marker_findings(&self, marker: &MarkerUnknowns) -> MarkerFindings {
        let values = &self.parameters.values;
        let wrap_radius = |sag: Matrix2<f64>| {
            0.25 / (sag.trace().abs() / 2.0 + ((sag.m11 - sag.m22) / 2.0).hypot(sag.m12))
        };
        let lean = |at: usize| {
            let [x, y] = [at + 1, at + 2].map(|i| self.learnt(i, 1f64.to_degrees()));
            [x.value, y.value, x.sigma.max(y.sigma)]
        };
        MarkerFindings {
            lean_deg: marker.mount.and_then(|at| self.angle(at + 1)),
            height_mm: marker.mount.and_then(|at| self.if_freed(at, 1.0)),
            relative_size: self.relative_size(marker).filter(|size| {
                self.is_freed(marker.size) && (size.value - 1.0).abs() > 3.0 * size.sigma
            }),
            wrap_radius_sides: marker
                .wrap
                .as_ref()
                .filter(|(at, _)| self.is_freed(*at))
                .and(marker.sag(values))
                .map(wrap_radius),
            prior: MarkerPrior {
                relative_size: None,
                lean_deg: marker.mount.filter(|at| self.is_freed(at + 1)).map(lean),
            },
        }
    }

    fn residuals(&self, keyframe: &Keyframe) -> Option<Vec<MarkerResidual>> {
        let mut all = Vec::new();
        let bundle = crate::measure::model::Bundle {
            shared: Some((&[], 0)),
            ..self.held(&[])
        };
        bundle.visit(
            (
                &keyframe.instant,
                &self.parameters,
                keyframe.state.as_ref()?,
            ),
            None,
            |exposure, mark, residuals, _| {
                let corners = mark
                    .outline
                    .placement
                    .corners()
                    .map(|corner| exposure.shot.format.as_captured(corner));
                let residual = MarkerResidual {
                    chain: self.layout.markers[mark.marker].chain,
                    corners,
                    rms_px: residuals.norm() / 2.0,
                };
                all.extend((exposure.camera == 0).then_some(residual));
            },
        )?;
        Some(all)
    }

    /// By linear least squares over the keyframes, for a point that is fixed on both links.
    fn hinge_center(&self, chain: usize, keyframes: &[Keyframe]) -> Option<HingeCenter> {
        let solved = || {
            keyframes.iter().filter_map(|keyframe| {
                Some((
                    keyframe,
                    keyframe
                        .state
                        .as_ref()?
                        .chain_pose(&self.layout, chain)?
                        .markers,
                ))
            })
        };
        let equation = |poses: &[crate::geometry::pose::Pose]| {
            let jacobian = nalgebra::Matrix2x4::from_fn(|row, column| {
                poses[column / 2].rotation[(row, column % 2)] * [1.0, -1.0][column / 2]
            });
            (jacobian, (poses[1].translation - poses[0].translation).xy())
        };
        let (mut hessian, mut right, count) =
            (Matrix4::zeros(), Vector4::zeros(), solved().count() as f64);
        for (jacobian, apart) in solved().map(|(_, poses)| equation(&poses)) {
            hessian += jacobian.tr_mul(&jacobian) / count;
            right += jacobian.tr_mul(&apart) / count;
        }
        // The determinant is the square of the turn's variance.
        let arms = hessian
            .try_inverse()
            .filter(|_| hessian.determinant() > LEAST_TURN.powi(4))?
            * right;
        let squares: f64 = solved()
            .map(|(_, poses)| equation(&poses))
            .map(|(jacobian, apart)| (jacobian * arms - apart).norm_squared())
            .sum();
        let side = 2.0
            * self.parameters.values
                [self.layout.markers[self.layout.chains[chain].markers.start].common_size]
                .exp();
        let (keyframe, poses) = solved().next()?;
        let projector = keyframe.state.as_ref()?.projector(
            (&self.layout, &self.parameters),
            &keyframe.instant,
            0,
        )?;
        let point = plane_of(&self.layout, &self.parameters.values, Some(chain))
            .0
            .apply(&poses[0].apply(&arms.xy().push(0.0)));
        Some(HingeCenter {
            in_marker_sides: [0, 2].map(|i| (Vector2::new(arms[i], arms[i + 1]) / side).into()),
            pixel: projector.project(&point).map(|seen| {
                keyframe.instant[0]
                    .shot
                    .format
                    .as_captured(seen.pixel.into())
            }),
            wander_sides: (squares / count).sqrt() / side,
        })
    }
}
