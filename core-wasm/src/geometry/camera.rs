//! OpenCV's rational lens model, both ways. Nothing here allocates.
//!
//! A ray is a camera point divided by its depth: (X / Z, Y / Z). A fitted radial curve often stops
//! rising at some radius, the fold. Beyond it the model is false: rays land back inside the
//! picture, and pixels have no ray.

use super::Point;

/// Focal lengths and principal point in pixels, and `d` = k1, k2, p1, p2, k3, k4, k5, k6.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub fx: f64,
    pub fy: f64,
    pub cx: f64,
    pub cy: f64,
    pub d: [f64; 8],
}

/// How close a ray must project to its pixel, in focal lengths.
const TOLERANCE: f64 = 1e-12;
const MAX_STEPS: usize = 60;

impl Camera {
    /// From fx, fy, cx, cy and the eight coefficients; `None` unless they describe a camera.
    pub fn from_slice(numbers: &[f64]) -> Option<Self> {
        let &[fx, fy, cx, cy, ref d @ ..] = <&[f64; 12]>::try_from(numbers).ok()?;
        let sound = fx > 0.0 && fy > 0.0 && numbers.iter().all(|n| n.is_finite());
        sound.then_some(Self {
            fx,
            fy,
            cx,
            cy,
            d: *d,
        })
    }

    /// The pixel on which a ray lands. It is true only if `is_within_fold(ray)`.
    #[inline]
    pub fn project(&self, ray: Point) -> Point {
        self.pixel_of(self.bend(ray))
    }

    /// The derivatives of `project`: one row for each pixel coordinate.
    pub fn jacobian(&self, ray: Point) -> [[f64; 2]; 2] {
        let [xx, xy, yy] = self.bend_slopes(ray);
        [[self.fx * xx, self.fx * xy], [self.fy * xy, self.fy * yy]]
    }

