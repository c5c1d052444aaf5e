//! A camera's intrinsics: from rays to pixels and back, for any lens model. Nothing here allocates.
//!
//! A ray is a camera point divided by its depth: (X / Z, Y / Z). A fitted radial curve often stops
//! rising at some radius, the fold. Beyond it the model is false: rays land back inside the
//! picture, and pixels have no ray.

use nalgebra::{Matrix2, Vector2};
use serde::{Deserialize, Serialize};

use super::Point;
use super::lens_model::{Coefficients, Distortion, LENS_MODELS, LensModel, distortion};

/// Focal lengths and principal point in pixels, and the distortion.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Camera {
    pub fx: f64,
    pub fy: f64,
    pub cx: f64,
    pub cy: f64,
    pub model: LensModel,
    pub d: Coefficients,
}

/// fx, fy, cx, cy and the coefficients.
pub type Intrinsics = [f64; 12];

/// How close a ray must project to its pixel, in focal lengths.
const TOLERANCE: f64 = 1e-12;
/// Newton's method needs about five, and more only close to the fold.
const MAX_STEPS: usize = 60;
/// A step this long could jump over a fold onto a branch that rises again.
const LEAP: f64 = 0.1;
/// A fitted curve is smooth enough that no fold hides between this many radii.
const FOLD_PROBES: u32 = 12;
/// Rays grow without bound towards 90°, so a lens that sees further is used only out to here.
pub(super) const WIDEST_ANGLE_DEG: f64 = 87.0;
/// The squared tangent of that angle.
const WIDEST_RAY_SQUARED: f64 = 364.1;

impl Camera {
    /// A camera with square pixels and no distortion.
    pub fn pinhole(focal_px: f64, [cx, cy]: Point) -> Self {
        Self {
            fx: focal_px,
            fy: focal_px,
            cx,
            cy,
            model: LensModel::Pinhole,
            d: [0.0; 8],
        }
    }

    /// From the intrinsics and, unless it is a pinhole, the model's number; `None` unless they
    /// describe a camera.
    pub fn from_slice(numbers: &[f64]) -> Option<Self> {
        let (intrinsics, rest) = numbers.split_first_chunk()?;
        let model = *LENS_MODELS.get(rest.first().map_or(0, |&number| number as usize))?;
        Self::from_intrinsics(model, intrinsics)
    }

    /// `None` unless they are finite, with positive focal lengths.
    pub fn from_intrinsics(model: LensModel, intrinsics: &Intrinsics) -> Option<Self> {
        let [fx, fy, cx, cy, d @ ..] = *intrinsics;
        let is_sound = fx > 0.0 && fy > 0.0 && intrinsics.iter().all(|n| n.is_finite());
        is_sound.then_some(Self {
            fx,
            fy,
            cx,
            cy,
            model,
            d,
        })
    }

    pub fn intrinsics(&self) -> Intrinsics {
        let matrix = [self.fx, self.fy, self.cx, self.cy];
        std::array::from_fn(|i| if i < 4 { matrix[i] } else { self.d[i - 4] })
    }

    /// The pixel on which a ray lands. It is true only if `is_within_fold(ray)`.
    #[inline]
    pub fn project(&self, ray: Point) -> Point {
        self.pixel_of(self.distort_ray(ray).0)
    }

    /// `project`, and its derivatives by the ray: one row for each pixel coordinate.
    #[inline]
    pub fn project_with_jacobian(&self, ray: Point) -> (Point, [[f64; 2]; 2]) {
        let (distorted, [xx, xy, yy]) = self.distort_ray(ray);
        let jacobian = [[self.fx * xx, self.fx * xy], [self.fy * xy, self.fy * yy]];
        (self.pixel_of(distorted), jacobian)
    }

    /// The derivatives of `project` by the intrinsics: one row for each pixel coordinate.
    pub fn intrinsics_jacobian(&self, ray: Point) -> [Intrinsics; 2] {
        let [x, y] = self.distort_ray(ray).0;
        let by_d = distortion!(self, coefficient_jacobian, ray);
        let by_matrix = [[x, 0.0, 1.0, 0.0], [0.0, y, 0.0, 1.0]];
        [(0, self.fx), (1, self.fy)].map(|(row, focal)| {
            std::array::from_fn(|i| match i {
                0..4 => by_matrix[row][i],
                _ => focal * by_d[row][i - 4],
            })
        })
    }

