//! Compares a lit, blurred pattern with the samples, and builds the normal equations.
//!
//! The comparison is in the picture's own values, where a codec's noise is even; the mixing of
//! black and white is in linear light, through `Appearance::tone`.

use std::array::from_fn;

use nalgebra::SVector;

use super::bend;
use super::fit::Model;
use super::hessian::{Hessian, JacobianRow};
use super::samples::Samples;
use super::shade::{Shade, Shader, Window, window};
use crate::simd::{Lanes, LanesExt};

/// The unknowns' places. The first eight are those of `Placement::nudged`.
pub mod unknown {
    pub const PERSPECTIVE: usize = 6;
    pub const WIDTH: usize = 8;
    pub const SKEW: usize = 10;
    pub const BLACK: usize = 11;
    pub const CONTRAST: usize = 14;
    pub const TONE: usize = 17;
    pub const OUTSIDE: usize = 18;
    pub const MARGIN: usize = 19;
    pub const SMEAR: usize = 20;
    pub const BEND: usize = 23;
    pub const COUNT: usize = 31;
}

pub type Vector = SVector<f64, { unknown::COUNT }>;

/// Groups of samples handled at once, so that all about them stays in the first-level cache.
const BATCH: usize = 40;
/// About so many groups give a Hessian that is good enough to steer by,
const GROUPS_FOR_HESSIAN: usize = 200;
/// if they are at least one in so many,
const LONGEST_STRIDE: usize = 3;
/// and if no edge is wider than this, in cells. Beyond it, blur and contrast mimic each other.
const WELL_POSED_WIDTH: f32 = 0.6;
/// Keeps the tone curve's slope finite where the model overshoots black.
const LEAST_TONE_SQUARE: f32 = 0.01;

/// What the model left unexplained at four samples, and where they lie in cells.
#[derive(Clone, Copy, Default)]
pub struct Residuals {
    pub place: [Lanes; 2],
    pub residual: Lanes,
    /// The model's gradient along each axis, in picture values a cell.
    pub slope: [Lanes; 2],
}

/// One pass over the samples.
pub struct Pass<'a> {
    pub samples: &'a Samples,
    pub model: &'a Model,
    /// From the samples' positions to the marker's square.
    pub to_square: [f32; 9],
    /// Residuals beyond this count less and less (Cauchy weights).
    pub cauchy_scale: f32,
    /// Whether a share of the samples will do, as more passes are sure to follow.
    pub rough: bool,
}

impl<'a> Pass<'a> {
    pub fn new(
        samples: &'a Samples,
        model: &'a Model,
        cauchy_scale: f32,
        rough: bool,
    ) -> Option<Self> {
        Some(Self {
            samples,
            model,
            to_square: model.placement.inverse_from(samples.origin)?,
            cauchy_scale,
            rough,
        })
    }

    /// How many of the unknowns, from the first, have any effect on the model.
    pub fn unknowns(&self) -> usize {
        let model = self.model;
        if model.bend.is_some() {
            unknown::COUNT
        } else if model.appearance.instants > 1 {
            unknown::BEND
        } else if model.pattern.round || window(&model.appearance) > 2 {
            unknown::SMEAR
        } else {
            // A sharp, still pattern shows nothing of what lies outside its margin.
            unknown::OUTSIDE
        }
    }

    /// Whether the unknowns are so distinct that a rough Hessian steers them well.
    pub fn is_well_posed(&self) -> bool {
        let appearance = &self.model.appearance;
        let is_sharp = appearance.width.iter().all(|&w| w < WELL_POSED_WIDTH);
        self.model.pattern.code != 0 && appearance.instants == 1 && is_sharp
    }

    /// Whether it leaves samples out of the gradient and the residuals.
    pub fn is_partial(&self) -> bool {
        self.rough && self.stride() > 1
    }

    /// One in so many groups of samples is enough to steer by.
    fn stride(&self) -> usize {
        if self.is_well_posed() {
            (1 + self.samples.values.len() / GROUPS_FOR_HESSIAN).min(LONGEST_STRIDE)
        } else {
            1
        }
    }
}

#[derive(Default)]
pub struct NormalEquations {
    pub gradient: Vector,
    /// The weighted residuals' mean square.
    pub variance: f32,
    /// How many groups of samples were compared.
    pub groups: usize,
    /// Of all those, unless the pass was partial.
    pub residuals: Vec<Residuals>,
}