    /// The ray that lands on a pixel, by damped Newton steps; `None` past the fold.
    pub fn unproject(&self, pixel: Point) -> Option<Point> {
        let target = self.ray_of(pixel);
        let miss = |ray: Point| {
            let bent = self.bend(ray);
            [target[0] - bent[0], target[1] - bent[1]]
        };
        // Starting on the axis, and never stepping over the fold, keeps to the true branch.
        let (mut ray, mut error) = ([0.0, 0.0], target);
        for _ in 0..MAX_STEPS {
            if square(error) < TOLERANCE * TOLERANCE {
                return self.is_within_fold(ray).then_some(ray);
            }
            let [xx, xy, yy] = self.bend_slopes(ray);
            let determinant = xx * yy - xy * xy;
            let step = [
                (yy * error[0] - xy * error[1]) / determinant,
                (xx * error[1] - xy * error[0]) / determinant,
            ];
            (ray, error) = halvings().find_map(|share| {
                let trial = [ray[0] + share * step[0], ray[1] + share * step[1]];
                let trial_error = miss(trial);
                let is_leap = share * share * square(step) > 0.01;
                let is_better = square(trial_error) < square(error)
                    && self.rises_at(square(trial))
                    && (!is_leap || self.is_within_fold(trial));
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
        (1..=12).all(|i| self.rises_at(s * (f64::from(i) / 12.0).powi(2)))
    }

    /// The radius of the rays at which the curve folds; infinite if it rises out to 87°.
    /// This searches, so call it once and not for each pixel.
    pub fn fold_radius(&self) -> f64 {
        let radius = |step: u32| (f64::from(step) * 0.25).to_radians().tan();
        let Some(step) = (1..=348).find(|&step| !self.rises_at(radius(step).powi(2))) else {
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

    /// The divisor of the radial gain at the squared radius `s`.
    #[inline]
    pub fn radial_divisor(&self, s: f64) -> f64 {
        1.0 + s * (self.d[5] + s * (self.d[6] + s * self.d[7]))
    }

    /// The radial gain at the squared radius `s`, and its derivative by `s`.
    #[inline]
    pub fn radial_gain(&self, s: f64) -> (f64, f64) {
        let [k1, k2, _, _, k3, k4, k5, k6] = self.d;
        let below = self.radial_divisor(s);
        let gain = (1.0 + s * (k1 + s * (k2 + s * k3))) / below;
        let above_slope = k1 + s * (2.0 * k2 + 3.0 * s * k3);
        let below_slope = k4 + s * (2.0 * k5 + 3.0 * s * k6);
        (gain, (above_slope - gain * below_slope) / below)
    }

    fn rises_at(&self, s: f64) -> bool {
        let (gain, slope) = self.radial_gain(s);
        gain > 0.0 && gain + 2.0 * s * slope > 0.0
    }

    #[inline]
    fn bend(&self, [x, y]: Point) -> Point {
        let (s, p1, p2) = (x * x + y * y, self.d[2], self.d[3]);
        let (gain, _) = self.radial_gain(s);
        [
            x * gain + 2.0 * p1 * x * y + p2 * (s + 2.0 * x * x),
            y * gain + p1 * (s + 2.0 * y * y) + 2.0 * p2 * x * y,
        ]
    }

    /// The symmetric derivative of `bend`: xx, xy and yy.
    fn bend_slopes(&self, [x, y]: Point) -> [f64; 3] {
        let (p1, p2) = (self.d[2], self.d[3]);
        let (gain, slope) = self.radial_gain(x * x + y * y);
        [
            gain + 2.0 * x * x * slope + 2.0 * p1 * y + 6.0 * p2 * x,
            2.0 * (x * y * slope + p1 * x + p2 * y),
            gain + 2.0 * y * y * slope + 6.0 * p1 * y + 2.0 * p2 * x,
        ]
    }
}

fn square([x, y]: Point) -> f64 {
    x * x + y * y
}

fn halvings() -> impl Iterator<Item = f64> {
    std::iter::successors(Some(1.0), |share| Some(share / 2.0)).take(16)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lens(d: [f64; 8]) -> Camera {
        Camera {
            fx: 900.0,
            fy: 905.0,
            cx: 800.0,
            cy: 600.0,
            d,
        }
    }

    #[test]
    fn unprojects_every_ray_up_to_the_fold() {
        for d in [
            [0.0; 8],
            [-0.3, 0.1, 0.001, -0.002, -0.02, 0.0, 0.0, 0.0],
            [0.6, -0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            [-0.13, 0.11, 0.0003, -0.0002, 0.0, 0.17, 0.05, 0.026],
        ] {
            let lens = lens(d);
            for i in 0..200 {
                let radius = lens.fold_radius().min(3.0) * 0.97 * f64::from(i) / 200.0;
                let ray = [radius * f64::from(i).cos(), radius * f64::from(i).sin()];
                let found = lens.unproject(lens.project(ray)).unwrap();
                assert!(
                    square([found[0] - ray[0], found[1] - ray[1]]) < 1e-18,
                    "{d:?} {ray:?}"
                );
            }
        }
    }

    #[test]
    fn a_curve_that_rises_again_is_not_followed_past_its_fold() {
        // The slope of r (1 - r²/2 + r⁴/10) is zero at r = 1, where it reaches 0.6, and at √2.
        let lens = lens([-0.5, 0.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        assert!((lens.fold_radius() - 1.0).abs() < 1e-9);
        assert!(lens.unproject(lens.pixel_of([0.599, 0.0])).is_some());
        for i in 0..300 {
            assert_eq!(
                lens.unproject(lens.pixel_of([0.601 + f64::from(i) * 0.01, 0.0])),
                None
            );
        }
        assert_eq!(lens.unproject([f64::NAN, 0.0]), None);
    }

    #[test]
    fn the_jacobian_is_the_slope() {
        let lens = lens([-0.13, 0.11, 0.01, -0.02, 0.03, 0.17, 0.05, 0.026]);
        let (here, there) = (
            lens.project([0.4, -0.7]),
            lens.project([0.400_001, -0.699_998]),
        );
        for (axis, [by_x, by_y]) in lens.jacobian([0.4, -0.7]).into_iter().enumerate() {
            assert!((there[axis] - here[axis] - by_x * 1e-6 - by_y * 2e-6).abs() < 1e-8);
        }
    }
}
