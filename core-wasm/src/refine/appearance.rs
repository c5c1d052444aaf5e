//! How a pattern appears: its blur, its smear (motion blur) during the exposure, and the light on it.

use nalgebra::{Matrix2, Vector2};

/// The edge profile's half-width is this many standard deviations.
pub const WIDTH_PER_SIGMA: f32 = 3.0;
/// The tone of an ordinary camera's gamma; 0 is linear light.
pub const USUAL_TONE: f32 = 0.5;
/// Beyond the margin there is mostly more paper.
pub const USUAL_OUTSIDE: f32 = 0.8;
/// A shorter smear is described well enough by an oblong blur, which is much cheaper.
const SMEAR_BEGINS_PX: f64 = 4.0;
const SMEAR_ENDS_PX: f64 = 2.5;
/// The distance between the instants at which a smeared pattern is drawn.
const SMEAR_STEP_PX: f64 = 2.5;
const MOST_INSTANTS: usize = 12;
/// Each of a cell's two edges leaks this share of its colour for each standard deviation of blur.
const LEAK_PER_SIGMA: f64 = 0.4;
/// Keeps a blur that is all smear from having no width across it.
const LEAST_VARIANCE_PX: f64 = 0.01;

/// Lengths are in cells, along the marker's own axes; levels are picture values.
#[derive(Clone, Copy, Debug)]
pub struct Appearance {
    /// The half-width of an edge's profile along each axis.
    pub width: [f32; 2],
    /// The blur's covariance between the axes.
    pub skew: f32,
    /// The shift during the exposure along each axis, then the turn in radians.
    pub smear: [f32; 3],
    /// At how many instants of the exposure the pattern is drawn; 1 leaves `smear` out.
    pub instants: usize,
    /// At the centre, then its change to the edge along each axis.
    pub black: [f32; 3],
    /// White less black, likewise.
    pub contrast: [f32; 3],
    /// How the camera bends mixtures of black and white: a value `t` of the way from one to the
    /// other stands for `t - tone * t * (1 - t)` of the light.
    pub tone: f32,
    /// What lies beyond the margin, where black is 0 and white is 1.
    pub outside: f32,
    /// The width of the margin. Those of a ChArUco board are thinner than a cell.
    pub margin: f32,
    /// Whether the pixels are smoothed before they are compared, to undo a camera's sharpening.
    /// The blur then includes that.
    pub smoothed: bool,
}

/// The same blur in pixels, which still holds after the marker has turned.
#[derive(Clone, Copy, Debug)]
pub struct Blur {
    pub sigma_px: f64,
    pub smear_px: Vector2<f64>,
}

impl Appearance {
    pub fn new(black: f32, contrast: f32, tone: f32) -> Self {
        Self {
            width: [0.5; 2],
            skew: 0.0,
            smear: [0.0; 3],
            instants: 1,
            black: [black, 0.0, 0.0],
            contrast: [contrast, 0.0, 0.0],
            tone,
            outside: USUAL_OUTSIDE,
            margin: 1.0,
            smoothed: false,
        }
    }

    /// The covariance of all blur, smear included, in cells.
    pub fn spread(&self) -> Matrix2<f64> {
        let [u, v] = self
            .width
            .map(|width| f64::from(width / WIDTH_PER_SIGMA).powi(2));
        let smear = Vector2::new(self.smear[0], self.smear[1]).cast::<f64>();
        let drawn = 1.0 - (self.instants as f64).powi(-2);
        let skew = f64::from(self.skew);
        Matrix2::new(u, skew, skew, v) + smear * smear.transpose() * (drawn / 12.0)
    }

    /// By how much the mean of a lone cell differs from what surrounds it, once blur has mixed them.
    pub fn cell_contrast(&self) -> f32 {
        let spread = self.spread();
        let kept = |variance: f64| {
            (1.0 + 2.0 * LEAK_PER_SIGMA * variance.sqrt() + 2.0 * variance).recip() as f32
        };
        self.contrast[0] * kept(spread.m11) * kept(spread.m22)
    }

    /// Sets the blur, for a fit on pixels that are `pixel` wide.
    pub fn set_blur(&mut self, blur: Blur, cell: &Matrix2<f64>, pixel: f64) {
        let to_cells = cell.try_inverse().unwrap_or_default();
        self.instants = self.instants_for(blur, pixel);
        let step = blur.smear_px / self.instants as f64;
        let each = Matrix2::identity() * blur.sigma_px.powi(2) + step * step.transpose() / 12.0;
        let each = (to_cells * each * to_cells.transpose()).cast::<f32>();
        self.width = [each.m11, each.m22].map(|variance| variance.sqrt() * WIDTH_PER_SIGMA);
        self.skew = each.m12;
        let smear = (to_cells * blur.smear_px).cast::<f32>();
        self.smear = if self.instants > 1 {
            [smear.x, smear.y, self.smear[2]]
        } else {
            [0.0; 3]
        };
    }

    /// How many instants a blur needs. It keeps the present number while that will do.
    pub fn instants_for(&self, blur: Blur, pixel: f64) -> usize {
        let length = blur.smear_px.norm() / pixel.max(blur.sigma_px);
        let least = if self.instants > 1 {
            SMEAR_ENDS_PX
        } else {
            SMEAR_BEGINS_PX
        };
        if length < least {
            return 1;
        }
        let needed = ((length / SMEAR_STEP_PX).ceil() as usize).clamp(2, MOST_INSTANTS);
        if self.instants > 1 && self.instants.abs_diff(needed) <= 1 {
            self.instants
        } else {
            needed
        }
    }
}

impl super::fit::Model {
    /// Splits the blur into a round part and a straight smear.
    pub fn blur(&self) -> Blur {
        let (cell, [u, v, _]) = (self.cell(), self.appearance.smear);
        let spread = cell * self.appearance.spread() * cell.transpose();
        let (stretch, shear) = (spread.m11 - spread.m22, 2.0 * spread.m12);
        let excess = stretch.hypot(shear);
        let (sin, cos) = (shear.atan2(stretch) / 2.0).sin_cos();
        let along = Vector2::new(cos, sin);
        // The sign matters beside the turn.
        let sign = along.dot(&(cell * Vector2::new(u, v).cast())).signum();
        Blur {
            sigma_px: ((spread.trace() - excess) / 2.0)
                .max(LEAST_VARIANCE_PX)
                .sqrt(),
            smear_px: along * sign * (12.0 * excess).sqrt(),
        }
    }
}
