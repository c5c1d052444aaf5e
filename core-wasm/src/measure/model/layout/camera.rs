//! A camera's unknowns: its lens, its shutter and its clock.

use nalgebra::Vector2;

use crate::measure::budget::Cause;
use crate::measure::model::priors::{self, Priors, stated};
use crate::measure::model::view::Lens;
use crate::measure::shot::Format;

/// Webcams and phones lie within a factor of 1.6 of this focal length, in picture widths.
const USUAL_FOCAL: f64 = 0.9;
const FOCAL_SIGMA: f64 = 0.5;

pub struct CameraUnknowns {
    pub format: Format,
    /// The focal length's logarithm, the principal point's shift (2), k1 and k2.
    pub lens: usize,
    /// The readout time along x and along y.
    pub readout: usize,
    /// How much later than was assumed its frames were taken; `None` for the first camera.
    pub delay: Option<usize>,
}

impl CameraUnknowns {
    pub fn lens(&self, values: &[f64]) -> Lens {
        let (own, Format { size, optics }) = (&values[self.lens..], self.format);
        Lens {
            focal_px: own[0].exp(),
            aspect: optics.map_or(1.0, |optics| optics.fy / optics.fx),
            center: optics.map_or(Vector2::from(size).add_scalar(-1.0) / 2.0, |optics| {
                Vector2::new(optics.cx, optics.cy)
            }),
            shift: Vector2::new(own[1], own[2]),
            radial: [own[3], own[4]],
            radius_px: size[0].max(size[1]),
        }
    }
}

pub fn camera_unknowns(priors: &mut Priors, format: Format, is_further: bool) -> CameraUnknowns {
    /// Further cameras are first aligned to well within this, in seconds.
    const DELAY_SIGMA: f64 = 0.02;
    let width = format.size[0].max(format.size[1]);
    let (lens, center, distortion) = match format.optics {
        Some(optics) => (
            priors.add_alone(priors::CALIBRATED_FOCAL, &[optics.fx.ln()], 1.0),
            priors::CALIBRATED_CENTER,
            priors::CALIBRATED_DISTORTION,
        ),
        None => (
            priors.add_alone(
                stated(Cause::Lens),
                &[(USUAL_FOCAL * width).ln()],
                FOCAL_SIGMA,
            ),
            priors::CENTER,
            priors::DISTORTION,
        ),
    };
    priors.add_alone(center, &[0.0; 2], width);
    priors.add_alone(distortion, &[0.0; 2], 1.0);
    // A phone stores upright footage on its side, so the shutter may roll along either axis.
    let readout = priors.add_alone(priors::READOUT, &[0.0], 1.0);
    priors.add_alone(priors::READOUT, &[0.0], 1.0);
    let delay = is_further.then(|| priors.add_alone(stated(Cause::Shutter), &[0.0], DELAY_SIGMA));
    CameraUnknowns {
        format,
        lens,
        readout,
        delay,
    }
}
