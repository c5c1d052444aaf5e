//! Matches a pattern against a patch of the picture that motion has smeared past reading.
//!
//! Its size and foreshortening are taken from a marker that is known, and the smear's direction
//! from the picture. That leaves its turn, its exact place and the smear's length, which are tried
//! one by one.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Rotation2, Vector2};

use crate::image::picture::Picture;
use crate::refine::fit::Model;
use crate::refine::pattern::Pattern;
use crate::refine::placement::Placement;
use crate::refine::shade::Shader;
use crate::simd::{Lanes, LanesExt};

/// A pattern is drawn this many samples a side, `SPACING` half sides of the marker apart.
pub const SIDE: usize = 12;
const SPACING: f64 = 0.2;
/// It is slid this many samples each way over the picture.
const SLACK: usize = 3;
const WIDE: usize = SIDE + 2 * SLACK;
const TURNS: u8 = 24;
const SMEARS_IN_CELLS: [f64; 2] = [1.5, 3.0];
/// A smeared patch changes this many times less along the smear than across it.
const LEAST_STREAK: f64 = 1.4;
/// Less mean square slope than this, in contrasts by sample, is a lone edge or a plain shape.
const LEAST_DETAIL: f64 = 0.012;
/// A normalised cross-correlation below this is not worth a fit.
const LEAST_CORRELATION: f32 = 0.75;
/// The drawing's blur, in cells, forgives the gaps between the turns and places that are tried.
const DRAWN_SIGMA_CELLS: f64 = 0.2;

/// A place that looks like a smeared marker.
#[derive(Clone, Copy)]
pub struct Patch {
    /// In pixels of the frame.
    pub center: Vector2<f64>,
    /// The known marker's, lens and all.
    shape: Matrix2<f64>,
    /// In the known marker's axes.
    smear_direction: Vector2<f64>,
    /// For ranking patches: the more detail, the more.
    pub priority: f64,
}

/// Where a sample lies in a square grid, in half sides from its middle.
fn place(index: usize, side: usize) -> Vector2<f64> {
    Vector2::new(index % side, index / side).map(|i| (i as f64 - (side - 1) as f64 / 2.0) * SPACING)
}

fn read<const COUNT: usize>(
    picture: Picture,
    center: Vector2<f64>,
    shape: &Matrix2<f64>,
) -> [f32; COUNT] {
    std::array::from_fn(|i| {
        let at = center + shape * place(i, COUNT.isqrt());
        picture.sample(at.x as f32, at.y as f32)
    })
}

impl Patch {
    /// Smear breaks a marker into scraps, so this first climbs from one to the middle of the detail.
    pub fn near(
        picture: Picture,
        mut center: Vector2<f64>,
        shape: Matrix2<f64>,
        contrast: f32,
    ) -> Option<Self> {
        let mut structure_tensor = Matrix2::zeros();
        for _ in 0..3 {
            let values = read::<{ SIDE * SIDE }>(picture, center, &shape);
            let mut pull = Vector2::zeros();
            structure_tensor.fill(0.0);
            for cell in 0..(SIDE - 1) * (SIDE - 1) {
                let i = cell + cell / (SIDE - 1);
                let [a, b, c, d] =
                    [i, i + 1, i + SIDE, i + SIDE + 1].map(|i| f64::from(values[i] / contrast));
                let slope = Vector2::new(b + d - a - c, c + d - a - b) / (2 * (SIDE - 1)) as f64;
                structure_tensor += slope * slope.transpose();
                pull += place(cell, SIDE - 1) * slope.norm_squared();
            }
            if structure_tensor.trace() < LEAST_DETAIL / 2.0 {
                return None;
            }
            center += shape * pull / structure_tensor.trace();
        }
        let detail = structure_tensor.trace();
        let stretch = structure_tensor.m11 - structure_tensor.m22;
        let shear = 2.0 * structure_tensor.m12;
        let streaked =
            detail + stretch.hypot(shear) > LEAST_STREAK * (detail - stretch.hypot(shear));
        let (sin, cos) = (shear.atan2(stretch) / 2.0).sin_cos();
        (streaked && detail > LEAST_DETAIL).then(|| Self {
            center,
            shape,
            smear_direction: Vector2::new(-sin, cos),
            priority: detail,
        })
    }

    /// How `pattern` is most like the picture here, if it is like it at all: a model that is right
    /// but for its centre, and the pixel of the frame at which that lies.
    pub fn best_match(
        &self,
        picture: Picture,
        pattern: Pattern,
        known: &Model,
    ) -> Option<(Model, Vector2<f64>)> {
        const SLIDES: usize = 2 * SLACK + 1;
        let values = read::<{ WIDE * WIDE }>(picture, self.center, &self.shape);
        let windows: [Drawing; SLIDES * SLIDES] = std::array::from_fn(|slide| {
            let first = slide / SLIDES * WIDE + slide % SLIDES;
            normalised(&std::array::from_fn(|i| {
                values[first + i / SIDE * WIDE + i % SIDE]
            }))
        });
        let shape = known.placement.shape();
        let mut best = (LEAST_CORRELATION, None);
        for turn in (0..TURNS).map(|i| Rotation2::new(TAU * f64::from(i) / f64::from(TURNS))) {
            for length in SMEARS_IN_CELLS {
                let placement = Placement::from_affine(self.center, shape * turn);
                let mut model = Model::new(pattern, placement, known.appearance);
                let sigma_px = DRAWN_SIGMA_CELLS * placement.side_px() / pattern.cells as f64;
                let smear_px = shape * self.smear_direction * length / f64::from(pattern.half());
                model.appearance.smear = [0.0; 3];
                model.set_blur(sigma_px, smear_px);
                let drawing = draw(&model, &turn.inverse());
                for (slide, window) in windows.iter().enumerate() {
                    let correlation = correlation(window, &drawing);
                    if correlation > best.0 {
                        let pixel = self.center + self.shape * place(slide, SLIDES);
                        best = (correlation, Some((model, pixel)));
                    }
                }
            }
        }
        best.1
    }
}

pub type Drawing = [f32; SIDE * SIDE];

/// With the mean removed and of unit length, so that a dot product is a correlation.
pub fn normalised(values: &Drawing) -> Drawing {
    let mean = correlation(values, &[1.0 / (SIDE * SIDE) as f32; SIDE * SIDE]);
    let centered = values.map(|value| value - mean);
    let scale = correlation(&centered, &centered).sqrt().recip();
    centered.map(|value| value * scale)
}

pub fn correlation(one: &Drawing, other: &Drawing) -> f32 {
    let pairs = one.as_chunks().0.iter().zip(other.as_chunks().0);
    let products = pairs.map(|(&a, &b)| Lanes::new(a) * Lanes::new(b));
    products.sum::<Lanes>().sum()
}

fn draw(model: &Model, unturn: &Rotation2<f64>) -> Drawing {
    let shader = Shader::new(&model.pattern, &model.appearance);
    let to_cells = unturn.matrix() * f64::from(model.pattern.half());
    let mut drawing = [0.0; SIDE * SIDE];
    for (group, out) in drawing.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let cells = [0, 1, 2, 3].map(|i| to_cells * place(4 * group + i, SIDE));
        let [u, v] = [0, 1].map(|axis| Lanes::new(cells.map(|cell| cell[axis] as f32)));
        *out = shader.moving::<3>(u, v).white.to_array();
    }
    normalised(&drawing)
}
