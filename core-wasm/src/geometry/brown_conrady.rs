//! OpenCV's pinhole lens: Brown-Conrady distortion with a rational radial gain.
//!
//! The coefficients are k1, k2, p1, p2, k3, k4, k5, k6.

use super::Point;
use super::lens_model::{Coefficients, Distortion};

/// The radial gain's denominator may not come nearer to zero, or a fit could put a pole among its
/// points.
const LEAST_DENOMINATOR: f64 = 0.2;

pub(super) struct BrownConrady;

#[inline]
fn denominator(d: &Coefficients, r2: f64) -> f64 {
    1.0 + r2 * (d[5] + r2 * (d[6] + r2 * d[7]))
}

impl Distortion for BrownConrady {
    #[inline]
    fn radial_gain(d: &Coefficients, r2: f64) -> (f64, f64) {
        let [k1, k2, _, _, k3, k4, k5, k6] = *d;
        let scale = denominator(d, r2).recip();
        let gain = (1.0 + r2 * (k1 + r2 * (k2 + r2 * k3))) * scale;
        let above_slope = k1 + r2 * (2.0 * k2 + 3.0 * r2 * k3);
        let below_slope = k4 + r2 * (2.0 * k5 + 3.0 * r2 * k6);
        (gain, (above_slope - gain * below_slope) * scale)
    }

    #[inline]
    fn tangential(d: &Coefficients) -> [f64; 2] {
        [d[2], d[3]]
    }

    fn coefficient_jacobian(d: &Coefficients, [x, y]: Point) -> [Coefficients; 2] {
        let r2 = x * x + y * y;
        let (gain, _) = Self::radial_gain(d, r2);
        let first = r2 / denominator(d, r2);
        let powers = [first, first * r2, first * r2 * r2];
        let row = |along: f64, p1: f64, p2: f64| {
            let [k1, k2, k3] = powers.map(|power| along * power);
            [k1, k2, p1, p2, k3, -gain * k1, -gain * k2, -gain * k3]
        };
        [
            row(x, 2.0 * x * y, r2 + 2.0 * x * x),
            row(y, r2 + 2.0 * y * y, 2.0 * x * y),
        ]
    }

    fn is_near_pole(d: &Coefficients, r2: f64) -> bool {
        denominator(d, r2) < LEAST_DENOMINATOR
    }
}
