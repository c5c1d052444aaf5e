//! Poses of markers and of marker scenes.
//!
//! A sighting is 23 numbers: id, tolerance, slack, and for each corner its point and its pixel.
//! A fit is 15: the rotation row by row, the translation, the squares and the two unit sigmas.

use crate::geometry::camera::Camera;
use crate::geometry::pose::consensus::{Failure, fit_scene};
use crate::geometry::pose::refine::{Fit, marker_fits};
use crate::geometry::pose::{Sighting, Vector, nearest_rotation};
use nalgebra::Matrix3;
use wasm_bindgen::prelude::wasm_bindgen;

fn sightings(numbers: &[f64]) -> impl Iterator<Item = Sighting> {
    numbers.as_chunks::<23>().0.iter().map(|n| Sighting {
        id: n[0] as u32,
        tolerance: n[1],
        slack_px: n[2],
        corners: [3, 8, 13, 18].map(|i| Vector::new(n[i], n[i + 1], n[i + 2])),
        pixels: [6, 11, 16, 21].map(|i| [n[i], n[i + 1]]),
    })
}

fn flatten(head: f64, fits: &[Fit; 2]) -> Vec<f64> {
    let mut numbers = vec![head];
    for fit in fits {
        numbers.extend(fit.pose.rotation.transpose().as_slice());
        numbers.extend(fit.pose.translation.as_slice());
        numbers.push(fit.squares);
        numbers.extend(fit.unit_sigmas());
    }
    numbers
}

/// 1 if there are two minima and 0 if one, then two fits; empty if the sighting has no pose.
#[wasm_bindgen]
pub fn fit_marker_poses(sighting: &[f64], lens: &[f64]) -> Vec<f64> {
    Camera::from_slice(lens)
        .and_then(|lens| marker_fits(&sightings(sighting).next()?, &lens))
        .map(|(fits, has_two_minima)| flatten(f64::from(has_two_minima), &fits))
        .unwrap_or_default()
}

/// 0, two fits and the indices of the sightings used; or only the number of a `Failure`.
#[wasm_bindgen]
pub fn fit_scene_pose(numbers: &[f64], lens: &[f64]) -> Vec<f64> {
    let seen: Vec<_> = sightings(numbers).collect();
    let lens = Camera::from_slice(lens).ok_or(Failure::Unusable);
    match lens.and_then(|lens| fit_scene(&seen, &lens)) {
        Ok(found) => {
            let mut numbers = flatten(0.0, &found.fits);
            numbers.extend(found.used.iter().map(|&index| index as f64));
            numbers
        }
        Err(failure) => vec![f64::from(failure as u8)],
    }
}

/// The rotation nearest to a matrix, both row by row; empty unless given nine finite numbers.
#[wasm_bindgen]
pub fn nearest_rotation_to(matrix: &[f64]) -> Vec<f64> {
    // Transposing both sides changes nothing, so the order of the entries does not matter.
    (matrix.len() == 9)
        .then(|| nearest_rotation(&Matrix3::from_column_slice(matrix)))
        .flatten()
        .map(|rotation| rotation.as_slice().to_vec())
        .unwrap_or_default()
}