/// Four samples on their way through the stages of a pass.
#[derive(Clone, Copy, Default)]
struct Group {
    /// In the marker's square.
    place: [Lanes; 2],
    value: Lanes,
    window: Window,
    shade: Shade,
    /// The share of the contrast that the picture should show, and its change with `shade.white`.
    toned: Lanes,
    gain: Lanes,
    residual: Lanes,
    weight: Lanes,
}

impl NormalEquations {
    /// Also adds to `hessian`, if that is given.
    pub fn build(&mut self, pass: &Pass, hessian: Option<&mut Hessian>) {
        let shader = Shader::new(&pass.model.pattern, &pass.model.appearance);
        let sum_up = match (window(&pass.model.appearance), pass.unknowns()) {
            (_, unknown::OUTSIDE) => Self::sum_up::<2, { unknown::OUTSIDE }>,
            (2 | 3, unknown::SMEAR) => Self::sum_up::<3, { unknown::SMEAR }>,
            (_, unknown::SMEAR) => Self::sum_up::<4, { unknown::SMEAR }>,
            (2, unknown::BEND) => Self::sum_up::<2, { unknown::BEND }>,
            (3, unknown::BEND) => Self::sum_up::<3, { unknown::BEND }>,
            (_, unknown::BEND) => Self::sum_up::<4, { unknown::BEND }>,
            (2, _) => Self::sum_up::<2, { unknown::COUNT }>,
            _ => Self::sum_up::<4, { unknown::COUNT }>,
        };
        sum_up(self, pass, &shader, hessian);
    }

    /// `N` is the shader's window. Only the first `UNKNOWNS` have any effect on the model.
    fn sum_up<const N: usize, const UNKNOWNS: usize>(
        &mut self,
        pass: &Pass,
        shader: &Shader,
        mut hessian: Option<&mut Hessian>,
    ) {
        let (zero, total) = (Lanes::splat(0.0), pass.samples.values.len());
        let stride = if hessian.is_some() || pass.rough {
            pass.stride()
        } else {
            1
        };
        self.groups = 0;
        self.residuals.clear();
        let mut batch = [Group::default(); BATCH];
        #[expect(clippy::large_stack_arrays, reason = "a frame allocates nothing")]
        let mut rows: [JacobianRow; BATCH] = [[zero; _]; BATCH];
        let (mut gradient, mut squares) = ([zero; UNKNOWNS], zero);
        let phases = if pass.rough { 1 } else { stride };
        for phase in 0..phases {
            for first in (phase..total).step_by(BATCH * stride) {
                let groups = &mut batch[..(total - first).div_ceil(stride).min(BATCH)];
                // Each stage is one long chain of results. In a loop of its own, the processor
                // works on several groups at once.
                place(groups, pass, first, stride);
                shade::<N, UNKNOWNS>(groups, pass, shader);
                compare(groups, pass);
                self.groups += groups.len();
                if !pass.is_partial() {
                    self.keep_residuals(groups, pass);
                }
                for group in &*groups {
                    let pull = group.weight * group.residual;
                    let terms = group.jacobian(pull, pass);
                    gradient = from_fn(|i| gradient[i] + terms[i]);
                    squares += pull * group.residual;
                }
                if let Some(hessian) = hessian.as_mut().filter(|_| phase == 0) {
                    for (row, group) in rows.iter_mut().zip(&*groups) {
                        let terms = group.jacobian(group.weight.sqrt(), pass);
                        row[..UNKNOWNS].copy_from_slice(&terms[..UNKNOWNS]);
                    }
                    let scale = total as f32 / total.div_ceil(stride) as f32;
                    hessian.add(&rows[..groups.len()], UNKNOWNS, scale);
                }
            }
        }
        let scale = total as f64 / self.groups as f64;
        self.gradient =
            Vector::from_fn(|i, _| gradient.get(i).map_or(0.0, |sum| sum.sum().into())) * scale;
        self.variance = squares.sum() / (4 * self.groups) as f32;
    }

    #[inline]
    fn keep_residuals(&mut self, groups: &[Group], pass: &Pass) {
        let half = Lanes::splat(pass.model.pattern.half());
        self.residuals.extend(groups.iter().map(|group| Residuals {
            place: group.place.map(|t| t * half),
            residual: group.residual,
            slope: group.shade.by_position.map(|slope| slope * group.gain),
        }));
    }
}