    /// The ray that lands on a pixel, by damped Newton steps; `None` past the fold.
    pub fn unproject(&self, pixel: Point) -> Option<Point> {
        let target = Vector2::from(self.ray_of(pixel));
        // Starting on the axis, and never stepping over the fold, keeps to the true branch.
        let (mut ray, mut error) = ([0.0, 0.0], target);
        for _ in 0..MAX_STEPS {
            if error.norm_squared() < TOLERANCE * TOLERANCE {
                let is_covered = square(ray) < WIDEST_RAY_SQUARED && self.is_within_fold(ray);
                return is_covered.then_some(ray);
            }
            let (_, [xx, xy, yy]) = self.distort_ray(ray);
            let full_step = Matrix2::new(yy, -xy, -xy, xx) * error / (xx * yy - xy * xy);
            let steps = std::iter::successors(Some(full_step), |step| Some(step / 2.0));
            (ray, error) = steps.take(16).find_map(|step| {
                let trial = (Vector2::from(ray) + step).into();
                let trial_error = target - Vector2::from(self.distort_ray(trial).0);
                let is_better = trial_error.norm_squared() < error.norm_squared()
                    && self.rises_at(square(trial))
                    && (step.norm_squared() <= LEAP * LEAP || self.is_within_fold(trial));
                is_better.then_some((trial, trial_error))
            })?;
        }
        None
    }

    /// Where a pixel would be with the same camera matrix and no distortion.
    pub fn undistort(&self, pixel: Point) -> Option<Point> {
        self.unproject(pixel).map(|ray| self.pixel_of(ray))
    }

    /// The inverse of `undistort`.
    #[inline]
    pub fn distort(&self, pixel: Point) -> Point {
        self.project(self.ray_of(pixel))
    }

    /// Whether the radial curve rises all the way out to this ray.
    pub fn is_within_fold(&self, ray: Point) -> bool {
        let s = square(ray);
        let step = s / f64::from(FOLD_PROBES * FOLD_PROBES);
        (1..=FOLD_PROBES).all(|i| self.rises_at(step * f64::from(i * i)))
    }

    /// Whether the model is about to divide by zero at this ray. A fit must not step there.
    pub fn is_near_pole(&self, ray: Point) -> bool {
        distortion!(self, is_near_pole, square(ray))
    }

    /// The radius of the rays at which the curve folds; infinite if it rises out to the widest angle.
    /// This searches, so call it once and not for each pixel.
    pub fn fold_radius(&self) -> f64 {
        const STEP_DEG: f64 = 0.25;
        let radius = |step: u32| (f64::from(step) * STEP_DEG).to_radians().tan();
        let steps = (WIDEST_ANGLE_DEG / STEP_DEG) as u32;
        let Some(step) = (1..=steps).find(|&step| !self.rises_at(radius(step).powi(2))) else {
            return f64::INFINITY;
        };
        let (mut inside, mut outside) = (radius(step - 1), radius(step));
        for _ in 0..40 {
            let middle = f64::midpoint(inside, outside);
            *(if self.rises_at(middle * middle) {
                &mut inside
            } else {
                &mut outside
            }) = middle;
        }
        inside
    }

    /// A pixel as a ray, ignoring distortion.
    #[inline]
    pub fn ray_of(&self, [u, v]: Point) -> Point {
        [(u - self.cx) / self.fx, (v - self.cy) / self.fy]
    }

    /// A ray as a pixel, ignoring distortion.
    #[inline]
    pub fn pixel_of(&self, [x, y]: Point) -> Point {
        [self.fx * x + self.cx, self.fy * y + self.cy]
    }

    #[inline]
    fn rises_at(&self, s: f64) -> bool {
        let (gain, slope) = distortion!(self, radial_gain, s);
        gain > 0.0 && gain + 2.0 * s * slope > 0.0
    }

    /// The distorted ray, and its symmetric Jacobian: xx, xy and yy.
    #[expect(clippy::inline_always, reason = "most callers use only one of the two")]
    #[inline(always)]
    fn distort_ray(&self, [x, y]: Point) -> (Point, [f64; 3]) {
        let (s, [p1, p2]) = (x * x + y * y, distortion!(self, tangential));
        let (gain, slope) = distortion!(self, radial_gain, s);
        let distorted = [
            x * gain + 2.0 * p1 * x * y + p2 * (s + 2.0 * x * x),
            y * gain + p1 * (s + 2.0 * y * y) + 2.0 * p2 * x * y,
        ];
        let jacobian = [
            gain + 2.0 * x * x * slope + 2.0 * p1 * y + 6.0 * p2 * x,
            2.0 * (x * y * slope + p1 * x + p2 * y),
            gain + 2.0 * y * y * slope + 6.0 * p1 * y + 2.0 * p2 * x,
        ];
        (distorted, jacobian)
    }
}

pub(super) fn square([x, y]: Point) -> f64 {
    x * x + y * y
}
