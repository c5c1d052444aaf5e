//! Poses of markers and of marker scenes.
//!
//! Markers come in every frame, so they are packed, as 23 numbers each: the id, the tolerance, the
//! centre's sigma, and for each corner its point and its pixel.

use nalgebra::Matrix3;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use crate::geometry::pose::{Vector, nearest_rotation};
use crate::geometry::{camera::Camera, pnp::Correspondence};
use crate::scene::PlacedMarker;
use crate::scene::verdict::{self, LastPose, MarkerVerdict, SceneVerdict};

fn placed_marker(n: &[f64; 23]) -> PlacedMarker {
    PlacedMarker {
        id: n[0] as u32,
        tolerance_cm: n[1],
        center_sigma_px: n[2],
        corners: [3, 8, 13, 18].map(|i| Correspondence {
            point: Vector::new(n[i], n[i + 1], n[i + 2]),
            pixel: [n[i + 3], n[i + 4]],
        }),
    }
}

#[wasm_bindgen]
pub fn locate_marker(marker: &[f64], lens: &[f64]) -> Result<Option<Ts<MarkerVerdict>>, JsError> {
    let marker = placed_marker(marker.try_into()?);
    let found =
        Camera::from_slice(lens).and_then(|camera| verdict::locate_marker(&marker, &camera));
    Ok(found.map(|found| found.into_ts()).transpose()?)
}

#[wasm_bindgen]
pub fn locate_scene(
    markers: &[f64],
    lens: &[f64],
    last: Option<Ts<LastPose>>,
    is_rough: bool,
) -> Result<Ts<SceneVerdict>, JsError> {
    let markers: Vec<_> = markers.as_chunks().0.iter().map(placed_marker).collect();
    let last = last.map(|last| last.to_rust()).transpose()?;
    let camera = Camera::from_slice(lens).ok_or_else(|| JsError::new("The lens is unsound."))?;
    Ok(verdict::locate_scene(&markers, &camera, last, is_rough).into_ts()?)
}

/// The rotation nearest to a matrix, both row by row; empty unless given nine finite numbers.
#[wasm_bindgen]
pub fn nearest_rotation_to(matrix: &[f64]) -> Vec<f64> {
    // Transposing both sides changes nothing, so the order of the entries does not matter.
    let matrix = (matrix.len() == 9).then(|| Matrix3::from_column_slice(matrix));
    let rotation = matrix.as_ref().and_then(nearest_rotation);
    rotation.iter().flatten().copied().collect()
}
