//! What a fit's covariance says about the marker's centre and shape.

use nalgebra::Matrix2;

use super::fit::Fit;

/// No centre is surer than this, however well it fits: a pattern that a codec has moved a little
/// leaves no residual.
const UNSEEN_PX: f64 = 0.004;

/// One marker says little about its own perspective, and that doubt is most of its centre's. Whoever
/// knows the plane can put the perspective right, and the centre with it.
pub struct Precision {
    /// Of the centre along each axis, knowing nothing else.
    pub sigma_px: f64,
    /// How the centre, in pixels, follows a correction of the perspective terms.
    pub center_by_perspective: Matrix2<f64>,
    /// Of the centre, once the perspective is known.
    pub center_covariance: Matrix2<f64>,
    pub perspective_sigma: f64,
    /// Of each of the two ways in which a square can be out of shape: stretch and shear.
    pub shape_sigma: f64,
}

impl Fit {
    pub fn precision(&self) -> Precision {
        let (shape, all) = (self.model.placement.shape(), &self.covariance);
        let block = |row, column| all.fixed_view::<2, 2>(row, column).into_owned();
        let (shift, both, perspective) = (block(0, 0), block(0, 6), block(6, 6));
        let gain = both * perspective.try_inverse().unwrap_or_default();
        let stretch = all[(2, 2)] + all[(5, 5)] - 2.0 * all[(2, 5)];
        let shear = all[(3, 3)] + all[(4, 4)] + 2.0 * all[(3, 4)];
        Precision {
            sigma_px: ((shape * shift * shape.transpose()).trace() / 2.0)
                .sqrt()
                .hypot(UNSEEN_PX),
            center_by_perspective: shape * gain,
            center_covariance: shape * (shift - gain * both.transpose()) * shape.transpose()
                + Matrix2::identity() * UNSEEN_PX.powi(2),
            perspective_sigma: (perspective.trace() / 2.0).sqrt(),
            shape_sigma: f64::midpoint(stretch, shear).sqrt(),
        }
    }
}
