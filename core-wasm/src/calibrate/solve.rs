//! From views of a flat board to the lens: the start, a robust fit, the choice of outliers, and
//! plain least squares on the rest.

use std::slice;

use super::{
    adjust::Adjustment,
    outliers::{MIN_CORNERS, mark_outliers, noise_px, outlier_limit_px},
    start,
    uncertainty::standard_deviations,
    view::{Corner, LENS_SIZE, MODEL_SIZE, Model, Pose, View},
};
use crate::geometry::{Point, camera::Camera};

/// Fewer views cannot fix the camera matrix.
pub const MIN_VIEWS: usize = 3;

/// The corners of one view: on the board, in any unit, and in the picture.
pub struct Sighting<'a> {
    pub board: &'a [Point],
    pub pixels: &'a [Point],
}

pub struct Settings {
    pub size: Point,
    /// 4, 5 or 8.
    pub coefficients: usize,
    pub reject_outliers: bool,
    /// Whether to allow for a board that was printed stretched or sheared.
    pub fits_print: bool,
}

pub struct Solution {
    /// fx, fy, cx, cy, eight coefficients, and the print's two numbers.
    pub numbers: [f64; MODEL_SIZE],
    /// Their standard deviations; infinite if the views cannot fix them.
    pub sigmas: [f64; MODEL_SIZE],
    /// One for each sighting; `None` for one that was left out.
    pub views: Vec<Option<SolvedView>>,
}

pub struct SolvedView {
    /// From the board to the camera: a rotation, row by row, and a translation.
    pub rotation: [f64; 9],
    pub translation: [f64; 3],
    /// For each corner, seen minus projected, and whether it is an outlier.
    pub errors: Vec<(Point, bool)>,
}

/// `None` if fewer than [`MIN_VIEWS`] sightings are views of a plane.
pub fn solve(sightings: &[Sighting], settings: &Settings) -> Option<Solution> {
    let fits_print = settings.fits_print;
    let free = (4 + settings.coefficients).min(LENS_SIZE);
    let (mut model, mut views) = best_start(sightings, settings)?;
    // The divisor's terms come last: they need a good start, and are slow to settle.
    for free in [free.min(9), free] {
        let robust_px = settings
            .reject_outliers
            .then(|| outlier_limit_px(noise_px(&model, &views)));
        let adjustment = Adjustment {
            free,
            fits_print,
            robust_px,
            max_steps: 30,
        };
        reconsider_poses(&adjustment, &model, &mut views);
        adjustment.run(&mut model, &mut views);
    }
    let adjustment = Adjustment {
        free,
        fits_print,
        robust_px: None,
        max_steps: 150,
    };
    for round in 0..6 {
        let has_changed = settings.reject_outliers && mark_outliers(&model, &mut views);
        if round > 0 && !has_changed {
            break;
        }
        if views.len() < MIN_VIEWS || !adjustment.run(&mut model, &mut views).is_finite() {
            return None;
        }
    }
    let sigmas = standard_deviations(&adjustment, &model, &views);
    let mut solved: Vec<Option<SolvedView>> = sightings.iter().map(|_| None).collect();
    for view in &views {
        solved[view.index] = Some(describe(
            view,
            &model,
            centroid(sightings[view.index].board),
        ));
    }
    Some(Solution {
        numbers: model.vector().into(),
        sigmas: sigmas.map_or([f64::INFINITY; MODEL_SIZE], Into::into),
        views: solved,
    })
}

fn centroid(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
}

fn centred_corners(sighting: &Sighting) -> Vec<Corner> {
    let [x, y] = centroid(sighting.board);
    let pairs = sighting.board.iter().zip(sighting.pixels);
    pairs
        .map(|(board, &pixel)| Corner {
            board: [board[0] - x, board[1] - y],
            pixel,
            is_outlier: false,
        })
        .collect()
}

/// Strong distortion can mislead the closed form, so an ordinary lens is tried beside it.
fn best_start(sightings: &[Sighting], settings: &Settings) -> Option<(Model, Vec<View>)> {
    let [width, height] = settings.size;
    let pinhole = |focal: f64| {
        Model::with_true_print(Camera::pinhole(
            focal,
            [(width - 1.0) / 2.0, (height - 1.0) / 2.0],
        ))
    };
    let ordinary = pinhole(0.7 * width.max(height));
    let mut views: Vec<View> = (sightings.iter().map(centred_corners).enumerate())
        .filter(|(_, corners)| corners.len() >= MIN_CORNERS)
        .filter_map(|(index, corners)| {
            Some(View {
                index,
                pose: start::pose(&corners, &ordinary.lens)?,
                corners,
            })
        })
        .collect();
    if views.len() < MIN_VIEWS {
        return None;
    }
    let robust_px = settings.reject_outliers.then(|| 0.002 * width.max(height));
    let adjustment = Adjustment {
        free: 6,
        fits_print: false,
        robust_px,
        max_steps: 25,
    };
    let closed_form = start::focal_length(views.iter().map(|view| &*view.corners), &ordinary.lens)
        .map(pinhole)
        .map(|mut model| {
            let mut views = views.clone();
            for view in &mut views {
                view.pose = start::pose(&view.corners, &model.lens).unwrap_or(view.pose);
            }
            (adjustment.run(&mut model, &mut views), model, views)
        });
    let mut model = ordinary;
    let cost = adjustment.run(&mut model, &mut views);
    Some(match closed_form {
        Some((lower, model, views)) if lower <= cost => (model, views),
        _ => (model, views),
    })
}

/// A pose found under a poor lens may be the wrong one of the two that look alike.
fn reconsider_poses(adjustment: &Adjustment, model: &Model, views: &mut [View]) {
    let pose_only = Adjustment {
        free: 0,
        fits_print: false,
        max_steps: 8,
        ..*adjustment
    };
    for view in views {
        let mut least = pose_only.cost(model, slice::from_ref(view));
        for pose in [
            Some(view.pose.flipped()),
            start::pose(&view.corners, &model.lens),
        ]
        .into_iter()
        .flatten()
        {
            let mut trial = View {
                pose,
                ..view.clone()
            };
            let cost = pose_only.run(&mut { *model }, slice::from_mut(&mut trial));
            if cost < least {
                (least, *view) = (cost, trial);
            }
        }
    }
}

fn describe(view: &View, model: &Model, centroid: Point) -> SolvedView {
    let Pose {
        rotation,
        translation,
    } = view.pose;
    let error = |corner: &Corner| (corner.error(model, &view.pose).into(), corner.is_outlier);
    SolvedView {
        rotation: std::array::from_fn(|i| rotation[(i / 3, i % 3)]),
        translation: (translation - rotation * model.printed(centroid)).into(),
        errors: view.corners.iter().map(error).collect(),
    }
}