/// Takes every `stride`th group of samples from `first`, and finds its place on the marker.
#[inline]
fn place(groups: &mut [Group], pass: &Pass, first: usize, stride: usize) {
    let m = pass.to_square.map(Lanes::splat);
    let (places, values) = (&pass.samples.places[..], &pass.samples.values[..]);
    for (group, k) in groups.iter_mut().zip((first..places.len()).step_by(stride)) {
        let [x, y] = places[k];
        let scale = Lanes::splat(1.0) / (m[6] * x + m[7] * y + m[8]);
        group.place = [0, 3].map(|row| (m[row] * x + m[row + 1] * y + m[row + 2]) * scale);
        group.value = values[k];
    }
    if let Some(bend) = &pass.model.bend {
        let per_cell = Lanes::splat(pass.model.pattern.half().recip());
        for group in groups {
            let shift = bend.at(group.place);
            group.place = from_fn(|axis| group.place[axis] + shift[axis] * per_cell);
        }
    }
}

#[inline]
fn shade<const N: usize, const UNKNOWNS: usize>(
    groups: &mut [Group],
    pass: &Pass,
    shader: &Shader,
) {
    let half = Lanes::splat(pass.model.pattern.half());
    if UNKNOWNS == unknown::OUTSIDE {
        for group in &mut *groups {
            group.window = shader.locate::<N>(group.place.map(|t| t * half));
        }
    }
    for group in groups {
        let [u, v] = group.place.map(|t| t * half);
        group.shade = match UNKNOWNS {
            // What is zero throughout is not written again.
            unknown::OUTSIDE => Shade {
                by_outside: group.shade.by_outside,
                by_margin: group.shade.by_margin,
                by_smear: group.shade.by_smear,
                ..shader.cells::<N>(group.window)
            },
            unknown::SMEAR => shader.still::<N>(u, v),
            _ if pass.model.appearance.instants == 1 => shader.still::<N>(u, v),
            _ => shader.moving::<N>(u, v),
        };
    }
}

/// Lights the shade, and sets it against the picture.
#[inline]
fn compare(groups: &mut [Group], pass: &Pass) {
    let (c, appearance) = (Lanes::splat, &pass.model.appearance);
    let (black, contrast) = (appearance.black.map(c), appearance.contrast.map(c));
    let (straight, bent) = (c(1.0 - appearance.tone), c(4.0 * appearance.tone));
    let per_scale = c(pass.cauchy_scale.powi(-2));
    for group in groups {
        let ([p, q], white) = (group.place, group.shade.white);
        let root = (straight * straight + bent * white)
            .fast_max(c(LEAST_TONE_SQUARE))
            .sqrt();
        let range = contrast[0] + contrast[1] * p + contrast[2] * q;
        group.toned = (white + white) / (straight + root);
        group.gain = range / root;
        group.residual =
            group.value - (black[0] + black[1] * p + black[2] * q + range * group.toned);
        group.weight = c(1.0) / (c(1.0) + group.residual * group.residual * per_scale);
    }
}

impl Group {
    /// The Jacobian's rows: the model's derivative by each unknown, times `factor`.
    #[inline]
    #[rustfmt::skip]
    fn jacobian(&self, factor: Lanes, pass: &Pass) -> [Lanes; unknown::COUNT] {
        let (c, [p, q], shade) = (Lanes::splat, self.place, &self.shade);
        let (gain, lit) = (factor * self.gain, factor * self.toned);
        let pull = gain * c(-pass.model.pattern.half());
        let (by_p, by_q) = (pull * shade.by_position[0], pull * shade.by_position[1]);
        let inward = c(0.0) - (by_p * p + by_q * q);
        let [a, b, d, e] = bend::modes(self.place);
        let [by_u, by_v] = shade.by_position.map(|slope| gain * slope);
        [
            by_p, by_q, by_p * p, by_p * q, by_q * p, by_q * q, inward * p, inward * q,
            gain * shade.by_width[0], gain * shade.by_width[1], gain * shade.by_skew,
            factor, factor * p, factor * q,
            lit, lit * p, lit * q,
            gain * self.toned * (c(1.0) - self.toned),
            gain * shade.by_outside, gain * shade.by_margin,
            gain * shade.by_smear[0], gain * shade.by_smear[1], gain * shade.by_smear[2],
            by_u * a, by_u * b, by_u * d, by_u * e, by_v * a, by_v * b, by_v * d, by_v * e,
        ]
    }
}
