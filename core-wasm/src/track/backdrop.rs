//! Tells from the whole picture whether the camera has moved, where no marker stays to show it.

use super::patch::{Drawing, SIDE, correlation, normalised};
use crate::image::picture::Picture;
use crate::image::pyramid::Pyramid;

/// The picture is halved to this size or less, at which a pixel is a third of a degree.
const MOST_PIXELS: usize = 256;
/// With a smaller RMS slope, in levels a pixel, noise changes a tile as much as a shift would.
const LEAST_SLOPE: f32 = 8.0;

#[derive(Default)]
pub struct Backdrop {
    size: [usize; 2],
    /// As first seen from the camera's present place: each tile's corner, its pixels, and the
    /// correlation that a shift by half a pixel would leave.
    tiles: Vec<([usize; 2], Drawing, f32)>,
    /// Counts the pictures that differed from those.
    pub camera_moves: u32,
}

impl Backdrop {
    /// The camera is still while a third of the tiles are: a rig and its tubes may cover the rest.
    pub fn watch(&mut self, frame: &mut Pyramid) {
        let [width, height] = frame.size();
        let level = (0..frame.coarsest()).take_while(|i| width.max(height) >> i > MOST_PIXELS);
        let (level, is_same_size) = (level.count(), self.size == [width, height]);
        let picture = frame.level(level);
        let unmoved = self.tiles.iter().filter(|(corner, first, least)| {
            is_same_size && correlation(first, &normalised(&tile(picture, *corner))) > *least
        });
        if 3 * unmoved.count() > self.tiles.len() {
            return;
        }
        let starts = |side: usize| (0..(side >> level).saturating_sub(SIDE)).step_by(SIDE);
        let corners = starts(height).flat_map(|y| starts(width).map(move |x| [x, y]));
        let textured = corners.filter_map(|[x, y]| {
            let [own, across, down] = [[x, y], [x + 1, y], [x, y + 1]].map(|at| tile(picture, at));
            let steps = [across, down].map(|next| std::array::from_fn(|i| next[i] - own[i]));
            let squares: f32 = steps.iter().map(|step| correlation(step, step)).sum();
            (squares > (SIDE as f32 * LEAST_SLOPE).powi(2)).then_some(())?;
            let [own, across, down] = [own, across, down].map(|levels| normalised(&levels));
            let loss = 2.0 - correlation(&own, &across) - correlation(&own, &down);
            Some(([x, y], own, 1.0 - loss / 8.0))
        });
        (self.size, self.tiles) = ([width, height], textured.collect());
        self.camera_moves = self.camera_moves.wrapping_add(1);
    }
}

fn tile(picture: Picture, [x, y]: [usize; 2]) -> Drawing {
    let rows = picture.rows_from::<SIDE>(y);
    std::array::from_fn(|i| rows[i / SIDE][x + i % SIDE].into())
}
