//! Compares a lit, blurred pattern with the samples, and builds the normal equations.
//!
//! The comparison is in the picture's own values, where a codec's noise is even; the mixing of
//! black and white is in linear light, through `Look::tone`.

use nalgebra::{SMatrix, SVector};

use super::look::Look;
use super::pattern::Pattern;
use super::samples::Samples;
use super::shade::Shader;
use crate::simd::Lanes;

/// The unknowns' places. The first eight are those of `Placement::nudged`.
pub mod unknown {
    pub const PERSPECTIVE: usize = 6;
    pub const WIDTH: usize = 8;
    pub const SKEW: usize = 10;
    pub const BLACK: usize = 11;
    pub const CONTRAST: usize = 14;
    pub const TONE: usize = 17;
    pub const OUTSIDE: usize = 18;
    pub const SMEAR: usize = 19;
    pub const COUNT: usize = 22;
}

pub type Vector = SVector<f64, { unknown::COUNT }>;
pub type Matrix = SMatrix<f64, { unknown::COUNT }, { unknown::COUNT }>;

/// Groups of samples handled at once, so that their derivatives stay in the first-level cache.
const BATCH: usize = 48;
const GROUPS_FOR_CURVATURE: usize = 200;
/// The unknowns, rounded up to whole blocks of four.
const COLUMNS: usize = 24;

/// What the model left unexplained at four samples, and where they lie in cells.
#[derive(Clone, Copy, Default)]
pub struct Residuals {
    pub u: [f32; 4],
    pub v: [f32; 4],
    pub residual: [f32; 4],
}

/// One pass over the samples.
pub struct Pass<'a> {
    pub samples: &'a Samples,
    pub pattern: &'a Pattern,
    pub look: &'a Look,
    /// From the samples' positions to the marker's square.
    pub to_square: [f32; 9],
    /// Residuals beyond this count less and less (Cauchy weights).
    pub outlier: f32,
}

impl Pass<'_> {
    /// Whether the unknowns are so distinct that a rough curvature steers them well.
    pub fn is_well_posed(&self) -> bool {
        self.pattern.code != 0
            && self.look.instants == 1
            && self.look.width.iter().all(|&width| width < 0.6)
    }
}

pub struct Equations {
    pub gradient: Vector,
    /// Kept from pass to pass, as it changes little and costs most.
    pub curvature: Matrix,
    /// The weighted residuals' mean square.
    pub variance: f32,
    pub residuals: Vec<Residuals>,
    columns: Vec<[[f32; 4]; BATCH]>,
}

impl Default for Equations {
    fn default() -> Self {
        Self {
            gradient: Vector::zeros(),
            curvature: Matrix::zeros(),
            variance: 0.0,
            residuals: Vec::new(),
            columns: vec![[[0.0; 4]; BATCH]; COLUMNS],
        }
    }
}

impl Equations {
    pub fn build<L: Lanes>(&mut self, pass: &Pass, with_curvature: bool) {
        let shader = Shader::new(pass.pattern, pass.look);
        let moving = pass.look.instants > 1;
        let unknowns = if moving {
            unknown::COUNT
        } else {
            unknown::SMEAR
        };
        let differentiate = match (shader.window(), moving) {
            (2, false) => Self::differentiate::<L, 2, false>,
            (3, false) => Self::differentiate::<L, 3, false>,
            (_, false) => Self::differentiate::<L, 4, false>,
            (2, true) => Self::differentiate::<L, 2, true>,
            (3, true) => Self::differentiate::<L, 3, true>,
            (_, true) => Self::differentiate::<L, 4, true>,
        };
        self.residuals
            .resize(pass.samples.groups, Residuals::default());
        self.gradient.fill(0.0);
        if with_curvature {
            self.curvature.fill(0.0);
        }
        // The curvature only steers the steps, so among many samples a share of them will do.
        let stride = if pass.is_well_posed() {
            (1 + pass.samples.groups / GROUPS_FOR_CURVATURE).min(3)
        } else {
            1
        };
        let mut squares = 0.0;
        for first in (0..pass.samples.groups).step_by(BATCH) {
            let count = BATCH.min(pass.samples.groups - first);
            differentiate(self, pass, &shader, first, count);
            // The residuals follow the last unknown, so one more row of products is the gradient.
            for j in (0..=unknowns).step_by(4) {
                for (j, product) in
                    (j..=unknowns).zip(self.products::<L, 1>(unknowns, j, count, 1)[0])
                {
                    if j == unknowns {
                        squares += product;
                    } else {
                        self.gradient[j] += f64::from(product);
                    }
                }
            }
            if with_curvature {
                self.add_curvature::<L>(unknowns, count, stride);
            }
        }
        self.curvature.fill_upper_triangle_with_lower_triangle();
        self.variance = squares / (4 * pass.samples.groups) as f32;
    }

