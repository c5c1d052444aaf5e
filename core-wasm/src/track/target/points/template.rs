//! What lay round a click in the first frame, and its affine fit to a later one, with free gain and
//! offsets. The template never changes, so nothing drifts.

use nalgebra::{Matrix2, Matrix6, Rotation2, Vector2, Vector6};

use crate::image::color_pyramid::{ColorPicture, ColorPyramid};
use crate::simd::{Lanes, LanesExt};

const MOST_STEPS: usize = 12;
/// The fit ends with a step of less than this, in pixels of the template's level.
const SETTLED_PX: f64 = 0.01;
/// Standard deviations of a turn from the start's, and of a stretch or a shear. They decide what the
/// pixels do not, such as a round dot's turn.
const TURN_SIGMA: f64 = 0.3;
const STRAIN_SIGMA: f64 = 0.05;
/// A patch that is stretched by more than this, or whose contrast changes by more, is something else.
const MOST_STRAIN: f64 = 0.6;
const MOST_GAIN: f32 = 3.0;
/// A pixel whose squared residual is this many times the mean counts half: it shows the background.
const OUTLIER: f32 = 5.0;
/// Blur and codecs make so many neighbouring residuals one.
const CORRELATED: f64 = 6.0;
/// Rounding alone leaves this squared residual in three channels.
const LEAST_NOISE: f32 = 1.0;

struct Sample {
    /// From the click, in pixels of the frame.
    offset: Vector2<f64>,
    weight: f32,
    color: Lanes,
    gradient: [Lanes; 2],
    /// The same over twice the distance, in which noise counts less.
    broad_gradient: [Lanes; 2],
}

pub struct Template {
    radius_px: f64,
    /// The width of its pixels in the frame.
    scale: f64,
    samples: Vec<Sample>,
    structure_tensor: Matrix2<f64>,
}

/// Takes an offset from the click to a place in the frame.
#[derive(Clone, Copy)]
pub struct Warp {
    pub center: Vector2<f64>,
    pub linear: Matrix2<f64>,
}

impl Warp {
    pub fn turn(&self) -> f64 {
        (self.linear.m21 - self.linear.m12).atan2(self.linear.trace())
    }

    /// Its scale, its stretch along x and its shear, each 0 for a pure turn.
    fn strains(&self) -> [f64; 3] {
        let own = Rotation2::new(-self.turn()) * self.linear;
        [own.trace() / 2.0 - 1.0, (own.m11 - own.m22) / 2.0, own.m12]
    }
}

#[derive(Clone, Copy)]
pub struct Match {
    pub warp: Warp,
    /// See `Template::misfit`.
    pub misfit: f64,
    /// Of the centre.
    pub covariance: Matrix2<f64>,
}

impl Template {
    /// With at least so many `pixels` to its radius, as if it had moved by `smear` while exposed.
    pub fn new(
        first: &ColorPyramid,
        click: Vector2<f64>,
        radius_px: f64,
        pixels: f64,
        smear: Vector2<f64>,
    ) -> Self {
        let picture = first.level(radius_px / pixels);
        let reach = (radius_px / picture.scale) as usize + 3;
        let side = 2 * reach + 1;
        let taps = (smear.norm() / picture.scale / 1.5) as usize + 1;
        let corner = (picture.to_level(click).map(f64::round)).add_scalar(-(reach as f64));
        let place = |i: usize| picture.to_frame(corner + Vector2::new(i % side, i / side).cast());
        let smeared = |i: usize| {
            let along = |tap: usize| smear * ((tap as f64 + 0.5) / taps as f64 - 0.5);
            let colors = (0..taps).map(|tap| picture.sample(place(i) + along(tap)));
            colors.sum::<Lanes>() / taps as f32
        };
        let colors: Vec<Lanes> = (0..side * side).map(smeared).collect();
        let sample = |i: usize| {
            let offset = place(i) - click;
            // The rim counts least, as it is the likeliest to show what lies behind.
            let weight = 1.0 - (offset.norm() / radius_px).powi(4) as f32;
            let slope =
                |by: usize| (colors[i + by] - colors[i - by]) * (0.5 / picture.scale as f32);
            (weight > 0.0 && picture.holds(place(i), 0.0)).then(|| Sample {
                offset,
                weight,
                color: colors[i],
                gradient: [slope(1), slope(side)],
                broad_gradient: [slope(2), slope(2 * side)],
            })
        };
        let samples: Vec<_> = (0..side * side).filter_map(sample).collect();
        let weighted = |one: &Sample| one.tensor() * f64::from(one.weight);
        let total: f32 = samples.iter().map(|one| 3.0 * one.weight).sum();
        Self {
            radius_px,
            scale: picture.scale,
            structure_tensor: samples.iter().map(weighted).sum::<Matrix2<f64>>() / f64::from(total),
            samples,
        }
    }

