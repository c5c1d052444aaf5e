//! Finds the inner corners of a chessboard from the corners of some of its markers.
//!
//! It starts beside the markers and spreads from each corner found to its neighbours, so a corner
//! counts even where the markers next to it are blurred, hidden or cut off by the picture's edge.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

pub use super::local_map::BoardPoint;
use super::local_map::LocalMap;
use super::saddle::{Expected, Saddle, locate};
use crate::{geometry::Point, image::picture::Picture};

/// More than any dictionary has markers for.
const MAX_SQUARES: usize = 10_000;
/// How many of the nearest known points predict a corner.
const SUPPORT: usize = 32;
/// A corner is tried again as its neighbours are found, since the prediction improves.
const MAX_ATTEMPTS: u8 = 3;

/// An inner corner, counted from 0.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct GridCorner {
    pub column: usize,
    pub row: usize,
    pub pixel: [f64; 2],
    pub blur_px: f64,
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct BoardLayout {
    pub columns: usize,
    pub rows: usize,
    /// The side of a marker, in squares.
    pub marker_share: f64,
    pub has_marker_top_left: bool,
    pub inverted: bool,
}

impl BoardLayout {
    fn expected(&self, id: usize) -> Expected {
        let (column, row) = (id % (self.columns - 1), id / (self.columns - 1));
        let sign = |is_positive| if is_positive { 1.0 } else { -1.0 };
        Expected {
            at: [column as f64 + 1.0, row as f64 + 1.0],
            margin: (1.0 - self.marker_share) / 2.0,
            marker_sign: sign(self.has_marker_top_left == (column + row).is_multiple_of(2)),
            polarity: sign(!self.inverted),
        }
    }

    /// The corners less than `reach` squares from a position along both axes.
    fn corners_near(&self, at: Point, reach: f64) -> impl Iterator<Item = usize> {
        let span = move |at: f64, squares: usize| {
            ((at - reach).ceil() as usize).max(1) - 1..((at + reach) as usize).min(squares - 1)
        };
        let columns = self.columns;
        let in_row = move |row| span(at[0], columns).map(move |at| row * (columns - 1) + at);
        span(at[1], self.rows).flat_map(in_row)
    }
}

/// The corners that are found, in reading order. `seeds` are the markers' corners.
pub fn find_corners(
    picture: &Picture,
    layout: &BoardLayout,
    seeds: &[BoardPoint],
) -> Vec<GridCorner> {
    let (columns, rows) = (layout.columns, layout.rows);
    if columns.min(rows) < 2 || columns.saturating_mul(rows) > MAX_SQUARES {
        return Vec::new();
    }
    let count = (columns - 1) * (rows - 1);
    let middle = [picture.width, picture.height].map(|side| (side - 1) as f64 / 2.0);
    let mut known = seeds.to_vec();
    let mut found: Vec<Option<Saddle>> = vec![None; count];
    let mut attempts = vec![0; count];
    let mut queue: VecDeque<usize> = VecDeque::new();
    let mut enqueue = |queue: &mut VecDeque<usize>, id: usize| {
        if attempts[id] < MAX_ATTEMPTS && !queue.contains(&id) {
            attempts[id] += 1;
            queue.push_back(id);
        }
    };
    for seed in seeds {
        (layout.corners_near(seed.board, 0.5)).for_each(|id| enqueue(&mut queue, id));
    }
    while let Some(id) = queue.pop_front() {
        let expected = layout.expected(id);
        found[id] = map_near(&mut known, expected.at, middle).and_then(|map| {
            let rough = locate(picture, &map, &expected, None)?;
            locate(picture, &map, &expected, Some(rough))
        });
        let Some(saddle) = found[id] else { continue };
        known.push(BoardPoint {
            board: expected.at,
            pixel: saddle.pixel,
        });
        let neighbours = layout.corners_near(expected.at, 1.5);
        for neighbour in neighbours.filter(|&id| found[id].is_none()) {
            enqueue(&mut queue, neighbour);
        }
    }
    // Now each corner has neighbours on all sides, which tell how its edges curve.
    let refine = |(id, near): (usize, Option<Saddle>)| {
        let (near, expected) = (near?, layout.expected(id));
        let map = map_near(&mut known, expected.at, middle)?;
        let Saddle { pixel, blur_px } = locate(picture, &map, &expected, Some(near))?;
        let [column, row] = expected.at.map(|at| at as usize - 1);
        Some(GridCorner {
            column,
            row,
            pixel,
            blur_px,
        })
    };
    found.into_iter().enumerate().filter_map(refine).collect()
}

fn map_near(known: &mut [BoardPoint], [x, y]: Point, middle: Point) -> Option<LocalMap> {
    let distance = |known: &BoardPoint| (known.board[0] - x).powi(2) + (known.board[1] - y).powi(2);
    if known.len() > SUPPORT {
        known.select_nth_unstable_by(SUPPORT, |a, b| distance(a).total_cmp(&distance(b)));
    }
    LocalMap::fit(&known[..known.len().min(SUPPORT)], middle)
}
