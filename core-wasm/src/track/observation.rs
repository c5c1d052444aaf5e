//! What a follower hands on to geometry: a point with its covariance and, where it has one, a shape.

use nalgebra::{Matrix2, SMatrix, SVector, Vector2};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::capture::Format;
use super::roles::Id;
use crate::geometry::{Point, camera::Camera};
use crate::refine::fit::Fit;
use crate::refine::placement::Placement;

pub type Matrix8 = SMatrix<f64, 8, 8>;

/// No centre is surer than this, however well it fits: a pattern that a codec has moved a little
/// leaves no residual.
const UNSEEN_PX: f64 = 0.004;
/// The standard deviation of a turn that nothing shows, in radians.
pub const UNKNOWN_TURN: f64 = 4.0;

/// One point of the rig in one frame, in undistorted pixels.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Observation {
    pub id: Id,
    /// The same in every frame through which it was followed, and never used again.
    pub track: u32,
    pub center: Vector2<f64>,
    /// Of the centre, knowing nothing else.
    pub covariance: Matrix2<f64>,
    /// `None` for a bare point.
    pub shape: Option<Shape>,
}

/// A centreline is handed on in so many steps of equal length.
pub const CENTERLINE_STEPS: usize = 20;

/// The whole middle of a bare body, in undistorted pixels.
#[derive(Clone, Deserialize, Serialize)]
pub struct Centerline {
    /// From the base to the tip: a point, and one just ahead of it.
    pub tangents: Box<[[Vector2<f64>; 2]]>,
    /// Of the bend, from where the body's middle and ends are taken to be. It does not average away.
    pub bend_variance: f64,
    /// Of the tip's direction against the base's.
    pub turn_variance: f64,
}

/// What a fitted shape is evidence of.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Trust {
    /// Whether it has a top, so that its turn is the body's.
    pub shows_direction: bool,
    /// Whether a plane can be found from its being square.
    pub shows_plane: bool,
    /// What is added to the standard deviations of its linear terms and of its perspective.
    pub extra_sigmas: [f64; 2],
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Shape {
    /// For a bent marker, that of a flat fit, which is what the rig model's wrap describes.
    pub placement: Placement,
    pub is_bent: bool,
    pub trust: Trust,
    /// The lower triangle, row by row.
    packed_covariance: SVector<f32, 36>,
}

impl Observation {
    pub fn bare(track: u32, center: Vector2<f64>, covariance: Matrix2<f64>) -> Self {
        Self {
            id: None,
            track,
            center,
            covariance,
            shape: None,
        }
    }

    pub fn of_fit(id: Id, track: u32, fit: &Fit, trust: &Trust) -> Self {
        let as_flat = fit.as_flat();
        let (placement, covariance) = as_flat.unwrap_or((fit.model.placement, fit.covariance));
        let shape = Shape {
            is_bent: as_flat.is_some(),
            ..Shape::new(placement, covariance, trust)
        };
        Self {
            id,
            track,
            center: placement.center(),
            covariance: Matrix2::identity() * sigma_px(fit).powi(2),
            shape: Some(shape),
        }
    }

    /// Of the centre, along each axis.
    pub fn sigma_px(&self) -> f64 {
        (self.covariance.trace() / 2.0).sqrt()
    }

    pub fn shows(&self, evidence: fn(&Trust) -> bool) -> bool {
        self.shape
            .as_ref()
            .is_some_and(|shape| evidence(&shape.trust))
    }

    /// Half of each of its sides, as columns. A bare point has no extent.
    pub fn axes(&self) -> Matrix2<f64> {
        (self.shape.as_ref()).map_or(Matrix2::zeros(), |shape| shape.placement.shape())
    }

    /// 1, or -1 in a mirror image.
    pub fn sense(&self) -> f64 {
        self.axes().determinant().signum()
    }

    /// The pixel of a point of its own square, which runs from -1 to 1.
    pub fn pixel_at(&self, point: Point) -> Point {
        (self.shape.as_ref()).map_or(self.center.into(), |shape| shape.placement.apply(point))
    }

    /// Of each of the two ways in which a square can be out of shape: stretch and shear.
    pub fn shape_sigma(&self) -> f64 {
        self.shape.as_ref().map_or(0.0, |shape| {
            let stretch = shape.entry(2, 2) + shape.entry(5, 5) - 2.0 * shape.entry(2, 5);
            let shear = shape.entry(3, 3) + shape.entry(4, 4) + 2.0 * shape.entry(3, 4);
            f64::midpoint(stretch, shear).sqrt()
        })
    }

