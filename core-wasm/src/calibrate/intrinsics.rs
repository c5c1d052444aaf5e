//! From views of a flat board to the intrinsics: the start, a robust fit, the choice of outliers,
//! and plain least squares on the rest.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::bundle::{Adjustment, FIRST_DENOMINATOR_TERM};
use super::outliers::{MIN_CORNERS, mark_outliers, noise_px, outlier_limit_px};
use super::start;
use super::view::{Corner, Model, View, centroid};
use crate::geometry::pose::Vector;
use crate::geometry::{camera::Camera, lens_model::LensModel, pnp::refine_pose};
use crate::solve::{Loss, Stop};

/// Fewer views cannot fix the camera matrix.
const MIN_VIEWS: usize = 3;
/// The start frees only fx, fy, cx, cy, k1 and k2, which any views can fix.
const START_INTRINSICS: usize = 6;
/// The scale of the start's robust loss, as a share of the picture's longer side.
const START_ERROR_SHARE: f64 = 0.002;
/// The focal lengths to start from, as shares of the picture's longer side: an ordinary lens, and
/// fisheye lenses that see about 95° and 165° across.
const PINHOLE_FOCAL_SHARE: f64 = 0.7;
const FISHEYE_FOCAL_SHARES: [f64; 2] = [0.6, 0.35];
/// The solver's steps for a pose alone, for a stage that need only come close, and for the result.
const POSE_STEPS: usize = 8;
const ROUGH_STEPS: usize = 30;
const FINAL_STEPS: usize = 150;
/// A corner at the limit can go in and out for ever.
const MOST_OUTLIER_ROUNDS: usize = 6;

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct CalibrationSettings {
    pub size: [f64; 2],
    pub model: LensModel,
    /// How many of the model's coefficients to fit.
    pub coefficients: usize,
    pub reject_outliers: bool,
    /// Whether to allow for a board that was printed stretched or sheared.
    pub fit_print: bool,
}

