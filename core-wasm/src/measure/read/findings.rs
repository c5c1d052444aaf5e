//! What has been learnt, in the user's units.

use nalgebra::DVector;
use serde::Serialize;
use tsify::Tsify;

use super::hinge_center::HingeCenter;
use crate::geometry::Point;
use crate::measure::budget::Cause;
use crate::measure::fit::{Keyframe, bounds, clip::Clip, solved, views_of};
use crate::measure::model::{Block, MarkerUnknowns, Model, PrintUnknowns, Reconstruction, Scope};
use crate::measure::rig::MarkerPrior;
use crate::statistics::median;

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
    /// Its place among the cameras, of which some may have been in no keyframe.
    pub camera: usize,
    pub size: [f64; 2],
    pub focal_px: Option<Learnt>,
    /// In OpenCV's terms, on top of any optics.
    pub k1: Option<Learnt>,
    pub readout_ms: Option<Learnt>,
    /// Between the line of sight and the normal of the first chain's plane; NaN without a focal length.
    pub view_angle_deg: f64,
    pub is_still: bool,
    /// What to add to its times to get the first camera's.
    pub offset_s: Option<Learnt>,
}

#[derive(Default, Serialize, Tsify)]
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

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Findings {
    /// For each chain, each cause's RMS part of the uncertainty in degrees.
    pub budgets_deg: Vec<Vec<(Cause, f64)>>,
    pub base_bearings_deg: Vec<Option<f64>>,
    /// Of the longest part of the footage, where it held more than one rig.
    pub rig: Option<RigFindings>,
}

impl RigFindings {
    /// `clips` are needed only with more than one camera.
    pub fn new(model: &Model, keyframes: &[Keyframe], clips: &[Clip]) -> Self {
        let layout = &model.calibration.layout;
        let values = model.calibration.values();
        let solved: Vec<_> = solved(&model.calibration, keyframes).collect();
        let camera = |&camera: &usize| camera_findings(model, camera, keyframes, clips);
        let chain = |chain| chain_findings(model, chain, &solved);
        let reference = layout.reference.as_ref();
        let corners = &layout.markers[layout.chain_markers()..];
        let prints = corners.iter().flat_map(|corner| &corner.print);
        let squares = prints.map(|print| values[print.size].powi(2));
        Self {
            cameras: layout.cameras.keys().map(camera).collect(),
            chains: (0..layout.chains.len()).map(chain).collect(),
            reference_stretch: (corners.first())
                .and_then(|corner| Learnt::if_freed(model, corner.place?.stretch?, 2.0)),
            reference_size_scatter: reference.map(|_| (squares.sum::<f64>() / 3.0).sqrt()),
            keyframes: keyframes.len(),
            noise: model.calibration.noise,
            residuals: solved.iter().filter_map(residuals).collect(),
        }
    }
}

impl Learnt {
    fn of(model: &Model, unknown: usize, unit: f64) -> Self {
        Self {
            value: model.calibration.values()[unknown] * unit,
            sigma: model.posterior.hessian.inverse_column(unknown)[unknown].sqrt() * unit,
        }
    }

    fn if_freed(model: &Model, unknown: usize, unit: f64) -> Option<Self> {
        model
            .has_freed(unknown)
            .then(|| Self::of(model, unknown, unit))
    }

    /// The length of a rotation from `rotation_deg`.
    fn angle([x, y, sigma]: [f64; 3]) -> Self {
        Self {
            value: x.hypot(y),
            sigma,
        }
    }

    /// A marker's size over the geometric mean of its chain's.
    pub fn relative_size(model: &Model, chain: usize, print: &PrintUnknowns) -> Self {
        let (calibration, hessian) = (&model.calibration, &model.posterior.hessian);
        let others = calibration.layout.prints_of(chain);
        let mut weights = DVector::zeros(hessian.diagonal.len());
        for other in others.clone() {
            weights[other.size] = -1.0 / others.clone().count() as f64;
        }
        weights[print.size] += 1.0;
        let terms = weights.iter().zip(&calibration.values().0);
        let value = f64::exp(terms.map(|(weight, value)| weight * value).sum());
        Self {
            value,
            sigma: weights.dot(&hessian.solve(weights.clone())).sqrt() * value,
        }
    }
}

/// A freed rotation about x and y, and the uncertainty of either.
fn rotation_deg(model: &Model, rotation: Block<2>) -> Option<[f64; 3]> {
    let in_degrees = |unknown| Learnt::if_freed(model, unknown, 1f64.to_degrees());
    let [x, y] = rotation.indices().map(in_degrees);
    Some([x?.value, y?.value, x?.sigma.max(y?.sigma)])
}