    /// The RMS change of a channel over a radius, in the direction in which that is least and in that
    /// in which it is most: the roots of the structure tensor's eigenvalues.
    pub fn texture(&self) -> [f64; 2] {
        let squares = self.structure_tensor.symmetric_eigenvalues();
        [squares.min(), squares.max()].map(|square| square.max(0.0).sqrt() * self.radius_px)
    }

    /// The share of the picture's gradient that the template does not explain, along the worse of its
    /// two principal directions. Colours alone would let any edge pass for a mark on an edge.
    fn misfit(&self, picture: &ColorPicture, warp: &Warp, weights: &[f32]) -> f64 {
        let eigen = self.structure_tensor.symmetric_eigen();
        let axes = eigen.eigenvectors.cast::<f32>();
        let mut sums = [[Lanes::ZERO; 3]; 2];
        // Every other sample is enough for so broad a gradient.
        for (one, &weight) in self.samples.iter().zip(weights).step_by(2) {
            let color = |step: Vector2<f64>| {
                let place = warp.center + warp.linear * (one.offset + step * 2.0 * self.scale);
                picture.sample(place)
            };
            let seen = [Vector2::x(), Vector2::y()].map(|axis| color(axis) - color(-axis));
            for (sums, axis) in sums.iter_mut().zip(axes.column_iter()) {
                let [own, seen] = [one.broad_gradient, seen].map(|[x, y]| x * axis.x + y * axis.y);
                for (sum, product) in sums.iter_mut().zip([own * own, seen * seen, own * seen]) {
                    *sum += product * weight;
                }
            }
        }
        let [a, b] = sums.map(|sums| {
            let [own, seen, both] = sums.map(LanesExt::sum);
            1.0 - both.max(0.0).powi(2) / (own * seen + 1.0)
        });
        a.max(b).into()
    }