    /// Of its turn, in radians.
    pub fn turn_sigma(&self) -> f64 {
        self.shape.as_ref().map_or(UNKNOWN_TURN, |shape| {
            (shape.entry(3, 3) + shape.entry(4, 4) - 2.0 * shape.entry(3, 4)).sqrt() / 2.0
        })
    }

    /// Whether it lies where an earlier observation did, within their noise.
    pub fn is_unmoved_since(&self, earlier: &Self) -> bool {
        /// Light and codecs move a marker at rest by up to this, beyond its noise.
        const DRIFT_PX: f64 = 0.1;
        /// A corner is nearly three times as noisy as the centre.
        const CORNER_NOISE: f64 = 2.5;
        let tolerance_px = DRIFT_PX + 3.0 * self.sigma_px().hypot(earlier.sigma_px());
        let mut corners =
            (self.corners().into_iter().flatten()).zip(earlier.corners().into_iter().flatten());
        (self.center - earlier.center).norm() < tolerance_px
            && corners.all(|([x, y], [u, v])| (x - u).hypot(y - v) < CORNER_NOISE * tolerance_px)
    }

    pub fn corners(&self) -> Option<[Point; 4]> {
        Some(self.shape.as_ref()?.placement.corners())
    }

    pub fn to_marker(&self, format: &Format) -> Marker {
        let placement = self.shape.as_ref().map(|shape| &shape.placement);
        let lens = format.optics.as_ref();
        Marker::new(self.id, placement, self.center, self.sigma_px(), lens)
    }
}

impl Shape {
    /// `covariance` is that of the eight terms of `Placement::nudged`.
    pub fn new(placement: Placement, mut covariance: Matrix8, trust: &Trust) -> Self {
        let per_pixel = placement.shape().try_inverse().unwrap_or_default() * UNSEEN_PX;
        let mut shift = covariance.fixed_view_mut::<2, 2>(0, 0);
        shift += per_pixel * per_pixel.transpose();
        let lower =
            (0..8).flat_map(|row| (0..=row).map(move |column| covariance[(row, column)] as f32));
        Self {
            placement,
            is_bent: false,
            trust: *trust,
            packed_covariance: SVector::from_iterator(lower),
        }
    }

    pub fn covariance(&self) -> Matrix8 {
        Matrix8::from_fn(|row, column| self.entry(row, column))
    }

    fn entry(&self, row: usize, column: usize) -> f64 {
        let (row, column) = (row.max(column), row.min(column));
        f64::from(self.packed_covariance[row * (row + 1) / 2 + column])
    }

    /// How the centre, in pixels, follows a correction of the perspective; and its covariance once
    /// that is known. One marker says little about its own perspective, which is most of its doubt.
    pub fn center_given_perspective(&self) -> (Matrix2<f64>, Matrix2<f64>) {
        let (axes, covariance) = (self.placement.shape(), self.covariance());
        let block = |row, column| covariance.fixed_view::<2, 2>(row, column).into_owned();
        let gain = block(0, 6) * block(6, 6).try_inverse().unwrap_or_default();
        (
            axes * gain,
            axes * (block(0, 0) - gain * block(6, 0)) * axes.transpose(),
        )
    }

    pub fn perspective_variance(&self) -> f64 {
        f64::midpoint(self.entry(6, 6), self.entry(7, 7))
    }
}

/// Of a fit's centre along each axis.
fn sigma_px(fit: &Fit) -> f64 {
    let axes = fit.model.placement.shape();
    let covariance = axes * fit.covariance.fixed_view::<2, 2>(0, 0) * axes.transpose();
    (covariance.trace() / 2.0).sqrt().hypot(UNSEEN_PX)
}

/// What the user is shown of an observation, in the picture as captured.
#[derive(Clone, Copy, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Marker {
    /// -1 where it has no code.
    pub id: i32,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    pub corners: Option<[Point; 4]>,
    pub center: Point,
    pub sigma_px: f64,
}

impl Marker {
    /// With a bent marker's true corners.
    pub fn of_fit(id: Id, fit: &Fit, lens: Option<&Camera>) -> Self {
        let placement = &fit.model.placement;
        Self::new(id, Some(placement), placement.center(), sigma_px(fit), lens)
    }

    fn new(
        id: Id,
        placement: Option<&Placement>,
        center: Vector2<f64>,
        sigma_px: f64,
        lens: Option<&Camera>,
    ) -> Self {
        let as_captured = |pixel: Point| lens.map_or(pixel, |lens| lens.distort(pixel));
        Self {
            id: id.map_or(-1, |id| id as i32),
            corners: placement.map(|placement| placement.corners().map(as_captured)),
            center: as_captured(center.into()),
            sigma_px,
        }
    }
}
