//! A camera's unknowns: its lens, its shutter and its clock.

use nalgebra::Vector2;

use crate::measure::budget::Cause;
use crate::measure::model::keypoints::View;
use crate::measure::model::priors::{self, Bound, Priors};
use crate::measure::model::projector::Lens;
use crate::measure::model::values::{Block, Values};
use crate::track::capture::Format;

/// Webcams and phones lie within a factor of 1.6 of this focal length, in picture widths.
const USUAL_FOCAL: f64 = 0.9;
const FOCAL_SIGMA: f64 = 0.5;
/// Of k1: 9% at the picture's edge. A real webcam and a real phone have 0.2; markers that lean and
/// lift on a soft body feign 0.6 to 0.9.
const MOST_PINCUSHION: f64 = 0.35;
/// Cameras are first synchronised to well within this, in seconds.
const DELAY_SIGMA: f64 = 0.02;

pub struct CameraUnknowns {
    pub format: Format,
    pub log_focal: usize,
    /// Of the principal point.
    pub shift: Block<2>,
    /// k1 and k2.
    pub radial: Block<2>,
    /// Along x and along y: a phone stores upright footage on its side, so its shutter may roll
    /// along either.
    pub readout: [usize; 2],
    /// How much later than was assumed its frames were taken. The first camera's clock is the rig's.
    pub delay: Option<usize>,
}

impl CameraUnknowns {
    pub fn new(priors: &mut Priors, view: &View) -> Self {
        let (format, width) = (view.frame.format, view.frame.format.width());
        let (log_focal, center, distortion) = match format.optics {
            Some(optics) => (
                priors.scalar(priors::CALIBRATED_FOCAL, optics.fx.ln(), 1.0),
                priors::CALIBRATED_CENTER,
                priors::CALIBRATED_DISTORTION,
            ),
            None => (
                priors.scalar(Cause::Lens, (USUAL_FOCAL * width).ln(), FOCAL_SIGMA),
                priors::CENTER,
                priors::DISTORTION,
            ),
        };
        Self {
            format,
            log_focal,
            shift: priors.block(center, [0.0; 2], width),
            radial: priors.block(distortion, [0.0; 2], 1.0),
            readout: [0.0; 2].map(|mean| priors.scalar(priors::READOUT, mean, 1.0)),
            delay: (view.camera > 0).then(|| priors.scalar(Cause::Shutter, 0.0, DELAY_SIGMA)),
        }
    }

    /// A shutter reads a frame before the next one, which is `interval_s` later.
    pub fn bounds(&self, interval_s: f64) -> [Bound; 3] {
        let [x, y] = self.readout.map(|axis| (axis, -interval_s..=interval_s));
        [(self.radial.indices()[0], f64::MIN..=MOST_PINCUSHION), x, y]
    }

    pub fn readout(&self, values: &Values) -> Vector2<f64> {
        self.readout.map(|axis| values[axis]).into()
    }

    pub fn lens(&self, values: &Values) -> Lens {
        let (optics, middle) = (self.format.optics, self.format.middle());
        Lens {
            focal_px: values[self.log_focal].exp(),
            aspect: optics.map_or(1.0, |optics| optics.fy / optics.fx),
            center: optics.map_or(middle, |optics| Vector2::new(optics.cx, optics.cy)),
            shift: values[self.shift].into(),
            radial: values[self.radial],
            radius_px: self.format.width(),
        }
    }
}
