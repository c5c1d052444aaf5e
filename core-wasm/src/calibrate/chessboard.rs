//! Finds a plain chessboard, which has no markers to say where it is.
//!
//! Bennett and Lasenby's `ChESS` response suggests corners. Four that frame one square seed the
//! same search that spreads over a `ChArUco` board, so a part of a board is found too.

use std::collections::HashSet;

use nalgebra::Vector2;

use super::board::{BoardLayout, GridCorner, find_corners};
use super::local_map::BoardPoint;
use crate::image::picture::Picture;
use crate::image::pyramid::{Pyramid, to_frame};

/// Sixteen pixels evenly round a circle of radius 5.
#[rustfmt::skip]
const RING: [[isize; 2]; 16] = [
    [5, 0], [5, 2], [4, 4], [2, 5], [0, 5], [-2, 5], [-4, 4], [-5, 2],
    [-5, 0], [-5, -2], [-4, -4], [-2, -5], [0, -5], [2, -5], [4, -4], [5, -2],
];
const RING_RADIUS: usize = 5;
/// The search starts where the picture is this small, so that blur is small beside the ring.
const FIRST_SIDE_PX: usize = 800;
/// It ends before a larger picture, in which squares too small to be seen so far are of no use.
const LAST_SIDE_PX: usize = 2600;
/// A true corner responds with about eight times its contrast, so this is one of 10 grey levels.
const LEAST_RESPONSE: i32 = 80;
/// These bound the work in a cluttered picture.
const MOST_CANDIDATES: usize = 600;
const MOST_SEEDS: usize = 60;
/// Under a steep tilt, a corner's neighbours along both axes are among this many.
const NEIGHBOURS: usize = 6;
/// A square's sides meet at an angle with at least this sine, which is 30°.
const LEAST_SINE: f64 = 0.5;
/// How far perspective may move a square's fourth corner, as a share of the shorter side.
const MOST_TAPER: f64 = 0.35;
/// The grid may grow this many corners each way from its seed.
const REACH: usize = 48;

type Pixel = Vector2<f64>;

/// The largest grid of corners, counted from its first column and row. The search ends early at a
/// grid of `enough` corners.
pub fn find_chessboard(picture: &Picture, enough: usize) -> Vec<GridCorner> {
    let mut pyramid = Pyramid::default();
    let Some(frame) = pyramid.next_frame(picture.width, picture.height) else {
        return Vec::new();
    };
    frame.copy_from_slice(picture.luma);
    let side_px = |level: usize| picture.width.max(picture.height) >> level;
    let mut best: Vec<GridCorner> = Vec::new();
    for level in (0..=pyramid.coarsest()).rev() {
        let is_useful = level == 0 || side_px(level - 1) > FIRST_SIDE_PX;
        if !is_useful || side_px(level) > LAST_SIDE_PX {
            continue;
        }
        let candidates = chess_candidates(&pyramid.level(level), level);
        let radius_px = (RING_RADIUS << level) as f64;
        for origin in candidates.iter().take(MOST_SEEDS) {
            if (best.iter()).any(|known| (Pixel::from(known.pixel) - origin).norm() < radius_px) {
                continue;
            }
            let grid = squares_at(origin, &candidates).find_map(|square| grow(picture, square));
            best = grid.filter(|grid| grid.len() > best.len()).unwrap_or(best);
            if best.len() >= enough {
                return best;
            }
        }
    }
    best
}

