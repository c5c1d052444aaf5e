//! OpenCV's fisheye lens, which is ROS's equidistant model and Kannala and Brandt's.
//!
//! A ray at the angle θ from the axis lands θ (1 + k1 θ² + k2 θ⁴ + k3 θ⁶ + k4 θ⁸) focal lengths
//! from the principal point.

use super::Point;
use super::lens_model::{Coefficients, Distortion};

/// Nearer to the axis than this squared radius, a series replaces a quotient that tends to 0 / 0.
const NEAR_AXIS: f64 = 1e-6;

pub(super) struct Fisheye;

/// θ / r at the squared radius r² = tan² θ, and its derivative by r².
#[inline]
fn angle_per_radius(r2: f64) -> (f64, f64) {
    if r2 < NEAR_AXIS {
        return (1.0 - r2 / 3.0 + r2 * r2 / 5.0, 0.4 * r2 - 1.0 / 3.0);
    }
    let ratio = r2.sqrt().atan() / r2.sqrt();
    (ratio, (1.0 / (1.0 + r2) - ratio) / (2.0 * r2))
}

impl Distortion for Fisheye {
    #[inline(never)]
    fn radial_gain(&[k1, k2, k3, k4, ..]: &Coefficients, r2: f64) -> (f64, f64) {
        let (ratio, ratio_slope) = angle_per_radius(r2);
        let t2 = ratio * ratio * r2;
        let polynomial = 1.0 + t2 * (k1 + t2 * (k2 + t2 * (k3 + t2 * k4)));
        let by_t2 = k1 + t2 * (2.0 * k2 + t2 * (3.0 * k3 + t2 * 4.0 * k4));
        let slope = ratio_slope * polynomial + ratio * by_t2 * ratio / (1.0 + r2);
        (ratio * polynomial, slope)
    }

    fn coefficient_jacobian(_: &Coefficients, [x, y]: Point) -> [Coefficients; 2] {
        let r2 = x * x + y * y;
        let (ratio, _) = angle_per_radius(r2);
        let t2 = ratio * ratio * r2;
        [x, y].map(|along| {
            let [k1, k2, k3, k4] = [1, 2, 3, 4].map(|power| along * ratio * t2.powi(power));
            [k1, k2, k3, k4, 0.0, 0.0, 0.0, 0.0]
        })
    }
}