    fn add_curvature<L: Lanes>(&mut self, unknowns: usize, count: usize, stride: usize) {
        let scale = count as f64 / count.div_ceil(stride) as f64;
        for i in (0..unknowns).step_by(2) {
            for j in (0..=i).step_by(4) {
                for (i, products) in (i..unknowns).zip(self.products::<L, 2>(i, j, count, stride)) {
                    for (j, product) in (j..=i).zip(products) {
                        self.curvature[(i, j)] += scale * f64::from(product);
                    }
                }
            }
        }
    }

    /// The dot products of `ROWS` columns from `i` with four from `j`.
    #[inline]
    fn products<L: Lanes, const ROWS: usize>(
        &self,
        i: usize,
        j: usize,
        count: usize,
        stride: usize,
    ) -> [[f32; 4]; ROWS] {
        let (left, right) = (&self.columns[i..i + ROWS], &self.columns[j..j + 4]);
        let mut sums = [[L::splat(0.0); 4]; ROWS];
        for k in (0..count.min(BATCH)).step_by(stride) {
            for (sums, left) in sums.iter_mut().zip(left) {
                for (sum, right) in sums.iter_mut().zip(right) {
                    *sum = *sum + L::load(&left[k]) * L::load(&right[k]);
                }
            }
        }
        sums.map(|sums| {
            let [a, b, c, d] = L::transpose(sums);
            ((a + b) + (c + d)).store()
        })
    }

    /// Fills a batch's columns with the weighted derivatives of the model, then the residuals.
    fn differentiate<L: Lanes, const N: usize, const MOVING: bool>(
        &mut self,
        pass: &Pass,
        shader: &Shader,
        first: usize,
        count: usize,
    ) {
        let c = L::splat;
        let (look, m, half) = (pass.look, pass.to_square.map(c), c(pass.pattern.half()));
        let (black, contrast) = (look.black.map(c), look.contrast.map(c));
        let (straight, bent) = (c(1.0 - look.tone), c(4.0 * look.tone));
        let per_outlier = c(pass.outlier.powi(-2));
        let count = count.min(BATCH);
        let samples = pass.samples;
        let [xs, ys, values] = [&samples.x, &samples.y, &samples.value]
            .map(|all| &all.as_chunks::<4>().0[first..][..count]);
        let residuals = &mut self.residuals[first..][..count];
        let columns = &mut self.columns[..COLUMNS];
        for k in 0..count {
            let (x, y) = (L::load(&xs[k]), L::load(&ys[k]));
            let scale = c(1.0) / (m[6] * x + m[7] * y + m[8]);
            let p = (m[0] * x + m[1] * y + m[2]) * scale;
            let q = (m[3] * x + m[4] * y + m[5]) * scale;
            let (u, v) = (p * half, q * half);
            let shade = if MOVING {
                shader.moving::<L, N>(u, v)
            } else {
                shader.still::<L, N>(u, v)
            };

            let root = (straight * straight + bent * shade.white)
                .max(c(0.01))
                .sqrt();
            let toned = (shade.white + shade.white) / (straight + root);
            let range = contrast[0] + contrast[1] * p + contrast[2] * q;
            let residual =
                L::load(&values[k]) - (black[0] + black[1] * p + black[2] * q + range * toned);
            residuals[k] = Residuals {
                u: u.store(),
                v: v.store(),
                residual: residual.store(),
            };

            let weight = c(1.0) / (c(1.0) + residual * residual * per_outlier).sqrt();
            let gain = weight * range / root;
            let pull = c(0.0) - gain * half;
            let (by_p, by_q) = (pull * shade.by_position[0], pull * shade.by_position[1]);
            let inward = c(0.0) - (by_p * p + by_q * q);
            let lit = weight * toned;
            let mut put = |column: usize, values: &[L]| {
                for (column, value) in columns[column..].iter_mut().zip(values) {
                    column[k] = value.store();
                }
            };
            put(
                0,
                &[
                    by_p,
                    by_q,
                    by_p * p,
                    by_p * q,
                    by_q * p,
                    by_q * q,
                    inward * p,
                    inward * q,
                ],
            );
            put(
                unknown::WIDTH,
                &[
                    gain * shade.by_width[0],
                    gain * shade.by_width[1],
                    gain * shade.by_skew,
                ],
            );
            put(
                unknown::BLACK,
                &[weight, weight * p, weight * q, lit, lit * p, lit * q],
            );
            put(
                unknown::TONE,
                &[gain * toned * (c(1.0) - toned), gain * shade.by_outside],
            );
            if MOVING {
                put(unknown::SMEAR, &shade.by_smear.map(|by| gain * by));
            }
            put(
                if MOVING {
                    unknown::COUNT
                } else {
                    unknown::SMEAR
                },
                &[weight * residual],
            );
        }
    }
}
