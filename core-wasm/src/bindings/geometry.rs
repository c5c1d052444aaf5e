//! Homographies and the lens. Points are x, y pairs; an empty result means that there is none.

use wasm_bindgen::prelude::wasm_bindgen;

use crate::geometry::{Point, camera::Camera, homography::Homography};

fn homography(numbers: &[f64]) -> Option<Homography> {
    numbers.try_into().ok().map(Homography)
}

fn flat(map: Option<Homography>) -> Vec<f64> {
    map.map(|map| map.0.to_vec()).unwrap_or_default()
}

#[wasm_bindgen]
pub fn fit_homography(from: &[f64], to: &[f64]) -> Vec<f64> {
    flat(Homography::fit(from.as_chunks().0, to.as_chunks().0))
}

#[wasm_bindgen]
pub fn invert_homography(map: &[f64]) -> Vec<f64> {
    flat(homography(map).and_then(|map| map.inverse()))
}

#[wasm_bindgen]
pub fn compose_homographies(first: &[f64], second: &[f64]) -> Vec<f64> {
    let maps = homography(first).zip(homography(second));
    flat(maps.map(|(first, second)| first.then(&second)))
}

/// Maps each point through the lens; NaN stands for a point without an image.
fn through_lens(
    lens: &[f64],
    points: &[f64],
    map: fn(&Camera, Point) -> Option<Point>,
) -> Vec<f64> {
    let lens = Camera::from_slice(lens);
    let image = |&point| {
        lens.and_then(|lens| map(&lens, point))
            .unwrap_or([f64::NAN; 2])
    };
    points.as_chunks().0.iter().flat_map(image).collect()
}

#[wasm_bindgen]
pub fn project_rays(lens: &[f64], rays: &[f64]) -> Vec<f64> {
    through_lens(lens, rays, |lens, ray| Some(lens.project(ray)))
}

#[wasm_bindgen]
pub fn unproject_pixels(lens: &[f64], pixels: &[f64]) -> Vec<f64> {
    through_lens(lens, pixels, Camera::unproject)
}

#[wasm_bindgen]
pub fn distort_points(lens: &[f64], pixels: &[f64]) -> Vec<f64> {
    through_lens(lens, pixels, |lens, pixel| Some(lens.distort(pixel)))
}

#[wasm_bindgen]
pub fn undistort_points(lens: &[f64], pixels: &[f64]) -> Vec<f64> {
    through_lens(lens, pixels, Camera::undistort)
}

#[wasm_bindgen]
pub fn lens_fold_radius(lens: &[f64]) -> f64 {
    Camera::from_slice(lens).map_or(f64::NAN, |lens| lens.fold_radius())
}
