//! Chessboard corners and the calibration solver. Points are x, y pairs.

use wasm_bindgen::prelude::wasm_bindgen;

use crate::{
    calibrate::{
        board::{Layout, Match, find_corners},
        solve::{Settings, Sighting, solve},
    },
    image::picture::Picture,
};

/// Gives id, x, y and blur for each corner found. `layout` is columns, rows, the marker's side in
/// squares, and 1 or 0 for a marker at the top left and for a print in white on black. Each seed is
/// a position on the board, in squares, and its pixel.
#[wasm_bindgen]
pub fn find_board_corners(
    width: usize,
    height: usize,
    luma: &[u8],
    layout: &[f64],
    seeds: &[f64],
) -> Vec<f64> {
    let (Some(picture), &[columns, rows, marker_side, top_left, inverted]) =
        (Picture::new(width, height, luma), layout)
    else {
        return Vec::new();
    };
    let layout = Layout {
        columns: columns as usize,
        rows: rows as usize,
        marker_side,
        has_marker_top_left: top_left > 0.0,
        is_inverted: inverted > 0.0,
    };
    let seed = |&[x, y, u, v]: &[f64; 4]| Match {
        board: [x, y],
        pixel: [u, v],
    };
    let seeds: Vec<Match> = seeds.as_chunks().0.iter().map(seed).collect();
    find_corners(&picture, &layout, &seeds)
        .into_iter()
        .flat_map(|(id, saddle)| [id as f64, saddle.pixel[0], saddle.pixel[1], saddle.blur_px])
        .collect()
}

/// `counts` says how many of the points belong to each view.
///
/// Gives the model's 14 numbers and their standard deviations. Then for each view 0 if it was
/// left out, or 1, its rotation (9) and translation (3), and for each corner the error (2) and 1 if
/// it is an outlier. Gives nothing if too few views can be used.
#[wasm_bindgen]
pub fn solve_calibration(
    counts: &[u32],
    board: &[f64],
    pixels: &[f64],
    size: &[f64],
    coefficients: usize,
    reject_outliers: bool,
    fits_print: bool,
) -> Vec<f64> {
    let (mut board, mut pixels) = (board.as_chunks().0, pixels.as_chunks().0);
    let sighting = |&count: &u32| {
        Some(Sighting {
            board: board.split_off(..count as usize)?,
            pixels: pixels.split_off(..count as usize)?,
        })
    };
    let sightings: Option<Vec<Sighting>> = counts.iter().map(sighting).collect();
    let settings = Settings {
        size: size.try_into().unwrap_or_default(),
        fits_print,
        coefficients,
        reject_outliers,
    };
    let Some(solution) = sightings.and_then(|sightings| solve(&sightings, &settings)) else {
        return Vec::new();
    };
    let mut numbers = [solution.numbers, solution.sigmas].concat();
    for view in solution.views {
        numbers.push(f64::from(view.is_some()));
        let Some(view) = view else { continue };
        numbers.extend(view.rotation.into_iter().chain(view.translation));
        numbers.extend(
            view.errors
                .iter()
                .flat_map(|&([x, y], is_outlier)| [x, y, f64::from(is_outlier)]),
        );
    }
    numbers
}