#[derive(Serialize, Tsify)]
pub struct SolvedCalibration {
    /// fx, fy, cx, cy and the fitted coefficients.
    pub intrinsics: Vec<f64>,
    /// Their standard deviations; infinite if the views cannot fix them.
    pub sigmas: Vec<f64>,
    /// (a, b) takes the board's (x, y) to (x + ax + by, y + bx - ay).
    pub print: [f64; 2],
    /// Without those that were left out.
    pub views: Vec<SolvedView>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct SolvedView {
    /// Its place among the views that were given.
    pub index: usize,
    /// From the board to the camera.
    pub rotation: [[f64; 3]; 3],
    pub translation: [f64; 3],
    /// For each corner, seen less projected.
    pub errors_px: Vec<[f64; 2]>,
    /// The indices of the corners that were left out.
    pub outliers: Vec<usize>,
}

/// Each view is its corners. `None` if fewer than [`MIN_VIEWS`] are views of a plane.
pub fn calibrate(
    views: &[Vec<Corner>],
    settings: &CalibrationSettings,
) -> Option<SolvedCalibration> {
    let (mut model, mut views) = best_start(views, settings)?;
    let free = (4 + settings.coefficients).min(model.camera.intrinsics().len());
    let last = Adjustment {
        intrinsics: free,
        fits_print: settings.fit_print,
        loss: Loss::Squared,
        most_steps: FINAL_STEPS,
    };
    // The denominator's terms come last: they need a good start, and are slow to settle.
    for intrinsics in [free.min(FIRST_DENOMINATOR_TERM), free] {
        let loss = settings.robust_loss(outlier_limit_px(noise_px(&model, &views)));
        for view in &mut views {
            reconsider_pose(view, &model, loss);
        }
        let rough = Adjustment {
            intrinsics,
            loss,
            most_steps: ROUGH_STEPS,
            ..last
        };
        rough.run(&mut model, &mut views);
    }
    for round in 0..MOST_OUTLIER_ROUNDS {
        let has_changed = settings.reject_outliers && mark_outliers(&model, &mut views);
        if round > 0 && !has_changed {
            break;
        }
        if views.len() < MIN_VIEWS {
            return None;
        }
        last.run(&mut model, &mut views)?;
    }
    let sigmas = last.standard_deviations(&model, &views);
    let sigma = |i| sigmas.as_ref().map_or(f64::INFINITY, |all| all[i]);
    Some(SolvedCalibration {
        intrinsics: model.camera.intrinsics()[..free].to_vec(),
        sigmas: (0..free).map(sigma).collect(),
        print: model.print,
        views: views.iter().map(|view| describe(view, &model)).collect(),
    })
}

impl CalibrationSettings {
    fn robust_loss(&self, scale_px: f64) -> Loss {
        if self.reject_outliers {
            Loss::Cauchy(scale_px)
        } else {
            Loss::Squared
        }
    }
}

/// Strong distortion can mislead the closed form, so usual lenses are tried beside it.
fn best_start(given: &[Vec<Corner>], settings: &CalibrationSettings) -> Option<(Model, Vec<View>)> {
    let longer_side = settings.size[0].max(settings.size[1]);
    let guess = |focal_px| {
        let mut camera = Camera::pinhole(focal_px, settings.size.map(|side| (side - 1.0) / 2.0));
        camera.model = settings.model;
        let print = [0.0; 2];
        Model { camera, print }
    };
    let usual = guess(match settings.model {
        LensModel::Pinhole => longer_side * PINHOLE_FOCAL_SHARE,
        LensModel::Fisheye => longer_side * FISHEYE_FOCAL_SHARES[0],
    });
    let start_view = |(index, corners): (usize, &Vec<Corner>)| {
        (corners.len() >= MIN_CORNERS).then_some(View {
            index,
            corners: corners.clone(),
            pose: start::pose(corners, &usual)?,
        })
    };
    let views: Vec<View> = given.iter().enumerate().filter_map(start_view).collect();
    if views.len() < MIN_VIEWS {
        return None;
    }
    let other_focal_px = match settings.model {
        LensModel::Pinhole => start::focal_length(&views, &usual.camera),
        LensModel::Fisheye => Some(longer_side * FISHEYE_FOCAL_SHARES[1]),
    };
    let adjustment = Adjustment {
        intrinsics: START_INTRINSICS,
        fits_print: false,
        loss: settings.robust_loss(START_ERROR_SHARE * longer_side),
        most_steps: ROUGH_STEPS,
    };
    let adjusted = |mut model: Model| {
        let mut views = views.clone();
        for view in &mut views {
            view.pose = start::pose(&view.corners, &model).unwrap_or(view.pose);
        }
        Some((adjustment.run(&mut model, &mut views)?, (model, views)))
    };
    let starts = other_focal_px.map(guess).into_iter().chain([usual]);
    let fits = starts.filter_map(adjusted);
    Some(fits.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// A pose found under poor intrinsics may be the wrong one of the two that look alike.
fn reconsider_pose(view: &mut View, model: &Model, loss: Loss) {
    let corners: Vec<_> = view.inliers().map(|corner| model.printed(corner)).collect();
    let stop = Stop::converged(POSE_STEPS);
    let mirror = view.pose.mirrored(&centroid(&view.corners), &Vector::z());
    let starts = [view.pose, mirror].into_iter();
    let best = (starts.chain(start::pose(&view.corners, model)))
        .filter_map(|start| refine_pose(start, &corners, &model.camera, loss, stop))
        .min_by(|a, b| a.cost.total_cmp(&b.cost));
    view.pose = best.map_or(view.pose, |fit| fit.pose);
}

fn describe(view: &View, model: &Model) -> SolvedView {
    let error = |corner| (-model.residual(corner, &view.pose)).into();
    SolvedView {
        index: view.index,
        rotation: view.pose.rotation_rows(),
        translation: view.pose.translation.into(),
        errors_px: view.corners.iter().map(error).collect(),
        outliers: (0..view.corners.len())
            .filter(|&i| view.corners[i].is_outlier)
            .collect(),
    }
}
