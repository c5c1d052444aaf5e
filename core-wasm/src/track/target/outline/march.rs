//! Finds a body afresh: a beam search from its base, step by step, for the path whose cross-sections
//! are most like the first frame's.

use nalgebra::Vector2;

use super::body_color::BodyColor;
use super::spine::Spine;
use super::strip::{Grid, misfit};
use crate::geometry::unit;
use crate::image::color_pyramid::ColorPicture;
use crate::track::ranking::Ranking;

const BEAM_WIDTH: usize = 32;
/// The turns that a step may take, in radians, and what one radian costs against a missed section.
const TURNS: [f64; 7] = [0.0, 0.09, -0.09, 0.22, -0.22, 0.45, -0.45];
const TURN_COST: f32 = 0.5;
/// The shares of its last length at which the body may end.
const ENDS: [f64; 2] = [0.72, 1.4];
/// A cross-section has so many samples on each side of the middle.
const SIDE_SAMPLES: usize = 4;

#[derive(Clone, Copy)]
struct Node {
    place: Vector2<f64>,
    direction: f64,
    cost: f32,
    /// Its place in the step before.
    parent: usize,
}

pub struct March<'a> {
    pub picture: &'a ColorPicture,
    pub color: &'a BodyColor,
    pub grid: &'a Grid,
    pub template: &'a [f32],
}

impl March<'_> {
    /// A rough spine that starts near the base of `last`: within so many steps of a third of a width.
    pub fn from(&self, last: &Spine, reach: i32) -> Option<Spine> {
        let (grid, length_px) = (self.grid, last.length_px);
        let count = (2.0 * length_px / grid.width_px).clamp(14.0, 40.0) as usize;
        let step_px = length_px / count as f64;
        let (start, smooth) = (&last.stations(1)[0], grid.smoothed(self.template, 2));
        let spacing_px = (grid.width_px / 3.0).max(1.5);
        let shifts =
            (-reach..=reach).flat_map(|a| (-reach..=reach).map(move |t| Vector2::new(a, t)));
        // Only the base's own look says how far along it is; the body's says how far across.
        let first: Vec<Node> = shifts
            .flat_map(|shift| TURNS.map(|turn| (shift.cast::<f64>(), 2.0 * turn)))
            .map(|(shift, turn)| {
                let place = start.at(shift.x * spacing_px, shift.y * spacing_px);
                let direction = start.direction + turn;
                let section = |along: f64| {
                    let wanted = grid.row(&smooth, along * step_px / length_px);
                    self.section_cost(wanted, place + unit(direction) * along * step_px, direction)
                };
                let cost = [-1.0, -0.3, 0.3, 1.0].map(section).iter().sum::<f32>();
                Node {
                    place,
                    direction,
                    cost: cost + 0.03 * shift.norm() as f32,
                    parent: 0,
                }
            })
            .collect();
        let mut steps = vec![self.pruned(first)];
        for step in 0..(ENDS[1] * count as f64) as usize {
            let share = (step as f64 + 0.75).min(count as f64 - 1.0) / count as f64;
            let wanted = grid.row(&smooth, share);
            // Beyond its last length, only the best path goes on: another could gain by a detour.
            let width = if step == count { 1 } else { BEAM_WIDTH };
            let mut next = Vec::new();
            for (parent, node) in steps[step].iter().enumerate().take(width) {
                next.extend(TURNS.map(|turn| {
                    let (direction, place) = (node.direction + turn, node.place);
                    let ahead = unit(direction) * step_px;
                    let own = self.section_cost(wanted, place + ahead * 0.75, direction);
                    let cost = node.cost + own + TURN_COST * (turn * turn) as f32;
                    Node {
                        place: place + ahead,
                        direction,
                        cost,
                        parent,
                    }
                }));
            }
            steps.push(self.pruned(next));
        }
        let (mut path, mut index) = (Vec::new(), 0);
        for nodes in steps.iter().rev() {
            path.insert(0, nodes[index].place);
            index = nodes[index].parent;
        }
        let ending_at = |end: usize| {
            let spine = Spine::through(&path[..=end], grid.width_px / 8.0 + 0.3, grid.width_px);
            let seen = grid.smoothed(&grid.cut(self.picture, self.color, &spine), 2);
            let stretch = (end as f64 / count as f64).ln();
            let cost = misfit(&smooth, &seen) * (1.0 + 4.0 * stretch * stretch);
            (cost, spine)
        };
        let stride = count.div_ceil(20);
        let ends = ((ENDS[0] * count as f64) as usize..path.len())
            .filter(|end| end.abs_diff(count) % stride == 0);
        Some(ends.map(ending_at).least_by(|one| one.0)?.1)
    }

    /// About 1 where there is no body, and 0 where it looks as it did.
    fn section_cost(&self, wanted: &[f32], place: Vector2<f64>, direction: f64) -> f32 {
        let normal = unit(direction + std::f64::consts::FRAC_PI_2);
        let columns = (0..=2 * SIDE_SAMPLES).map(|i| 1 + i * (self.grid.reach - 1) / SIDE_SAMPLES);
        let square = |column: usize| {
            let across = place + normal * self.grid.across_px(column);
            (self.color.share(self.picture, across) - wanted[column]).powi(2)
        };
        columns.map(square).sum::<f32>() / SIDE_SAMPLES as f32
    }

    /// The cheapest that differ from each other.
    fn pruned(&self, mut nodes: Vec<Node>) -> Vec<Node> {
        nodes.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        nodes.into_iter().distinct(BEAM_WIDTH, |a, b| {
            (a.direction - b.direction).abs() < TURNS[1]
                && (a.place - b.place).norm() < self.grid.column_px
        })
    }
}