/// The local maxima of the response, in the full picture's pixels and the strongest first.
fn chess_candidates(picture: &Picture, level: usize) -> Vec<Pixel> {
    let (width, height, luma) = (picture.width, picture.height, picture.luma);
    let offsets = RING.map(|[x, y]| y * width as isize + x);
    let inside = |side: usize| RING_RADIUS..side.saturating_sub(RING_RADIUS);
    let pixels = || inside(height).flat_map(|y| inside(width).map(move |x| y * width + x));
    let mut responses = vec![0; luma.len()];
    for at in pixels() {
        let ring = offsets.map(|offset| i32::from(luma[at.wrapping_add_signed(offset)]));
        let corner = |i: usize| (ring[i] + ring[i + 8] - ring[i + 4] - ring[i + 12]).abs();
        let edge = |i: usize| (ring[i] - ring[i + 8]).abs();
        let response = (0..4).map(corner).sum::<i32>() - (0..8).map(edge).sum::<i32>();
        if response >= LEAST_RESPONSE {
            let middle = 16.0 * picture.smoothed(at % width, at / width);
            responses[at] = response - (ring.iter().sum::<i32>() - middle as i32).abs();
        }
    }
    let is_peak = |&at: &usize| {
        let rows = (0..7).map(|row| at + row * width - 3 * width - 3);
        let mut around = rows.flat_map(|first| first..first + 7);
        responses[at] >= LEAST_RESPONSE && around.all(|i| (responses[i], i) <= (responses[at], at))
    };
    let mut peaks: Vec<usize> = pixels().filter(is_peak).collect();
    peaks.sort_by_key(|&at| -responses[at]);
    let to_pixel =
        |at: usize| Pixel::from([at % width, at / width].map(|c| to_frame(c as f64, level)));
    peaks.truncate(MOST_CANDIDATES);
    peaks.into_iter().map(to_pixel).collect()
}

/// The outlines of four candidates that could be a square, clockwise from `origin`.
fn squares_at(origin: &Pixel, candidates: &[Pixel]) -> impl Iterator<Item = [Pixel; 4]> {
    let mut sides: Vec<Pixel> = candidates.iter().map(|other| other - origin).collect();
    sides.sort_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
    let pairs = (1..sides.len().min(NEIGHBOURS + 1)).flat_map(|i| (1..i).map(move |k| (i, k)));
    pairs.filter_map(move |(i, k)| {
        let (a, b) = (sides[i], sides[k]);
        let (a, b) = if a.perp(&b) > 0.0 { (a, b) } else { (b, a) };
        let limit = MOST_TAPER * a.norm().min(b.norm());
        let far = sides.iter().find(|&side| (side - a - b).norm() < limit)?;
        let is_open = a.perp(&b) > LEAST_SINE * a.norm() * b.norm();
        is_open.then(|| [*origin, origin + a, origin + far, origin + b])
    })
}

/// The grid round a square, if all four of its corners are a chessboard's.
fn grow(picture: &Picture, square: [Pixel; 4]) -> Option<Vec<GridCorner>> {
    let seed = |first: usize, [column, row]: [usize; 2], pixel| BoardPoint {
        board: [column, row].map(|index| (first + index + 1) as f64),
        pixel,
    };
    let places = [[0, 0], [1, 0], [1, 1], [0, 1]];
    let rough: [_; 4] = std::array::from_fn(|i| seed(0, places[i], square[i].into()));
    [true, false].into_iter().find_map(|has_marker_top_left| {
        let layout = |squares| BoardLayout {
            columns: squares,
            rows: squares,
            marker_share: 0.0,
            has_marker_top_left,
            inverted: false,
        };
        let four: [_; 4] = find_corners(picture, &layout(3), &rough).try_into().ok()?;
        let seeds = four.map(|corner| seed(REACH, [corner.column, corner.row], corner.pixel));
        let grid = find_corners(picture, &layout(2 * REACH + 3), &seeds);
        Some(in_whole_squares(grid))
    })
}

/// Something beside the board can pass for one more corner, but hardly for a whole square.
fn in_whole_squares(mut corners: Vec<GridCorner>) -> Vec<GridCorner> {
    let places: HashSet<_> = corners.iter().map(|c| (c.column, c.row)).collect();
    let is_whole = |(x, y): (usize, usize)| {
        let square = [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)];
        square.iter().all(|place| places.contains(place))
    };
    corners.retain(|&GridCorner { column, row, .. }| {
        let (left, top) = (column.saturating_sub(1), row.saturating_sub(1));
        (left..=column).any(|x| (top..=row).any(|y| is_whole((x, y))))
    });
    let first_column = corners.iter().map(|c| c.column).min().unwrap_or(0);
    let first_row = corners.iter().map(|c| c.row).min().unwrap_or(0);
    for corner in &mut corners {
        corner.column -= first_column;
        corner.row -= first_row;
    }
    corners
}