fn camera_findings(
    model: &Model,
    camera: usize,
    keyframes: &[Keyframe],
    clips: &[Clip],
) -> CameraFindings {
    /// A focal length known no better than this share is still mostly its prior.
    const LEAST_KNOWN: f64 = 0.1;
    let (layout, parameters) = (&model.calibration.layout, &model.calibration.parameters);
    let own = &layout.cameras[&camera];
    let lens = own.lens(&parameters.values);
    let log_focal = Learnt::of(model, own.log_focal, 1.0);
    let plane = layout.plane(&parameters.values, Some(0));
    let view_angle = |at: Reconstruction| {
        let index = at.views.iter().position(|view| view.camera == camera)?;
        let sight = plane.translation - at.projector(index).ok()?.eye();
        Some(sight.angle(&plane.rotation.column(2)).to_degrees())
    };
    let view_angles = solved(&model.calibration, keyframes).filter_map(view_angle);
    let mut views = views_of(keyframes).filter(|view| view.camera == camera);
    let bounds = bounds(layout, keyframes);
    let if_possible = |unknown: usize, unit: f64| {
        let mut own_bounds = bounds.iter().filter(|(of, _)| *of == unknown);
        let is_possible = own_bounds.all(|(_, range)| range.contains(&parameters.values[unknown]));
        Learnt::if_freed(model, unknown, unit).filter(|_| is_possible)
    };
    let readouts = own.readout.iter().filter_map(|&at| if_possible(at, 1e3));
    // Markers that lean and lift can feign any lens, so only a rigid reference is believed.
    let has_focal = log_focal.sigma < LEAST_KNOWN
        && (layout.reference.is_some() || own.format.optics.is_some());
    let k1_unit = (lens.focal_px / lens.radius_px).powi(2);
    let k1 = if_possible(own.radial.indices()[0], k1_unit);
    CameraFindings {
        camera,
        size: own.format.size,
        focal_px: has_focal.then_some(Learnt {
            value: lens.focal_px,
            sigma: lens.focal_px * log_focal.sigma,
        }),
        k1: k1.filter(|_| has_focal).map(|k1| Learnt {
            sigma: k1.sigma.hypot(2.0 * k1.value * log_focal.sigma),
            ..k1
        }),
        readout_ms: readouts.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())),
        view_angle_deg: median(view_angles.filter(|_| has_focal)),
        is_still: views.all(|view| parameters.still_camera(view).is_some()) || keyframes.len() == 1,
        offset_s: own.delay.map(|delay| Learnt {
            value: clips[camera].offset + parameters.values[delay],
            ..Learnt::of(model, delay, 1.0)
        }),
    }
}

fn chain_findings(model: &Model, chain: usize, solved: &[Reconstruction]) -> ChainFindings {
    let (layout, links) = (&model.calibration.layout, &model.calibration.steady_links);
    let plane = layout.reference.as_ref().and(layout.chains[chain].plane);
    let tilt = plane.and_then(|plane| rotation_deg(model, plane.tilt));
    let links = links.iter().filter(|steady| steady.link.chain == chain);
    let marker = |marker| marker_findings(model, chain, marker);
    ChainFindings {
        tilt_deg: tilt.map(Learnt::angle),
        markers: layout.markers_of(chain).iter().map(marker).collect(),
        link_scatter: links.map(|steady| steady.scatter).reduce(f64::max),
        hinge_center: HingeCenter::of(solved, chain),
    }
}

fn marker_findings(model: &Model, chain: usize, marker: &MarkerUnknowns) -> MarkerFindings {
    let mut found = MarkerFindings::default();
    if let Some(height) = marker.height {
        found.height_mm = Learnt::if_freed(model, height, 1.0);
    }
    if let Some(print) = &marker.print {
        found.prior.lean_deg = print.lean.and_then(|lean| rotation_deg(model, lean));
        found.lean_deg = found.prior.lean_deg.map(Learnt::angle);
        let size = Learnt::relative_size(model, chain, print);
        let differs = model.has_freed(print.size) && (size.value - 1.0).abs() > 3.0 * size.sigma;
        found.relative_size = differs.then_some(size);
        if matches!(print.wrap, Some((wrap, _)) if model.has_freed(wrap.indices()[0])) {
            let sag = print.sag(model.calibration.values());
            found.wrap_radius_sides = Some(0.25 / sag.symmetric_eigenvalues().amax());
        }
    }
    found
}

/// Of the first camera's markers that have corners.
fn residuals(at: &Reconstruction) -> Option<Vec<MarkerResidual>> {
    let mut all = Vec::new();
    let visited = at.visit(Scope::Shared, false, |view, keypoints, residuals, _| {
        let marker = keypoints.observation.to_marker(&view.frame.format);
        if let (Some(corners), 0) = (marker.corners, view.camera) {
            all.push(MarkerResidual {
                chain: at.layout.markers[keypoints.marker].chain,
                corners,
                rms_px: residuals.norm() / 2.0,
            });
        }
    });
    visited.ok().map(|()| all)
}
