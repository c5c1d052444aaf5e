//! What a lens model must give, and the list of them. `Camera` derives the rest.
//!
//! A new model is a file that implements [`Distortion`], and a line in each list here.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::Point;

/// In the order of the model's own files. Those that a model lacks are zero.
pub type Coefficients = [f64; 8];

/// How a lens bends rays: as in OpenCV's usual model, or as in its fisheye model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub enum LensModel {
    #[default]
    Pinhole,
    Fisheye,
}

/// By the number that stands for each in `Camera::from_slice`.
pub(super) const LENS_MODELS: [LensModel; 2] = [LensModel::Pinhole, LensModel::Fisheye];

/// Calls a function of [`Distortion`] for a camera's model and coefficients.
macro_rules! distortion {
    ($camera:expr, $function:ident $(, $argument:expr)?) => {
        match $camera.model {
            LensModel::Pinhole => super::brown_conrady::BrownConrady::$function(&$camera.d $(, $argument)?),
            LensModel::Fisheye => super::fisheye::Fisheye::$function(&$camera.d $(, $argument)?),
        }
    };
}
pub(super) use distortion;

pub(super) trait Distortion {
    /// The factor that stretches a ray of the squared length `r2`, and its derivative by `r2`.
    fn radial_gain(d: &Coefficients, r2: f64) -> (f64, f64);

    /// The derivatives of the distorted ray's x and y by each coefficient.
    fn coefficient_jacobian(d: &Coefficients, ray: Point) -> [Coefficients; 2];

    /// The decentring terms p1 and p2.
    fn tangential(_: &Coefficients) -> [f64; 2] {
        [0.0; 2]
    }

    fn is_near_pole(_: &Coefficients, _r2: f64) -> bool {
        false
    }
}
