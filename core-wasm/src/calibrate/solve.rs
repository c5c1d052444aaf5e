//! From views of a flat board to the lens: the start, a robust fit, the choice of outliers, and
//! plain least squares on the rest.

use std::slice;

use nalgebra::Vector3;

use super::{
    adjust::Adjustment,
    median, start,
    uncertainty::standard_deviations,
    view::{Corner, LENS_SIZE, Pose, View},
};
use crate::geometry::{Point, lens::Lens};

/// Fewer views cannot fix the camera matrix.
pub const MIN_VIEWS: usize = 3;
/// Four corners fix a homography; the two more can contradict it.
pub const MIN_CORNERS: usize = 6;
/// A corner is an outlier beyond this many standard deviations, but never within the floor.
const OUTLIER_SIGMAS: f64 = 5.0;
const OUTLIER_FLOOR_PX: f64 = 0.3;
/// How much noisier than the typical view a blurred one may be before it loses corners for it.
const NOISIEST_VIEW: f64 = 3.0;
/// The median length of a normal error in two dimensions, in standard deviations of one.
const MEDIAN_SIGMAS: f64 = 1.1774;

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
}

pub struct Solution {
    pub lens: Lens,
    /// Of fx, fy, cx, cy and the coefficients; infinite if the views cannot fix them.
    pub sigmas: [f64; LENS_SIZE],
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
    let free = (4 + settings.coefficients).min(LENS_SIZE);
    let (mut lens, mut views) = best_start(sightings, settings)?;
    // The divisor's terms come last: they need a good start, and are slow to settle.
    for free in [free.min(9), free] {
        let robust_px = settings
            .reject_outliers
            .then(|| outlier_limit_px(noise_px(&lens, &views)));
        let adjustment = Adjustment {
            free,
            robust_px,
            max_steps: 30,
        };
        reconsider_poses(&adjustment, &lens, &mut views);
        adjustment.run(&mut lens, &mut views);
    }
    let adjustment = Adjustment {
        free,
        robust_px: None,
        max_steps: 150,
    };
    for round in 0..6 {
        let has_changed = settings.reject_outliers && mark_outliers(&lens, &mut views);
        if round > 0 && !has_changed {
            break;
        }
        if views.len() < MIN_VIEWS || !adjustment.run(&mut lens, &mut views).is_finite() {
            return None;
        }
    }
    let sigmas = standard_deviations(&adjustment, &lens, &views);
    let mut solved: Vec<Option<SolvedView>> = sightings.iter().map(|_| None).collect();
    for view in &views {
        solved[view.index] = Some(describe(view, &lens, centroid(sightings[view.index].board)));
    }
    Some(Solution {
        lens,
        sigmas: sigmas.map_or([f64::INFINITY; LENS_SIZE], Into::into),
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
fn best_start(sightings: &[Sighting], settings: &Settings) -> Option<(Lens, Vec<View>)> {
    let [width, height] = settings.size;
    let pinhole = |focal: f64| Lens {
        fx: focal,
        fy: focal,
        cx: (width - 1.0) / 2.0,
        cy: (height - 1.0) / 2.0,
        d: [0.0; 8],
    };
    let ordinary = pinhole(0.7 * width.max(height));
    let mut views: Vec<View> = (sightings.iter().map(centred_corners).enumerate())
        .filter(|(_, corners)| corners.len() >= MIN_CORNERS)
        .filter_map(|(index, corners)| {
            Some(View {
                index,
                pose: start::pose(&corners, &ordinary)?,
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
        robust_px,
        max_steps: 25,
    };
    let closed_form = start::focal_length(views.iter().map(|view| &*view.corners), &ordinary)
        .map(pinhole)
        .map(|mut lens| {
            let mut views = views.clone();
            for view in &mut views {
                view.pose = start::pose(&view.corners, &lens).unwrap_or(view.pose);
            }
            (adjustment.run(&mut lens, &mut views), lens, views)
        });
    let mut lens = ordinary;
    let cost = adjustment.run(&mut lens, &mut views);
    Some(match closed_form {
        Some((lower, lens, views)) if lower <= cost => (lens, views),
        _ => (lens, views),
    })
}

/// A pose found under a poor lens may be the wrong one of the two that look alike.
fn reconsider_poses(adjustment: &Adjustment, lens: &Lens, views: &mut [View]) {
    let pose_only = Adjustment {
        free: 0,
        max_steps: 8,
        ..*adjustment
    };
    for view in views {
        let mut least = pose_only.cost(lens, slice::from_ref(view));
        for pose in [Some(view.pose.flipped()), start::pose(&view.corners, lens)]
            .into_iter()
            .flatten()
        {
            let mut trial = View {
                pose,
                ..view.clone()
            };
            let cost = pose_only.run(&mut { *lens }, slice::from_mut(&mut trial));
            if cost < least {
                (least, *view) = (cost, trial);
            }
        }
    }
}

fn noise_px(lens: &Lens, views: &[View]) -> f64 {
    median(views.iter().flat_map(|view| view.errors_px(lens))) / MEDIAN_SIGMAS
}

fn outlier_limit_px(noise_px: f64) -> f64 {
    (OUTLIER_SIGMAS * noise_px).max(OUTLIER_FLOOR_PX)
}

/// Judges every corner afresh, drops the views that lose half of theirs, and says whether anything
/// changed.
fn mark_outliers(lens: &Lens, views: &mut Vec<View>) -> bool {
    let typical_px = noise_px(lens, views);
    let mut has_changed = false;
    views.retain_mut(|view| {
        let own_px = noise_px(lens, slice::from_ref(view));
        let limit_px = outlier_limit_px(own_px.max(typical_px).min(NOISIEST_VIEW * typical_px));
        for corner in &mut view.corners {
            let error_px = corner.error(lens, &view.pose).norm();
            let is_outlier = !error_px.is_finite() || error_px > limit_px;
            has_changed |= is_outlier != corner.is_outlier;
            corner.is_outlier = is_outlier;
        }
        let is_kept = view.inliers().count() >= MIN_CORNERS.max(view.corners.len() / 2 + 1);
        has_changed |= !is_kept;
        is_kept
    });
    has_changed
}

fn describe(view: &View, lens: &Lens, [x, y]: Point) -> SolvedView {
    let Pose {
        rotation,
        translation,
    } = view.pose;
    let error = |corner: &Corner| (corner.error(lens, &view.pose).into(), corner.is_outlier);
    SolvedView {
        rotation: std::array::from_fn(|i| rotation[(i / 3, i % 3)]),
        translation: (translation - rotation * Vector3::new(x, y, 0.0)).into(),
        errors: view.corners.iter().map(error).collect(),
    }
}
