//! Finds where a patch may be, and how it is turned, by normalised correlation on a coarse grid.

use std::f64::consts::TAU;

use nalgebra::{Rotation2, Vector2};

use super::template::Warp;
use crate::geometry::wrapped;
use crate::image::color_pyramid::ColorPyramid;
use crate::simd::{Lanes, LanesExt};

/// The grid has so many cells to the patch's radius.
const CELLS: isize = 4;
const TURNS: usize = 20;
/// A place is passed over if its contrast differs from the patch's by more than this ratio.
const MOST_GAIN: f32 = 3.0;
const LEAST_CORRELATION: f32 = 0.4;

pub struct Probe {
    cell_px: f64,
    cells: Vec<Vector2<isize>>,
    /// For each turn, the cells' colours with a mean of 0 and a norm of 1.
    turned: Vec<Vec<Lanes>>,
    norm: f32,
}

/// Where to look.
pub struct Scope<'a> {
    pub center: Vector2<f64>,
    pub reach_px: f64,
    /// The turn that is expected, and the most by which it may differ.
    pub turn: [f64; 2],
    pub allows: &'a dyn Fn(Vector2<f64>) -> bool,
}

impl Probe {
    pub fn new(first: &ColorPyramid, click: Vector2<f64>, radius_px: f64) -> Self {
        let cell_px = radius_px / CELLS as f64;
        let square =
            (-CELLS..=CELLS).flat_map(|y| (-CELLS..=CELLS).map(move |x| Vector2::new(x, y)));
        let cells: Vec<_> = square
            .filter(|cell| cell.dot(cell) < CELLS * CELLS)
            .collect();
        let (picture, mut norm) = (first.level(1.5 * cell_px), 0.0);
        let turned = |turn: usize| {
            let back = Rotation2::new(-angle(turn));
            let place = |cell: &Vector2<isize>| click + back * cell.cast::<f64>() * cell_px;
            let places = cells.iter().map(place);
            let mut colors: Vec<_> = places.map(|at| picture.sample(at)).collect();
            norm = center(&mut colors);
            colors.into_iter().map(|color| color / norm).collect()
        };
        Self {
            turned: (0..TURNS).map(turned).collect(),
            cell_px,
            cells,
            norm,
        }
    }

    /// Up to `count` peaks of the correlation, the highest first.
    pub fn search(&self, colors: &ColorPyramid, scope: &Scope, count: usize) -> Vec<Warp> {
        let picture = colors.level(1.5 * self.cell_px);
        let size = Vector2::new(picture.width, picture.height).cast::<f64>() * picture.scale;
        let low = (scope.center.add_scalar(-scope.reach_px)).sup(&Vector2::zeros());
        let high = scope.center.add_scalar(scope.reach_px).inf(&size);
        let [width, height] = ((high - low) / self.cell_px)
            .map(|n| n as isize + 1 + 2 * CELLS)
            .into();
        let place = |i: isize| {
            low + Vector2::new(i % width - CELLS, i / width - CELLS).cast::<f64>() * self.cell_px
        };
        let is_near = |&turn: &usize| wrapped(angle(turn) - scope.turn[0]).abs() <= scope.turn[1];
        let turns: Vec<usize> = (0..TURNS).filter(is_near).collect();
        let mut grid = vec![None; (width * height).max(0) as usize];
        let (mut peaks, mut patch) = (Vec::new(), Vec::new());
        let inner = (CELLS..height - CELLS)
            .flat_map(|y| (CELLS..width - CELLS).map(move |x| y * width + x));
        for i in inner.filter(|&i| (scope.allows)(place(i))) {
            patch.clear();
            patch.extend(self.cells.iter().map(|cell| {
                let i = i + cell.y * width + cell.x;
                *grid[i as usize].get_or_insert_with(|| picture.sample(place(i)))
            }));
            let norm = center(&mut patch);
            if !(1.0 / MOST_GAIN..MOST_GAIN).contains(&(norm / self.norm)) {
                continue;
            }
            let correlation = |&turn: &usize| {
                let products = patch.iter().zip(&self.turned[turn]).map(|(&a, &b)| a * b);
                (products.sum::<Lanes>().sum() / norm, turn, place(i))
            };
            let correlations = turns.iter().map(correlation);
            let best = correlations.max_by(|a, b| a.0.total_cmp(&b.0));
            peaks.extend(best.filter(|best| best.0 > LEAST_CORRELATION));
        }
        peaks.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut warps: Vec<Warp> = Vec::new();
        for (_, turn, center) in peaks {
            let is_apart = |other: &Warp| (other.center - center).norm() > 2.1 * self.cell_px;
            if warps.len() < count && warps.iter().all(is_apart) {
                let linear = Rotation2::new(angle(turn)).into_inner();
                warps.push(Warp { center, linear });
            }
        }
        warps
    }
}

fn angle(turn: usize) -> f64 {
    TAU * turn as f64 / TURNS as f64
}

/// Takes away the colours' mean, and gives the norm of what is left.
fn center(colors: &mut [Lanes]) -> f32 {
    let mean = colors.iter().copied().sum::<Lanes>() / colors.len() as f32;
    let squares = colors.iter_mut().map(|color| {
        *color -= mean;
        *color * *color
    });
    squares.sum::<Lanes>().sum().sqrt()
}
