//! The map from the board to the picture near one corner, from the known points around it.
//!
//! It is a homography followed by one radial term about the middle of the picture. That term bends
//! the board's lines as the lens does, which a long, straight window would mistake for a shift.

use crate::geometry::{Point, homography::Homography};

/// A position on the board, in squares, and its pixel.
#[derive(Clone, Copy)]
pub struct BoardPoint {
    pub board: Point,
    pub pixel: Point,
}

/// The bends that are tried, as shares of the radius at the picture's corner.
const TRIAL_BEND: f64 = 0.1;
const STRONGEST_BARREL: f64 = -0.7;
const STRONGEST_PINCUSHION: f64 = 0.2;
/// The noise of a point over the spread of real lenses' bends: it keeps a weak fit straight.
const BEND_PRIOR_PX: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct LocalMap {
    /// To straightened pixels, counted from the middle.
    straight: Homography,
    middle: Point,
    /// The division model's coefficient, per px².
    bend: f64,
}

impl LocalMap {
    pub fn fit(points: &[BoardPoint], middle: Point) -> Option<Self> {
        let board: Vec<Point> = points.iter().map(|known| known.board).collect();
        let fit = |share: f64| {
            let bend = share / (middle[0].powi(2) + middle[1].powi(2));
            let straighten = |known: &BoardPoint| {
                let [x, y] = [known.pixel[0] - middle[0], known.pixel[1] - middle[1]];
                [x, y].map(|value| value / (1.0 + bend * (x * x + y * y)))
            };
            let pixels: Vec<Point> = points.iter().map(straighten).collect();
            let map = Self {
                straight: Homography::dlt(&board, &pixels)?,
                middle,
                bend,
            };
            let cost: f64 = points.iter().map(|known| map.error_px(known).powi(2)).sum();
            Some((map, cost + (BEND_PRIOR_PX * share).powi(2)))
        };
        let (plain, cost) = fit(0.0)?;
        // The cost is nearly a parabola in the bend.
        let bent = || {
            let (less, more) = (fit(-TRIAL_BEND)?.1, fit(TRIAL_BEND)?.1);
            let share = TRIAL_BEND * (less - more) / (2.0 * (less + more - 2.0 * cost));
            fit(share.clamp(STRONGEST_BARREL, STRONGEST_PINCUSHION)).filter(|bent| bent.1 < cost)
        };
        Some(bent().map_or(plain, |(map, _)| map))
    }

    #[inline]
    pub fn apply(&self, board: Point) -> Point {
        let [x, y] = self.straight.apply(board);
        let gain = 2.0 / (1.0 + (1.0 - 4.0 * self.bend * (x * x + y * y)).sqrt());
        [self.middle[0] + gain * x, self.middle[1] + gain * y]
    }

    /// The same map, shifted to take a position on the board to a given pixel.
    pub fn through(&self, board: Point, pixel: Point) -> Self {
        let now = self.apply(board);
        Self {
            middle: [0, 1].map(|axis| self.middle[axis] + pixel[axis] - now[axis]),
            ..*self
        }
    }

    fn error_px(&self, known: &BoardPoint) -> f64 {
        let [x, y] = self.apply(known.board);
        (x - known.pixel[0]).hypot(y - known.pixel[1])
    }

    /// The length in pixels of a square's side along each of the board's axes.
    pub fn square_px(&self, [x, y]: Point) -> Point {
        let pixel = self.apply([x, y]);
        [[x + 0.01, y], [x, y + 0.01]]
            .map(|board| 100.0 * self.error_px(&BoardPoint { board, pixel }))
    }
}
