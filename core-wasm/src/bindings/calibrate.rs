//! Chessboard corners and the calibration solver.

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use crate::calibrate::board::{BoardLayout, BoardPoint, GridCorner, find_corners};
use crate::calibrate::intrinsics::{CalibrationSettings, SolvedCalibration, calibrate};
use crate::calibrate::{chessboard::find_chessboard, view::Corner};
use crate::image::picture::Picture;

fn to_js(corners: Option<Vec<GridCorner>>) -> Result<Vec<Ts<GridCorner>>, JsError> {
    corners
        .into_iter()
        .flatten()
        .map(|corner| Ok(corner.into_ts()?))
        .collect()
}

/// Each seed is a position on the board, in squares, and its pixel.
#[wasm_bindgen]
pub fn find_board_corners(
    width: usize,
    height: usize,
    luma: &[u8],
    layout: &Ts<BoardLayout>,
    seeds: &[f64],
) -> Result<Vec<Ts<GridCorner>>, JsError> {
    let seed = |&[x, y, u, v]: &[f64; 4]| BoardPoint {
        board: [x, y],
        pixel: [u, v],
    };
    let seeds: Vec<_> = seeds.as_chunks().0.iter().map(seed).collect();
    let given = Picture::new(width, height, luma).zip(layout.to_rust().ok());
    to_js(given.map(|(picture, layout)| find_corners(&picture, &layout, &seeds)))
}

#[wasm_bindgen]
pub fn find_plain_chessboard(
    width: usize,
    height: usize,
    luma: &[u8],
    enough: usize,
) -> Result<Vec<Ts<GridCorner>>, JsError> {
    to_js(Picture::new(width, height, luma).map(|picture| find_chessboard(&picture, enough)))
}

/// Each corner is its place on the board and its pixel, and `counts` says how many belong to each
/// view. Gives nothing if too few views can be used.
#[wasm_bindgen]
pub fn solve_calibration(
    counts: &[u32],
    corners: &[f64],
    settings: &Ts<CalibrationSettings>,
) -> Result<Option<Ts<SolvedCalibration>>, JsError> {
    let mut corners = corners.as_chunks().0.iter().map(|&[x, y, u, v]| Corner {
        board: [x, y],
        pixel: [u, v],
        is_outlier: false,
    });
    let view = |&count: &u32| corners.by_ref().take(count as usize).collect();
    let views: Vec<Vec<Corner>> = counts.iter().map(view).collect();
    let solved = calibrate(&views, &settings.to_rust()?);
    Ok(solved.map(|solved| solved.into_ts()).transpose()?)
}