    /// Inverse compositional Gauss-Newton. `None` if what lies there is nothing like it.
    pub fn fit(&self, colors: &ColorPyramid, start: Warp) -> Option<Match> {
        let picture = colors.level(self.scale);
        let mut weights: Vec<f32> = self.samples.iter().map(|one| one.weight).collect();
        let (mut warp, mut covariance) = (start, Matrix2::zeros());
        for _ in 0..MOST_STEPS {
            let residuals = self.residuals(picture, &warp, &weights)?;
            let squares = residuals.iter().zip(&weights);
            let noise = squares.map(|(&r, w)| (r * r).sum() * w).sum::<f32>()
                / weights.iter().sum::<f32>()
                + LEAST_NOISE;
            let (mut hessian, mut gradient) = (Matrix6::zeros(), Vector6::zeros());
            for ((one, weight), &residual) in self.samples.iter().zip(&mut weights).zip(&residuals)
            {
                *weight = one.weight / (1.0 + (residual * residual).sum() / (OUTLIER * noise));
                one.add_to(&mut hessian, &mut gradient, residual, f64::from(*weight));
            }
            // The channels share most of their noise, so their sum is one measurement.
            let variance = f64::from(noise) * CORRELATED;
            let [scale, stretch, shear] = warp.strains();
            let turn = crate::geometry::wrapped(warp.turn() - start.turn());
            for (term, off) in (2..).zip([turn, scale, stretch, shear]) {
                let sigma = if term == 2 { TURN_SIGMA } else { STRAIN_SIGMA };
                hessian[(term, term)] += variance / (sigma * sigma);
                gradient[term] += variance / (sigma * sigma) * off;
            }
            let inverse = hessian.cholesky()?.inverse();
            let s = inverse * gradient;
            let [_, _, turn, scale, stretch, shear] = s.into();
            let stretched = [1.0 + scale + stretch, 1.0 + scale - stretch];
            let change = Matrix2::new(stretched[0], shear - turn, shear + turn, stretched[1]);
            warp.linear *= change.try_inverse()?;
            warp.center -= warp.linear * s.xy();
            let of_shift = inverse.fixed_view::<2, 2>(0, 0) * variance;
            covariance = warp.linear * of_shift * warp.linear.transpose();
            if s.xy().norm() < SETTLED_PX * self.scale && turn.abs() < SETTLED_PX {
                break;
            }
        }
        let is_alike = warp.strains().iter().all(|x| x.abs() < MOST_STRAIN);
        (is_alike && picture.holds(warp.center, 2.0 * self.scale)).then(|| Match {
            warp,
            misfit: self.misfit(picture, &warp, &weights),
            covariance,
        })
    }

    /// What is left of the picture's colours, in the template's contrast.
    fn residuals(
        &self,
        picture: &ColorPicture,
        warp: &Warp,
        weights: &[f32],
    ) -> Option<Vec<Lanes>> {
        let seen = |one: &Sample| picture.sample(warp.center + warp.linear * one.offset);
        let mut colors: Vec<Lanes> = self.samples.iter().map(seen).collect();
        let all = || self.samples.iter().zip(&colors).zip(weights);
        let total: f32 = weights.iter().sum();
        let own_mean = all().map(|((one, _), &w)| one.color * w).sum::<Lanes>() / total;
        let mean = all().map(|((_, &color), &w)| color * w).sum::<Lanes>() / total;
        let mut sums = [Lanes::ZERO; 3];
        for ((one, &color), &weight) in all() {
            let (own, seen) = (one.color - own_mean, color - mean);
            for (sum, product) in sums.iter_mut().zip([own * own, seen * seen, own * seen]) {
                *sum += product * weight;
            }
        }
        let [own, seen, both] = sums.map(LanesExt::sum);
        let gain = (seen / own).sqrt();
        (both > 0.0 && (1.0 / MOST_GAIN..MOST_GAIN).contains(&gain)).then_some(())?;
        for (color, one) in colors.iter_mut().zip(&self.samples) {
            *color = (*color - mean) / gain - (one.color - own_mean);
        }
        Some(colors)
    }
}

impl Sample {
    fn tensor(&self) -> Matrix2<f64> {
        let [x, y] = self.gradient;
        let [xx, xy, yy] = [x * x, x * y, y * y].map(|product| f64::from(product.sum()));
        Matrix2::new(xx, xy, xy, yy)
    }

    /// The terms are a shift, a turn, a scale, a stretch and a shear.
    #[inline]
    fn add_to(
        &self,
        hessian: &mut Matrix6<f64>,
        gradient: &mut Vector6<f64>,
        residual: Lanes,
        weight: f64,
    ) {
        let [x, y] = self.offset.into();
        let by_x = Vector6::new(1., 0., -y, x, x, y);
        let by_y = Vector6::new(0., 1., x, y, -y, x);
        let tensor = self.tensor() * weight;
        *hessian += by_x * (by_x * tensor.m11 + by_y * tensor.m12).transpose()
            + by_y * (by_x * tensor.m12 + by_y * tensor.m22).transpose();
        let [along_x, along_y] = self
            .gradient
            .map(|slope| f64::from((slope * residual).sum()));
        *gradient += (by_x * along_x + by_y * along_y) * weight;
    }
}
